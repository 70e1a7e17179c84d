package main

import "github.com/mmcloughlin/avo/reg"

const filterTaps = 6

func init() {
	group("filter", func() {
		kernel("filterWeightsAVX2", "FilterWeights", filterWeights)
		kernel("blendAVX2", "Blend", blend)
	})
}

func filterWeights(k Struct) {
	s, gain := loadSpan(k), k.Splat("CosineGain").Keep()
	bias, du, dv := k.Splat("MinCosine").Mul(gain).Neg().Keep(), k.Splat("DU").Keep(), k.Splat("DV").Keep()
	neighbours := [filterTaps]Struct{k.Inner("Neighbours", "Neighbour")}
	for t := 1; t < filterTaps; t++ {
		neighbours[t] = Struct{"Neighbour", loadInt(neighbours[t-1].Base)}
		neighbours[t].Next()
	}
	eachVector(s.Len("Depth"), func(i reg.GPVirtual) {
		depth, n := s.depth(i), s.Vector("Normal", i)
		facing, scale := s.facing(n, s.u(i)), s.scale(depth).Keep()
		margin := s.slack(depth, facing).Mul(float(2)).Keep()
		sideways, solid := n[0].Mul(du).Accumulate(n[1], dv).Mul(scale), depth.Greater(float(0)).And(float(1)).Keep()
		n = [3]V{n[0].Mul(gain).Keep(), n[1].Mul(gain).Keep(), n[2].Mul(gain).Keep()}

		// likeness handles the two taps that lie a distance before and after the pixel.
		likeness := func(distance, after, before int) (V, V) {
			reach := splat(k.Field("Reach").Offset(4*(distance-1))).Scale(scale, margin).RoughInverse()
			reach = reach.Add(reach)
			one := func(tap, distance int) V {
				neighbour := neighbours[tap]
				z := load(at(neighbour.Int("Depth"), i)).Reg()
				height := z.Sub(depth).Mul(facing).Accumulate(sideways, float(float32(distance)))
				aligned := bias.Copy()
				for axis, m := range neighbour.Vector("Normal", i) {
					aligned.Accumulate(m, n[axis])
				}
				return height.Abs().NegMulAdd(reach, float(2)).Min(aligned).Max(float(0)).Min(solid).And(z.Greater(float(0)))
			}
			return one(after, distance), one(before, -distance)
		}

		step("One share for each phase")
		var w [filterTaps]V
		w[0], w[2] = likeness(1, 0, 2)
		w[1], w[3] = zero(), zero()
		ifAny(w[0].Min(w[2]).Less(solid), func() {
			after, before := likeness(3, 3, 1)
			w[1].Set(before.NegMulAdd(w[0], before))
			w[3].Set(after.NegMulAdd(w[2], after))
		})
		w[4], w[5] = likeness(2, 4, 5)
		pair := float(1).Div(w[4].Add(w[5]).Max(float(1)))
		w[4], w[5] = w[4].Mul(pair), w[5].Mul(pair)
		own := float(1).Div(w[0].Add(w[1]).Add(w[2].Add(w[3])).Add(w[4].Add(w[5]).Add(float(1))))
		for t, weight := range w {
			weight.Mul(own).Store(at(k.Element("Weights", t), i))
		}
		own.Store(at(k.Element("Weights", filterTaps), i))
	})
}

func blend(k Struct) {
	var weights [filterTaps + 1]reg.GPVirtual
	for t := range weights {
		weights[t] = k.Element("Weights", t)
	}
	eachVector(k.Len("Out"), func(i reg.GPVirtual) {
		sum := zero()
		for t, weight := range weights {
			sum.Accumulate(load(at(weight, i)), load(at(k.Element("Values", t), i)))
		}
		sum.Store(at(k.Int("Out"), i))
	})
}
