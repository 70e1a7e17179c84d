package main

import (
	"math"
	"slices"

	"github.com/ssao/ssao/internal/kernel/generate/ir"
)

// Float is a vector of float32, Int one of int32, and Mask one of booleans. Like Scalar, they never
// change: see Var. An expression that is written twice is computed once, and outside the loops that do not
// affect it. Nothing is fused or reordered, so arithmetic rounds as it is written.
type (
	Float struct{ v *ir.Value }
	Int   struct{ v *ir.Value }
	Mask  struct{ v *ir.Value }
)

func compute(class ir.Class, op ir.Op, in ...*ir.Value) *ir.Value {
	return code.Compute(class, ir.Inst{Op: op, In: in})
}

func floatOp(op ir.Op, in ...*ir.Value) Float { return Float{compute(ir.Vector, op, in...)} }
func intOp(op ir.Op, in ...*ir.Value) Int     { return Int{compute(ir.Vector, op, in...)} }
func maskOp(op ir.Op, in ...*ir.Value) Mask   { return Mask{compute(target.MaskClass(), op, in...)} }

// numbered is an operation with an immediate.
func numbered(op ir.Op, n int, in ...*ir.Value) *ir.Value {
	return code.Compute(in[0].Class, ir.Inst{Op: op, N: n, In: in})
}

func repeating(words ...uint32) Int {
	return Int{code.Intern(ir.Value{Place: ir.Constant, Lanes: words})}
}
func integer(bits uint32) Int { return repeating(bits) }
func float(f float32) Float   { return integer(math.Float32bits(f)).AsFloat() }
func everywhere() Mask        { return integer(0).Equal(integer(0)) }
func nowhere() Mask           { return integer(0).Greater(integer(0)) }

// laneNumbers is 0, 1, 2 and so on.
func laneNumbers() Float {
	words := make([]uint32, target.Lanes)
	for i := range words {
		words[i] = math.Float32bits(float32(i))
	}
	return repeating(words...).AsFloat()
}

func (a Float) Add(b Float) Float { return floatOp(ir.Add, a.v, b.v) }
func (a Float) Sub(b Float) Float { return floatOp(ir.Sub, a.v, b.v) }
func (a Float) Mul(b Float) Float { return floatOp(ir.Mul, a.v, b.v) }
func (a Float) Div(b Float) Float { return floatOp(ir.Div, a.v, b.v) }
func (a Float) Sqrt() Float       { return floatOp(ir.Sqrt, a.v) }
func (a Float) Floor() Float      { return floatOp(ir.Floor, a.v) }
func (a Float) Neg() Float        { return a.TimesSignOf(integer(1 << 31).AsFloat()) }

func has(shortcut ir.Op) bool { return slices.Contains(target.Shortcuts, shortcut) }

func (a Float) Abs() Float {
	switch terms := a.v.ResultOf(ir.Sub); {
	case terms != nil && has(ir.Distance):
		return floatOp(ir.Distance, terms[0], terms[1])
	case has(ir.Abs):
		return floatOp(ir.Abs, a.v)
	}
	return a.Bits().And(integer(1<<31 - 1)).AsFloat()
}

// TimesSignOf negates a where b's sign bit is set.
func (a Float) TimesSignOf(b Float) Float {
	sign := integer(1 << 31)
	if b.v != sign.v {
		sign = sign.And(b.Bits())
	}
	return a.Bits().Xor(sign).AsFloat()
}

// Min and Max give the limit where a is a quiet NaN, as the twins' atMost and atLeast do. Arithmetic makes
// no other kind, but a file may hold one. Where the limit is NaN, or the two are zeros of opposite
// sign, either may come back.
func (a Float) Min(limit Float) Float { return floatOp(ir.Min, a.v, limit.v) }
func (a Float) Max(limit Float) Float { return floatOp(ir.Max, a.v, limit.v) }

// Saturate clamps to 0..1, and makes NaN 0.
func (a Float) Saturate() Float { return a.Max(float(0)).Min(float(1)) }

// RoughInverse and RoughInverseSqrt are within one part in 2¹¹ for sizes from 1e-37 to 1e37. Their last
// bits differ between makes of CPU, and so does what they give for other sizes.
func (a Float) RoughInverse() Float     { return floatOp(ir.RoughInverse, a.v) }
func (a Float) RoughInverseSqrt() Float { return floatOp(ir.RoughInverseSqrt, a.v) }

// MulAdd is a·b + c, MulSub is a·b − c, NegMulAdd is c − a·b, and AddProduct is a + b·c. Each rounds once.
func (a Float) MulAdd(b, c Float) Float     { return floatOp(ir.MulAdd, a.v, b.v, c.v) }
func (a Float) MulSub(b, c Float) Float     { return floatOp(ir.MulSub, a.v, b.v, c.v) }
func (a Float) NegMulAdd(b, c Float) Float  { return floatOp(ir.NegMulAdd, a.v, b.v, c.v) }
func (a Float) AddProduct(b, c Float) Float { return b.MulAdd(c, a) }

// Polynomial evaluates coefficients, lowest power first, at a.
func (a Float) Polynomial(coefficients ...Float) Float {
	if len(coefficients) == 1 {
		return coefficients[0]
	}
	return a.Polynomial(coefficients[1:]...).MulAdd(a, coefficients[0])
}

func dot(a, b [3]Float) Float { return a[0].Mul(b[0]).AddProduct(a[1], b[1]).AddProduct(a[2], b[2]) }

// No comparison holds for NaN.

