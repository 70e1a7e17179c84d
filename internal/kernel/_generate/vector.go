package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes       = 8
	vectorBytes = 4 * lanes
)

// V is eight 32-bit lanes, in a register or in memory. Methods return a new register unless they say
// otherwise. avo never spills, so when it runs out of registers, Keep the values that live long.
type V struct{ Op operand.Op }

func newV() V { return V{asm.YMM()} }

// load names the vector at an address; nothing is read until it is used.
func load(address operand.Mem) V { return V{address} }

func splat(address operand.Mem) V {
	r := newV()
	asm.VBROADCASTSS(address, r.Op)
	return r
}

func zero() V {
	r := newV()
	asm.VXORPS(r.Op, r.Op, r.Op)
	return r
}

var constants map[[lanes]uint32]V

func table(bits [lanes]uint32) V {
	if _, known := constants[bits]; !known {
		constants[bits] = V{asm.StaticGlobal(fmt.Sprintf("constant%d", len(constants)))}
		asm.DataAttributes(attr.RODATA | attr.NOPTR)
		for _, b := range bits {
			asm.AppendDatum(operand.U32(b))
		}
	}
	return constants[bits]
}

func integer(b uint32) V { return table([lanes]uint32{b, b, b, b, b, b, b, b}) }
func float(f float32) V  { return integer(math.Float32bits(f)) }

// laneNumbers is 0, 1, … 7 as floats.
func laneNumbers() V {
	var bits [lanes]uint32
	for i := range bits {
		bits[i] = math.Float32bits(float32(i))
	}
	return table(bits)
}

// splatInt copies the low half of a general register to every lane.
func splatInt(i reg.GPVirtual) V {
	low, r := asm.XMM(), newV()
	asm.VMOVD(i.As32(), low)
	asm.VPBROADCASTD(low, r.Op)
	return r
}

func (a V) inMemory() bool { return operand.IsMem(a.Op) }

// Copy returns a in a new register.
func (a V) Copy() V {
	r := newV()
	asm.VMOVUPS(a.Op, r.Op)
	return r
}

// Reg returns a in a register.
func (a V) Reg() V {
	if a.inMemory() {
		return a.Copy()
	}
	return a
}

// Keep returns a in the function's frame, which frees its register.
func (a V) Keep() V {
	kept := V{locals(1)}
	kept.Set(a)
	return kept
}

// Set overwrites a, which carries a value round a loop or out of a branch.
func (a V) Set(b V) {
	if a.inMemory() {
		b = b.Reg()
	}
	asm.VMOVUPS(b.Op, a.Op)
}

// Store writes a to an address.
func (a V) Store(address operand.Mem) { load(address).Set(a) }

type instruction func(...operand.Op)

func unary(op instruction, a V) V {
	r := newV()
	op(a.Op, r.Op)
	return r
}

func binary(op instruction, a, b V) V {
	r := newV()
	op(b.Op, a.Reg().Op, r.Op)
	return r
}

func commutative(op instruction, a, b V) V {
	if a.inMemory() {
		a, b = b, a
	}
	return binary(op, a, b)
}

// Arithmetic on floats. Min and Max return b when either is NaN.

func (a V) Add(b V) V { return commutative(asm.VADDPS, a, b) }
func (a V) Sub(b V) V { return binary(asm.VSUBPS, a, b) }
func (a V) Mul(b V) V { return commutative(asm.VMULPS, a, b) }
func (a V) Div(b V) V { return binary(asm.VDIVPS, a, b) }
func (a V) Min(b V) V { return binary(asm.VMINPS, a, b) }
func (a V) Max(b V) V { return binary(asm.VMAXPS, a, b) }
func (a V) Sqrt() V   { return unary(asm.VSQRTPS, a) }
func (a V) Abs() V    { return a.And(integer(1<<31 - 1)) }
func (a V) Neg() V    { return a.Xor(integer(1 << 31)) }

// Saturate clamps to 0..1, and makes NaN 0.
func (a V) Saturate() V { return a.Max(float(0)).Min(float(1)) }

// RoughInverse and RoughInverseSqrt are good to 11 bits, and differ between makes of CPU.
func (a V) RoughInverse() V {
	return unary(func(o ...operand.Op) { asm.VRCPPS(o[0], o[1]) }, a)
}

