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
	s := loadSpan(k)
	minCosine, cosineGain := k.Splat("MinCosine").Keep(), k.Splat("CosineGain").Keep()
	eachVector(s.Len("Depth"), func(i reg.GPVirtual) {
		depth, n := s.depth(i), s.normal(i)
		facing, scale := s.facing(n, s.u(i)), s.scale(depth)
		margin := s.slack(depth, facing).Mul(float(2)).Keep()

		step("How surely each neighbour lies on the same surface")
		var w [filterTaps]V
		neighbour := k.Inner("Neighbours", "Neighbour")
		for t := range w {
			z := load(at(neighbour.Int("Depth"), i)).Reg()
			sideways := n[0].Mul(neighbour.Splat("DU")).Accumulate(n[1], neighbour.Splat("DV"))
			height := z.Sub(depth).Mul(facing).Accumulate(s.scale(z), sideways)
			reach := neighbour.Splat("Reach").MulAdd(scale, margin)
			level := height.Abs().Div(reach).NegMulAdd(float(2), float(2)).Saturate()
			aligned := dot(n, neighbour.Vector("Normal", i)).Sub(minCosine).Mul(cosineGain).Saturate()
			w[t] = level.Mul(aligned).Mul(neighbour.Splat("Present")).And(z.Min(depth).Greater(float(0)))
			neighbour.Next()
		}

		step("One share for each phase")
		w[1] = w[1].NegMulAdd(w[0], w[1])
		w[3] = w[3].NegMulAdd(w[2], w[3])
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
	eachVector(k.Len("Out"), func(i reg.GPVirtual) {
		sum := zero()
		for t := range filterTaps + 1 {
			sum.Accumulate(load(at(k.Element("Weights", t), i)), load(at(k.Element("Values", t), i)))
		}
		sum.Store(at(k.Int("Out"), i))
	})
}
