package main

import "github.com/ssao/ssao/internal/kernel/generate/ir"

// Scalar is one int, or a pointer.
type Scalar struct{ v *ir.Value }

func scalarOp(op ir.Op, in ...*ir.Value) Scalar { return Scalar{compute(ir.Scalar, op, in...)} }

func scalar(n int) Scalar {
	return Scalar{code.Intern(ir.Value{Class: ir.Scalar, Place: ir.Constant, Number: n})}
}

// elementCount is the n that the kernel was called with, less what it leaves to its twin.
func elementCount() Scalar { return scalarOp(ir.Count) }

func (a Scalar) Add(b Scalar) Scalar     { return scalarOp(ir.AddInt, a.v, b.v) }
func (a Scalar) Sub(b Scalar) Scalar     { return scalarOp(ir.SubInt, a.v, b.v) }
func (a Scalar) Mul(b Scalar) Scalar     { return scalarOp(ir.MulInt, a.v, b.v) }
func (a Scalar) Min(b Scalar) Scalar     { return scalarOp(ir.MinInt, a.v, b.v) }
func (a Scalar) Max(b Scalar) Scalar     { return scalarOp(ir.MaxInt, a.v, b.v) }
func (a Scalar) And(b Scalar) Scalar     { return scalarOp(ir.And, a.v, b.v) }
func (a Scalar) Or(b Scalar) Scalar      { return scalarOp(ir.Or, a.v, b.v) }
func (a Scalar) ShiftLeft(n int) Scalar  { return Scalar{numbered(ir.ShiftLeft, n, a.v)} }
func (a Scalar) ShiftRight(n int) Scalar { return Scalar{numbered(ir.ShiftRight, n, a.v)} } // unsigned

// Splat copies the low 32 bits to every lane.
func (a Scalar) Splat() Int { return intOp(ir.Broadcast, a.v) }

// Condition is what branches and loops test.
type Condition = ir.Condition

func condition(op ir.Op, in ...*ir.Value) Condition { return Condition{Op: op, In: in} }

func (a Scalar) Less(b Scalar) Condition  { return condition(ir.JumpIfLess, a.v, b.v) }
func (a Scalar) Equal(b Scalar) Condition { return condition(ir.JumpIfEqual, a.v, b.v) }
func (a Scalar) NonZero() Condition       { return a.Equal(scalar(0)).Not() }
func (m Mask) Any() Condition             { return condition(ir.JumpIfAny, m.v) }
func (m Mask) None() Condition            { return m.Any().Not() }
func (m Mask) All() Condition             { return m.Not().None() }

// Var carries a value round a loop, or out of a branch.
type Var[T Float | Int | Mask | Scalar] struct{ v *ir.Value }

type wrapped = struct{ v *ir.Value }

func variable[T Float | Int | Mask | Scalar](initial T) Var[T] {
	x := Var[T]{code.NewValue(wrapped(initial).v.Class)}
	x.Set(initial)
	return x
}

func (x Var[T]) Get() T      { return T(wrapped{snapshot(x.v)}) }
func (x Var[T]) Set(value T) { assign(x.v, wrapped(value).v) }

func assign(to, from *ir.Value) { code.Emit(ir.Inst{Op: ir.Move, Out: to, In: []*ir.Value{from}}) }

// snapshot is what a variable or memory holds now.
func snapshot(from *ir.Value) *ir.Value {
	v := code.NewValue(from.Class)
	assign(v, from)
	return v
}

func when(c Condition, body func())      { code.If(c, body, nil) }
func either(c Condition, yes, no func()) { code.If(c, yes, no) }
func ifAny(m Mask, body func())          { when(m.Any(), body) }

// breakIf leaves the innermost loop.
func breakIf(c Condition) { code.BreakIf(c) }

// loopFrom runs body for i = start, start + stride, … while i < end.
func loopFrom(start, end Scalar, stride int, body func(i Scalar)) {
	counter := variable(start)
	code.Loop(counter.Get().Less(end), func() Condition {
		body(counter.Get())
		counter.Set(counter.Get().Add(scalar(stride)))
		return counter.Get().Less(end)
	})
}

func loop(end Scalar, stride int, body func(i Scalar)) { loopFrom(scalar(0), end, stride, body) }

// vectors is the number of elements in n vectors.
func vectors(n int) int { return n * target.Lanes }

// eachVector covers all the kernel's elements, if they fill a vector, without going past them. The last
// vector overlaps the one before it, so body must not read what it writes.
func eachVector(body func(i Scalar)) {
	covers.least = max(covers.least, vectors(1))
	last := elementCount().Sub(scalar(vectors(1)))
	loop(elementCount(), vectors(1), func(i Scalar) { body(i.Min(last)) })
}

// eachWholeVector covers each element once, and leaves those that do not fill a vector to the twin.
func eachWholeVector(body func(i Scalar)) { eachWholeVectors(1, body) }

// eachWholeVectors does so n vectors at a time.
func eachWholeVectors(n int, body func(i Scalar)) {
	covers.least, covers.multiple = max(covers.least, vectors(n)), max(covers.multiple, vectors(n))
	loop(elementCount(), vectors(n), body)
}

// eachVectorOf covers an array whose length is a power of two. Its code is repeated for each vector.
func eachVectorOf(length int, body func(first int)) {
	covers.tooWide = covers.tooWide || length < vectors(1)
	for first := 0; first < length; first += vectors(1) {
		body(first)
	}
}

// step names what follows in the assembly.
func step(name string) { code.Emit(ir.Inst{Op: ir.Comment, Text: name}) }