func (a V) RoughInverseSqrt() V {
	return unary(func(o ...operand.Op) { asm.VRSQRTPS(o[0], o[1]) }, a)
}

// MulAdd is a·b + c, MulSub is a·b − c, and NegMulAdd is c − a·b.
func (a V) MulAdd(b, c V) V    { return fused(asm.VFMADD213PS, asm.VFMADD231PS, a, b, c) }
func (a V) MulSub(b, c V) V    { return fused(asm.VFMSUB213PS, asm.VFMSUB231PS, a, b, c) }
func (a V) NegMulAdd(b, c V) V { return fused(asm.VFNMADD213PS, asm.VFNMADD231PS, a, b, c) }

// fused picks the form whose overwritten operand had to be loaded anyway.
func fused(overFactor, overTerm instruction, a, b, c V) V {
	if a.inMemory() {
		a, b = b, a
	}
	if b.inMemory() && !c.inMemory() {
		r := b.Copy()
		overFactor(c.Op, a.Reg().Op, r.Op)
		return r
	}
	r := c.Copy()
	overTerm(b.Op, a.Reg().Op, r.Op)
	return r
}

// Accumulate adds b·c to the register a, in place.
func (a V) Accumulate(b, c V) V {
	if b.inMemory() {
		b, c = c, b
	}
	asm.VFMADD231PS(c.Op, b.Reg().Op, a.Op)
	return a
}

// Scale multiplies the register a by b and adds c, in place.
func (a V) Scale(b, c V) V {
	asm.VFMADD213PS(c.Op, b.Reg().Op, a.Op)
	return a
}

// Polynomial evaluates coefficients, lowest power first, at a.
func (a V) Polynomial(coefficients ...V) V {
	x, r := a.Reg(), coefficients[len(coefficients)-1].Copy()
	for i := len(coefficients) - 2; i >= 0; i-- {
		r.Scale(x, coefficients[i])
	}
	return r
}

// Comparisons give all ones where they hold, and none holds for NaN.

func (a V) Equal(b V) V          { return a.compare(0x00, b) }
func (a V) Less(b V) V           { return a.compare(0x11, b) }
func (a V) LessOrEqual(b V) V    { return a.compare(0x12, b) }
func (a V) GreaterOrEqual(b V) V { return a.compare(0x1d, b) }
func (a V) Greater(b V) V        { return a.compare(0x1e, b) }

func (a V) compare(predicate operand.U8, b V) V {
	return binary(func(o ...operand.Op) { asm.VCMPPS(predicate, o[0], o[1], o[2]) }, a, b)
}

// Bits and masks.

func (a V) And(b V) V    { return commutative(asm.VANDPS, a, b) }
func (a V) Or(b V) V     { return commutative(asm.VORPS, a, b) }
func (a V) Xor(b V) V    { return commutative(asm.VXORPS, a, b) }
func (a V) AndNot(b V) V { return binary(asm.VANDNPS, b, a) }

// Select is yes where the mask a is set, and no elsewhere.
func (a V) Select(yes, no V) V {
	r := newV()
	asm.VBLENDVPS(a.Reg().Op, yes.Op, no.Reg().Op, r.Op)
	return r
}

// Arithmetic on 32-bit integers. A shift of 32 or more gives 0.

func (a V) AddInt(b V) V      { return commutative(asm.VPADDD, a, b) }
func (a V) SubInt(b V) V      { return binary(asm.VPSUBD, a, b) }
func (a V) MulInt(b V) V      { return commutative(asm.VPMULLD, a, b) }
func (a V) MinUnsigned(b V) V { return commutative(asm.VPMINUD, a, b) }
func (a V) EqualInt(b V) V    { return commutative(asm.VPCMPEQD, a, b) }
func (a V) ShiftLeft(by V) V  { return binary(asm.VPSLLVD, a, by) }
func (a V) ShiftRight(by V) V { return binary(asm.VPSRLVD, a, by) }
func (a V) ToFloat() V        { return unary(asm.VCVTDQ2PS, a) }
func (a V) Nearest() V        { return unary(asm.VCVTPS2DQ, a) }
func (a V) Truncate() V       { return unary(asm.VCVTTPS2DQ, a) }

// dot is the scalar product of two vectors of V.
func dot(a, b [3]V) V { return a[0].Mul(b[0]).Accumulate(a[1], b[1]).Accumulate(a[2], b[2]) }
