package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("convert", func() {
		kernel("decodeDepthAVX2", "DecodeDepth", decodeDepth)
		kernel("orientNormalsAVX2", "OrientNormals", orientNormals)
	})
}

// eachWholeVector covers the first n &^ 7 elements, each once.
func eachWholeVector(n reg.GPVirtual, body func(i reg.GPVirtual)) {
	asm.ANDQ(operand.I8(-lanes), n)
	loop(n, lanes, body)
}

func (a V) between(low, high V) V { return a.Greater(low).And(a.Less(high)) }

func unfusedDot(a, b [3]V) V { return a[0].Mul(b[0]).Add(a[1].Mul(b[1])).Add(a[2].Mul(b[2])) }

func decodeDepth(k Struct) {
	const nearest, farthest = 1e-15, 1e9
	values, inverse := k.Int("Values"), k.Int("Inverse")
	shift, gain, bias, low, high := k.Splat("Shift"), k.Splat("Gain"), k.Splat("Bias"), k.Splat("Low"), k.Splat("High")
	markers := [2]V{k.Splat("Markers"), splat(k.Field("Markers").Offset(4))}
	eachWholeVector(k.Len("Values"), func(i reg.GPVirtual) {
		v := load(at(values, i)).Reg()
		z := v.Add(shift).Mul(gain).Add(bias)
		ifNonZero(inverse, func() { z.Set(float(1).Div(z)) })

		step("Background becomes 0")
		size := v.Abs()
		marked := size.Equal(markers[0]).Or(size.Equal(markers[1]))
		z.And(v.between(low, high)).And(z.between(float(nearest), float(farthest))).AndNot(marked).Store(at(values, i))
	})
}

func orientNormals(k Struct) {
	const shortest, longest, backFacing = 1e-12, 1e30, 0.1
	s := loadSpan(k)
	var matrix [3][4]V
	for i := range 12 {
		matrix[i/4][i%4] = splat(k.Field("Matrix").Offset(4 * i)).Keep()
	}
	v := s.Splat("Y").ToFloat().Mul(s.dy).Add(s.y0).Mul(s.perspective).Keep()
	eachWholeVector(s.Len("Depth"), func(i reg.GPVirtual) {
		step("Into view space")
		var stored, n [3]V
		for axis := range stored {
			stored[axis] = load(at(s.Element("Normal", axis), i)).Reg()
		}
		for axis, row := range matrix {
			n[axis] = unfusedDot(stored, [3]V(row[:3])).Add(row[3])
		}
		square := unfusedDot(n, n)
		solid := s.depth(i).Greater(float(0))
		usable := square.between(float(shortest), float(longest)).And(solid)
		solid.Select(square.And(usable), float(1)).Store(at(k.Int("Squares"), i))

		step("To unit length, facing the camera")
		u := splatInt(i).ToFloat().Add(s.columns).Mul(s.dx).Add(s.x0).Mul(s.perspective)
		away, ray := unfusedDot(n, [3]V{u, v, float(-1)}), [3]V{u, v, float(1)}
		flip := away.Mul(away.Abs()).Greater(unfusedDot(ray, ray).Mul(square).Mul(float(backFacing)))
		scale := float(1).Div(square.Sqrt()).Xor(flip.And(integer(1 << 31)))
		for axis, fallback := range []float32{0, 0, 1} {
			usable.Select(n[axis].Mul(scale), float(fallback)).Store(at(s.Element("Normal", axis), i))
		}
	})
}
