package main

import "github.com/mmcloughlin/avo/reg"

func init() { group("visibility", func() { kernel("visibilityAVX2", "Visibility", visibility) }) }

func visibility(k Struct) {
	depth, occlusion, mask, strength := k.Int("Depth"), k.Int("Occlusion"), k.Int("Mask"), k.Splat("Strength")
	eachVector(k.Len("Depth"), func(i reg.GPVirtual) {
		solid := load(at(depth, i)).Greater(float(0))
		float(1).Sub(strength.Mul(load(at(occlusion, i))).Saturate().And(solid)).Store(at(mask, i))
	})
}
