package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	group("slopes", func() { kernel("smoothNormalsAVX2", "SmoothNormals", smoothNormals) })
}

func smoothNormals(k Struct) {
	s := loadSpan(k)
	ratio, reach := k.Splat("Ratio").Keep(), k.Splat("Reach")
	runs := [2]V{reach.Mul(s.dx).Keep(), reach.Mul(s.dy).Keep()}
	v := s.Splat("Y").ToFloat().Mul(s.dy).Add(s.y0).Keep()
	eachVector(s.Len("Depth"), func(i reg.GPVirtual) {
		z, gap := s.depth(i), s.Field("Step")
		noise := z.Mul(splat(gap.Offset(8))).Add(splat(gap.Offset(4))).Mul(z).Add(splat(gap)).Div(s.scale(z))
		solid := z.Greater(float(0))
		smooth := solid.Copy()

		step("The slope across, and then down")
		var slopes [2]V
		for axis, run := range runs {
			var rises [2]V
			for side := range rises {
				far, near := load(at(k.Element("Far", 2*axis+side), i)).Reg(), load(at(k.Element("Near", 2*axis+side), i)).Reg()
				rises[side] = z.Sub(far).Div(s.scale(far))
				straight := rises[side].Sub(z.Sub(near).Div(s.scale(near)).Mul(ratio)).Abs().LessOrEqual(noise.Mul(float(1.5)))
				smooth = smooth.And(straight).And(far.Min(near).Greater(float(0)))
			}
			smooth = smooth.And(rises[0].Add(rises[1]).Abs().LessOrEqual(noise.Mul(ratio).Add(k.Splat("Bend").Mul(run.Abs()))))
			slopes[axis] = rises[1].Sub(rises[0]).Div(run.Add(run))
		}
		solid.AndNot(smooth).And(float(1)).Store(at(k.Int("Rough"), i))

		step("The normal of that plane")
		u := splatInt(i).ToFloat().Add(s.columns).Mul(s.dx).Add(s.x0)
		toward := float(1).Sub(slopes[0].Mul(u).Add(slopes[1].Mul(v)).Mul(s.perspective))
		n := [3]V{slopes[0].Neg(), slopes[1].Neg(), toward}
		scale := float(1).Div(unfusedDot(n, n).Sqrt())
		for axis, fallback := range []float32{0, 0, 1} {
			smooth.Select(n[axis].Mul(scale), float(fallback)).Store(at(s.Element("Normal", axis), i))
		}
	})
}
