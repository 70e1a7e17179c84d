package main

func init() { kernel("visibility", "visibility", "Visibility", visibility) }

func visibility(k Struct) {
	eachVector(func(i Scalar) {
		solid := k.Slice("Depth").At(i).Floats().Greater(float(0))
		occlusion := k.Slice("Occlusion").At(i).Floats().Mul(k.Float("Strength")).Saturate()
		float(1).Sub(occlusion.Where(solid)).Store(k.Slice("Mask").At(i))
	})
}

func init() { kernel("visibility", "bend", "Bend", bend) }

func bend(k Struct) {
	const hemisphere, bentFloor = 2.0 / 3, .05
	eachVector(func(i Scalar) {
		normal, blocked, scale := k.Triple("Normal", i), k.Triple("Blocked", i), k.Slice("Scale").At(i).Floats()
		up := dot(normal, blocked).MulAdd(scale, float(bentFloor)).Max(float(hemisphere))
		var open [3]Float
		for axis := range open {
			open[axis] = normal[axis].MulSub(up, blocked[axis].Mul(scale))
		}
		perLength := float(1).Div(dot(open, open).Sqrt().Max(float(1e-30)))
		for axis, v := range open {
			v.Mul(perLength).Where(k.Slice("Depth").At(i).Floats().Greater(float(0))).Store(k.SliceOf("Out", axis).At(i))
		}
	})
}

func init() { kernel("visibility", "tilt", "Tilt", tilt) }

func tilt(k Struct) {
	const tiltGain, tiltFloor = 1.2, .002
	eachWholeVector(func(i Scalar) {
		normal, shading, blocked := k.Triple("Normal", i), k.Triple("Shading", i), k.Triple("Blocked", i)
		occlusion := k.Slice("Occlusion").At(i)
		lean := dot(blocked, minusTriple(shading, normal)).Div(dot(blocked, normal).Max(float(0)).Add(float(tiltFloor)))
		occlusion.Floats().Mul(lean.MulAdd(float(tiltGain), float(1)).Max(float(0))).Store(occlusion)
	})
}
