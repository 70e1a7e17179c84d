package main

import (
	"fmt"
	"strings"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

const elementBytes, sliceBytes, quadLanes = 4, 24, 4

// Address is a place in memory. It moves in 32-bit elements, and nothing checks its bounds.
type Address struct{ at ir.Address }

// Address takes a scalar as a pointer, and Pointer is its inverse.
func (a Scalar) Address() Address { return Address{ir.Address{Base: a.v}} }

func (a Address) Pointer() Scalar {
	if a.at.Index == nil && a.at.Displacement() == "" {
		return Scalar{a.at.Base}
	}
	return Scalar{code.Compute(ir.Scalar, ir.Inst{Op: ir.AddressOf, At: a.forElement()})}
}

// At and Plus move on by a number of elements.
func (a Address) At(i Scalar) Address {
	if a.at.Index != nil {
		a = a.Pointer().Address()
	}
	a.at.Index, a.at.Scale = i.v, elementBytes
	return a
}

func (a Address) Plus(n int) Address { return a.plusBytes(n * elementBytes) }

func (a Address) plusBytes(n int) Address {
	a.at.Offset += n
	return a
}

func (a Address) plusSymbol(name string) Address {
	a.at.Symbol = strings.TrimPrefix(a.at.Symbol+"+"+name, "+")
	return a
}

// withoutIndex, forElement and forVector are the address in the forms that the target has: for anything,
// for a 32-bit element, and for a vector.
func (a Address) withoutIndex() ir.Address {
	if at := a.at; at.Index != nil && !target.FullAddresses {
		return ir.Address{Base: Scalar{at.Base}.Address().At(Scalar{at.Index}).Pointer().v, Symbol: at.Symbol, Offset: at.Offset}
	}
	return a.at
}

func (a Address) forElement() ir.Address {
	if a.at.Displacement() != "" {
		return a.withoutIndex()
	}
	return a.at
}

func (a Address) forVector() ir.Address {
	at := a.forElement()
	if at.Index != nil && !target.FullAddresses {
		at.Index, at.Scale = Scalar{at.Index}.ShiftLeft(2).v, 1
	}
	return at
}

func (a Address) vectorOperand() *ir.Value {
	return &ir.Value{Place: ir.Memory, Address: a.forVector()}
}

func (a Address) scalarOperand() *ir.Value {
	return &ir.Value{Class: ir.Scalar, Place: ir.Memory, Address: a.withoutIndex()}
}

func read(class ir.Class, op ir.Op, at ir.Address) *ir.Value {
	return code.Compute(class, ir.Inst{Op: op, At: at})
}

// Floats and Ints load a vector.
func (a Address) Floats() Float { return Float{snapshot(a.vectorOperand())} }
func (a Address) Ints() Int     { return a.Floats().Bits() }

// Splat and SplatInt copy one element to every lane, and Repeating copies four in turn. These and the
// scalar loads must not read a field of the kernel's own struct that it writes.
func (a Address) Splat() Float     { return Float{read(ir.Vector, ir.LoadSplat, a.forElement())} }
func (a Address) SplatInt() Int    { return a.Splat().Bits() }
func (a Address) Repeating() Float { return Float{read(ir.Vector, ir.LoadRepeating, a.forVector())} }

// Int32 loads an int32, Byte a byte or a bool, and Scalar an int or a pointer.
func (a Address) Int32() Scalar { return Scalar{read(ir.Scalar, ir.LoadInt32, a.forElement())} }
func (a Address) Byte() Scalar  { return Scalar{read(ir.Scalar, ir.LoadByte, a.withoutIndex())} }

func (a Address) Scalar() Scalar {
	if a.at.Base == code.Arguments && a.at.Index == nil {
		return Scalar{code.Intern(ir.Value{Class: ir.Scalar, Place: ir.Slot, Address: a.at})}
	}
	return Scalar{snapshot(a.scalarOperand())}
}

func (a Float) Store(to Address)  { assign(to.vectorOperand(), a.v) }
func (a Int) Store(to Address)    { a.AsFloat().Store(to) }
func (a Scalar) Store(to Address) { assign(to.scalarOperand(), a.v) }

// Prefetch asks for the address in cache level 1 or 2. It may be anywhere.
func (a Address) Prefetch(level int) {
	code.Emit(ir.Inst{Op: ir.Prefetch, N: level, At: a.withoutIndex()})
}

// local reserves elements in the kernel's frame, on a vector's boundary. They start with any values.
func local(elements int) Address {
	whole := (elements + vectors(1) - 1) / vectors(1)
	return Address{code.Reserve(elementBytes * vectors(whole))}
}

// Struct is a struct of package kernel. The assembler takes its offsets from go_asm.h, so a misspelt field
// fails the build. The fields of an embedded struct are reached through Inner.
type Struct struct {
	Type string
	Address
}

func (s Struct) Field(name string) Address            { return s.plusSymbol(s.Type + "_" + name) }
func (s Struct) Inner(name, structType string) Struct { return Struct{structType, s.Field(name)} }

// Float and Int copy a float32 or an int32 to every lane, and Scalar loads an int.
func (s Struct) Float(name string) Float   { return s.Field(name).Splat() }
func (s Struct) Int(name string) Int       { return s.Field(name).SplatInt() }
func (s Struct) Scalar(name string) Scalar { return s.Field(name).Scalar() }

// Slice is where a slice starts, and SliceOf where slice i of an array does.
func (s Struct) Slice(name string) Address { return s.SliceOf(name, 0) }
func (s Struct) Len(name string) Scalar    { return s.Field(name).plusBytes(8).Scalar() }

func (s Struct) SliceOf(name string, i int) Address {
	return s.Field(name).plusBytes(i * sliceBytes).Scalar().Address()
}

// Triple loads element i on from an array of three slices.
func (s Struct) Triple(name string, i Scalar) (v [3]Float) {
	for axis := range v {
		v[axis] = s.SliceOf(name, axis).At(i).Floats()
	}
	return v
}

// Next is the struct n places on in an array.
func (s Struct) Next(n int) Struct {
	return Struct{s.Type, s.plusSymbol(fmt.Sprintf("%d*%s__size", n, s.Type))}
}

// eachStruct runs body on every element of a slice of structs.
func eachStruct(k Struct, field, element string, body func(s Struct, j Scalar)) {
	pointer := variable(k.Slice(field).Pointer())
	loop(k.Len(field), 1, func(j Scalar) {
		s := Struct{element, pointer.Get().Address()}
		body(s, j)
		pointer.Set(s.Next(1).Pointer())
	})
}

// splatTriple copies each of three elements to a vector, and splatMatrix each of nine.
func splatTriple(a Address) [3]Float {
	return [3]Float{a.Splat(), a.Plus(1).Splat(), a.Plus(2).Splat()}
}

func splatMatrix(a Address) [3][3]Float {
	return [3][3]Float{splatTriple(a), splatTriple(a.Plus(3)), splatTriple(a.Plus(6))}
}

// stash puts a vector in the frame, where its lanes can be read one by one.
func stash(a Int) Address {
	at := local(vectors(1))
	a.Store(at)
	return at
}

// AcrossLanes combines all of a's lanes, and gives the result in each. It is slow: keep it out of loops.
func (a Float) AcrossLanes(combine func(a, b Float) Float) Float {
	at := stash(a.Bits())
	result := at.Splat()
	for lane := 1; lane < vectors(1); lane++ {
		result = combine(result, at.Plus(lane).Splat())
	}
	return result
}

// Gather loads the element at each lane's index, which must be in range in every lane.
func (a Address) Gather(indices Int) Float { return a.GatherAt(stash(indices)) }

// GatherAt takes the indices from memory, which is quicker if they are there or serve several tables.
// Loading lane by lane takes half the operations of a gather instruction on AMD's CPUs, and Intel's
// gathers are slowed by the microcode against Downfall.
func (a Address) GatherAt(indices Address) Float {
	table := a.Pointer().Address()
	return joinQuads(func(q int) *ir.Value {
		element := func(lane int) ir.Address { return table.At(indices.Plus(q*quadLanes + lane).Int32()).at }
		v := read(ir.Vector, ir.LoadFirstLane, element(0))
		for lane := 1; lane < quadLanes; lane++ {
			v = code.Compute(ir.Vector, ir.Inst{Op: ir.LoadLane, In: []*ir.Value{v}, N: lane, At: element(lane)})
		}
		return v
	})
}

func joinQuads(quad func(q int) *ir.Value) Float {
	v := quad(0)
	for q := 1; q < vectors(1)/quadLanes; q++ {
		v = numbered(ir.InsertQuad, q, v, quad(q))
	}
	return Float{v}
}

// Deinterleave loads four vectors' worth, and deals the elements to the four in turn.
func (a Address) Deinterleave() [4]Float {
	var rows [4]Float
	for r := range rows {
		rows[r] = joinQuads(func(q int) *ir.Value { return read(ir.Vector, ir.LoadQuad, a.Plus((4*q+r)*quadLanes).forVector()) })
	}
	return transposeQuads(rows)
}

// Interleave stores what Deinterleave would load.
func (a Address) Interleave(v [4]Float) {
	for r, row := range transposeQuads(v) {
		for q := range vectors(1) / quadLanes {
			code.Emit(ir.Inst{Op: ir.StoreQuad, In: []*ir.Value{row.v}, N: q, At: a.Plus((4*q + r) * quadLanes).forVector()})
		}
	}
}

func transposeQuads(v [4]Float) [4]Float {
	a, b := floatOp(ir.ZipLow, v[0].v, v[1].v).v, floatOp(ir.ZipHigh, v[0].v, v[1].v).v
	c, d := floatOp(ir.ZipLow, v[2].v, v[3].v).v, floatOp(ir.ZipHigh, v[2].v, v[3].v).v
	return [4]Float{floatOp(ir.ZipLowPairs, a, c), floatOp(ir.ZipHighPairs, a, c), floatOp(ir.ZipLowPairs, b, d), floatOp(ir.ZipHighPairs, b, d)}
}
