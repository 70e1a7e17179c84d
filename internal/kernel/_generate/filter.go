package main

const filterTaps = 6

func init() {
	kernel("filter", "filterWeights", "FilterWeights", filterWeights)
	kernel("filter", "blend", "Blend", blend)
}

func filterWeights(k Struct) {
	s, gain := loadSpan(k), k.Float("CosineGain")
	bias := k.Float("MinCosine").Mul(gain).Neg()
	eachVector(func(i Scalar) {
		depth, n := s.depth(i), s.normal(i)
		facing, scale := s.facing(n, s.u(i)), s.scale(depth)
		margin := s.slack(depth, facing).Mul(float(2))
		sideways, solid := n[0].Mul(k.Float("DU")).AddProduct(n[1], k.Float("DV")).Mul(scale), float(1).Where(depth.Greater(float(0)))
		n = [3]Float{n[0].Mul(gain), n[1].Mul(gain), n[2].Mul(gain)}

		// likeness handles the two taps that lie a distance before and after the pixel.
		likeness := func(distance, after, before int) (Float, Float) {
			reach := k.Field("Reach").Plus(distance-1).Splat().MulAdd(scale, margin).RoughInverse()
			reach = reach.Add(reach)
			one := func(tap, distance int) Float {
				neighbour := k.Inner("Neighbours", "Neighbour").Next(tap)
				z := neighbour.Slice("Depth").At(i).Floats()
				height := z.Sub(depth).Mul(facing).AddProduct(sideways, float(float32(distance)))
				aligned := bias
				for axis, m := range neighbour.Triple("Normal", i) {
					aligned = aligned.AddProduct(m, n[axis])
				}
				return height.Abs().NegMulAdd(reach, float(2)).Min(aligned).Max(float(0)).Min(solid).Where(z.Greater(float(0)))
			}
			return one(after, distance), one(before, -distance)
		}

		step("One share for each phase")
		var w [filterTaps]Float
		w[0], w[2] = likeness(1, 0, 2)
		farBefore, farAfter := variable(float(0)), variable(float(0))
		ifAny(w[0].Min(w[2]).Less(solid), func() {
			after, before := likeness(3, 3, 1)
			farBefore.Set(before.NegMulAdd(w[0], before))
			farAfter.Set(after.NegMulAdd(w[2], after))
		})
		w[1], w[3] = farBefore.Get(), farAfter.Get()
		w[4], w[5] = likeness(2, 4, 5)
		pair := float(1).Div(w[4].Add(w[5]).Max(float(1)))
		w[4], w[5] = w[4].Mul(pair), w[5].Mul(pair)
		own := float(1).Div(w[0].Add(w[1]).Add(w[2].Add(w[3])).Add(w[4].Add(w[5]).Add(float(1))))
		for t, weight := range w {
			weight.Mul(own).Store(k.SliceOf("Weights", t).At(i))
		}
		own.Store(k.SliceOf("Weights", filterTaps).At(i))
	})
}

func blend(k Struct) {
	eachVector(func(i Scalar) {
		sum := float(0)
		for t := range filterTaps + 1 {
			sum = sum.AddProduct(k.SliceOf("Weights", t).At(i).Floats(), k.SliceOf("Values", t).At(i).Floats())
		}
		sum.Store(k.Slice("Out").At(i))
	})
}
