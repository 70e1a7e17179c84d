package main

func init() {
	kernel("convert", "decodeDepth", "DecodeDepth", decodeDepth)
	kernel("convert", "orientNormals", "OrientNormals", orientNormals)
}

func (a Float) between(low, high Float) Mask { return a.Greater(low).And(a.Less(high)) }

func unfusedDot(a, b [3]Float) Float { return a[0].Mul(b[0]).Add(a[1].Mul(b[1])).Add(a[2].Mul(b[2])) }

func decodeDepth(k Struct) {
	const nearest, farthest = 1e-15, 1e9
	eachWholeVector(func(i Scalar) {
		v := k.Slice("Values").At(i).Floats()
		depth := variable(v.Add(k.Float("Shift")).Mul(k.Float("Gain")).Add(k.Float("Bias")))
		when(k.Scalar("Inverse").NonZero(), func() { depth.Set(float(1).Div(depth.Get())) })

		step("Background becomes 0")
		z, markers := depth.Get(), k.Field("Markers")
		marked := v.Abs().Equal(markers.Splat()).Or(v.Abs().Equal(markers.Plus(1).Splat()))
		solid := v.between(k.Float("Low"), k.Float("High")).And(z.between(float(nearest), float(farthest))).AndNot(marked)
		z.Where(solid).Store(k.Slice("Values").At(i))
	})
}

func orientNormals(k Struct) {
	const shortest, longest, backFacing = 1e-12, 1e30, 0.1
	s := loadSpan(k)
	v := s.row.Mul(s.dy).Add(s.y0).Mul(s.perspective)
	eachWholeVector(func(i Scalar) {
		step("Into view space")
		var n [3]Float
		stored := s.normal(i)
		for axis := range n {
			row := k.Field("Matrix").Plus(4 * axis)
			n[axis] = unfusedDot(stored, splatTriple(row)).Add(row.Plus(3).Splat())
		}
		square := unfusedDot(n, n)
		solid := s.depth(i).Greater(float(0))
		usable := square.between(float(shortest), float(longest)).And(solid)
		solid.Select(square.Where(usable), float(1)).Store(k.Slice("Squares").At(i))

		step("To unit length, facing the camera")
		u := s.column(i).Mul(s.dx).Add(s.x0).Mul(s.perspective)
		away, ray := unfusedDot(n, [3]Float{u, v, float(-1)}), [3]Float{u, v, float(1)}
		flip := away.Mul(away.Abs()).Greater(unfusedDot(ray, ray).Mul(square).Mul(float(backFacing)))
		scale := float(1).Div(square.Sqrt()).TimesSignOf(flip.Bits().AsFloat())
		for axis, fallback := range []float32{0, 0, 1} {
			usable.Select(n[axis].Mul(scale), float(fallback)).Store(s.SliceOf("Normal", axis).At(i))
		}
	})
}