func (a Float) Equal(b Float) Mask          { return maskOp(ir.Equal, a.v, b.v) }
func (a Float) Less(b Float) Mask           { return maskOp(ir.Less, a.v, b.v) }
func (a Float) LessOrEqual(b Float) Mask    { return maskOp(ir.LessOrEqual, a.v, b.v) }
func (a Float) Greater(b Float) Mask        { return b.Less(a) }
func (a Float) GreaterOrEqual(b Float) Mask { return b.LessOrEqual(a) }

// Where is a where the mask is set, and Unless where it is not. Elsewhere they are 0.
func (a Float) Where(m Mask) Float  { return a.Bits().Where(m).AsFloat() }
func (a Float) Unless(m Mask) Float { return a.Bits().Unless(m).AsFloat() }

// Nearest and Truncate may give any number for NaN, or for what an int32 cannot hold.
func (a Float) Nearest() Int  { return intOp(ir.Nearest, a.v) }
func (a Float) Truncate() Int { return intOp(ir.Truncate, a.v) }
func (a Int) ToFloat() Float  { return floatOp(ir.ToFloat, a.v) }

// Bits and AsFloat change only the type.
func (a Float) Bits() Int    { return Int(a) }
func (a Int) AsFloat() Float { return Float(a) }

func (a Int) Add(b Int) Int         { return intOp(ir.AddInt, a.v, b.v) }
func (a Int) Sub(b Int) Int         { return intOp(ir.SubInt, a.v, b.v) }
func (a Int) Mul(b Int) Int         { return intOp(ir.MulInt, a.v, b.v) }
func (a Int) Min(b Int) Int         { return intOp(ir.MinInt, a.v, b.v) }
func (a Int) Max(b Int) Int         { return intOp(ir.MaxInt, a.v, b.v) }
func (a Int) MinUnsigned(b Int) Int { return intOp(ir.MinUnsigned, a.v, b.v) }
func (a Int) And(b Int) Int         { return intOp(ir.And, a.v, b.v) }
func (a Int) Or(b Int) Int          { return intOp(ir.Or, a.v, b.v) }
func (a Int) Xor(b Int) Int         { return intOp(ir.Xor, a.v, b.v) }
func (a Int) AndNot(b Int) Int      { return intOp(ir.AndNot, a.v, b.v) }
func (a Int) Equal(b Int) Mask      { return maskOp(ir.EqualInt, a.v, b.v) }
func (a Int) Greater(b Int) Mask    { return maskOp(ir.GreaterInt, a.v, b.v) }

// MulAdd is a·b + c.
func (a Int) MulAdd(b, c Int) Int {
	if has(ir.MulAddInt) {
		return intOp(ir.MulAddInt, a.v, b.v, c.v)
	}
	return a.Mul(b).Add(c)
}

// AtMostUnsigned is one test for 0 ≤ a ≤ limit.
func (a Int) AtMostUnsigned(limit Int) Mask {
	if has(ir.AtMostUnsigned) {
		return maskOp(ir.AtMostUnsigned, a.v, limit.v)
	}
	return a.MinUnsigned(limit).Equal(a)
}

// Shifts treat both sides as unsigned. A fixed count is 1 to 31, and a varying one of 32 or more gives 0.
func (a Int) ShiftLeft(n int) Int    { return Int{numbered(ir.ShiftLeft, n, a.v)} }
func (a Int) ShiftRight(n int) Int   { return Int{numbered(ir.ShiftRight, n, a.v)} }
func (a Int) ShiftLeftBy(n Int) Int  { return intOp(ir.ShiftLeftBy, a.v, n.v) }
func (a Int) ShiftRightBy(n Int) Int { return intOp(ir.ShiftRightBy, a.v, n.v) }

// CountOnes looks up each lane's eight nibbles.
func (a Int) CountOnes() Int {
	ones, nibble := repeating(0x02010100, 0x03020201, 0x03020201, 0x04030302), integer(0x0f0f0f0f)
	count := func(x Int) Int { return intOp(ir.LookUpBytes, ones.v, x.And(nibble).v) }
	return count(a).Add(count(a.ShiftRight(4))).Mul(integer(0x01010101)).ShiftRight(24)
}

// Increment adds 1 where the mask is set.
func (a Int) Increment(m Mask) Int { return a.Sub(m.Bits()) }

func (a Int) Where(m Mask) Int {
	if m.v.Class == ir.Vector {
		return a.And(Int(m))
	}
	return m.SelectInt(a, integer(0))
}

func (a Int) Unless(m Mask) Int {
	if m.v.Class == ir.Vector {
		return a.AndNot(Int(m))
	}
	return m.SelectInt(integer(0), a)
}

func (m Mask) And(b Mask) Mask    { return maskOp(ir.And, m.v, b.v) }
func (m Mask) Or(b Mask) Mask     { return maskOp(ir.Or, m.v, b.v) }
func (m Mask) Xor(b Mask) Mask    { return maskOp(ir.Xor, m.v, b.v) }
func (m Mask) AndNot(b Mask) Mask { return maskOp(ir.AndNot, m.v, b.v) }
func (m Mask) Not() Mask          { return m.Xor(everywhere()) }

// Select is yes where the mask is set, and no elsewhere.
func (m Mask) Select(yes, no Float) Float { return floatOp(ir.Select, m.v, yes.v, no.v) }
func (m Mask) SelectInt(yes, no Int) Int  { return intOp(ir.Select, m.v, yes.v, no.v) }

// Bits is all ones where the mask is set.
func (m Mask) Bits() Int {
	if m.v.Class == ir.Vector {
		return Int(m)
	}
	return integer(1<<32 - 1).Where(m)
}

// LaneBits has bit i set if lane i is.
func (m Mask) LaneBits() Scalar { return scalarOp(ir.LaneBits, m.v) }
