package main

func init() { kernel("slopes", "smoothNormals", "SmoothNormals", smoothNormals) }

func smoothNormals(k Struct) {
	s, ratio, reach := loadSpan(k), k.Float("Ratio"), k.Float("Reach")
	v := s.row.Mul(s.dy).Add(s.y0)
	eachVector(func(i Scalar) {
		z, gap := s.depth(i), splatTriple(s.Field("Step"))
		noise := z.Mul(gap[2]).Add(gap[1]).Mul(z).Add(gap[0]).Div(s.scale(z))
		solid := z.Greater(float(0))
		smooth := solid

		step("The slope across, and then down")
		var slopes [2]Float
		for axis, run := range [2]Float{reach.Mul(s.dx), reach.Mul(s.dy)} {
			var rises [2]Float
			for side := range rises {
				far, near := k.SliceOf("Far", 2*axis+side).At(i).Floats(), k.SliceOf("Near", 2*axis+side).At(i).Floats()
				rises[side] = z.Sub(far).Div(s.scale(far))
				straight := rises[side].Sub(z.Sub(near).Div(s.scale(near)).Mul(ratio)).Abs().LessOrEqual(noise.Mul(float(1.5)))
				smooth = smooth.And(straight).And(far.Min(near).Greater(float(0)))
			}
			smooth = smooth.And(rises[0].Add(rises[1]).Abs().LessOrEqual(noise.Mul(ratio).Add(k.Float("Bend").Mul(run.Abs()))))
			slopes[axis] = rises[1].Sub(rises[0]).Div(run.Add(run))
		}
		float(1).Where(solid.AndNot(smooth)).Store(k.Slice("Rough").At(i))

		step("The normal of that plane")
		u := s.column(i).Mul(s.dx).Add(s.x0)
		toward := float(1).Sub(slopes[0].Mul(u).Add(slopes[1].Mul(v)).Mul(s.perspective))
		n := [3]Float{slopes[0].Neg(), slopes[1].Neg(), toward}
		scale := float(1).Div(unfusedDot(n, n).Sqrt())
		for axis, fallback := range []float32{0, 0, 1} {
			smooth.Select(n[axis].Mul(scale), float(fallback)).Store(s.SliceOf("Normal", axis).At(i))
		}
	})
}
