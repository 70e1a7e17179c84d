package main

func init() { kernel("visibility", "visibility", "Visibility", visibility) }

func visibility(k Struct) {
	eachVector(func(i Scalar) {
		solid := k.Slice("Depth").At(i).Floats().Greater(float(0))
		occlusion := k.Slice("Occlusion").At(i).Floats().Mul(k.Float("Strength")).Saturate()
		float(1).Sub(occlusion.Where(solid)).Store(k.Slice("Mask").At(i))
	})
}
