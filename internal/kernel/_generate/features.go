package main

const featureStride, nearestScale = 128, 1e-15

func init() {
	kernel("features", "solidFeatures", "Features", solidFeatures)
	kernel("features", "blendFeatures", "Features", blendFeatures)
	kernel("features", "blend", "Blend", blend)
	kernel("features", "double", "Double", double)
}

func octaves(x Float) Float {
	return x.Bits().ToFloat().MulSub(float(1.0/(1<<23)), float(127)).Max(float(-8)).Min(float(2)).MulAdd(float(.5), float(1))
}

// eachDescribed stores the features that both networks take, and then those that more puts.
func eachDescribed(k Struct, more func(s span, i Scalar, scale, unit Float, put func(...Float))) {
	s := loadSpan(k)
	eachVector(func(i Scalar) {
		out := k.Slice("Out").At(i)
		put := func(features ...Float) {
			for _, feature := range features {
				feature.Store(out)
				out = out.Plus(featureStride)
			}
		}
		n, scale := s.normal(i), s.scale(s.depth(i)).Max(float(nearestScale))
		unit := lengthUnit(k, scale)
		put(octaves(k.Slice("Thickness").At(i).Floats().Div(unit)), octaves(scale.Div(unit).Mul(k.Float("Pixel").Mul(float(4)))),
			n[0].Abs(), n[1], s.cosineToCamera(n, s.u(i)).MulSub(float(2), float(1)))
		more(s, i, scale, unit, put)
	})
}

func solidFeatures(k Struct) {
	eachDescribed(k, func(s span, i Scalar, scale, unit Float, put func(...Float)) {
		for side, pixel := range [4]Float{s.dx, s.dx, s.dy.Neg(), s.dy.Neg()} {
			word := k.SliceOf("Edge", side).At(i).Ints()
			length := edgeDistance(word).Mul(pixel).Mul(scale.Div(unit))
			near := float(1.5).Div(length.Mul(length).MulAdd(float(.25), float(1)))
			put(octaves(length), near.Mul(edgeTrait(word, 0)), near.Mul(edgeTrait(word, 1)), near.Mul(edgeTrait(word, 2)))
		}
		put(s.normal(i)[0])
	})
}

func blendFeatures(k Struct) {
	eachDescribed(k, func(s span, i Scalar, scale, unit Float, put func(...Float)) {
		near := func(pixels, pixel Float) Float {
			return pixels.Mul(pixel).NegMulAdd(scale.Div(unit), float(1)).Max(float(0))
		}
		march := func(m int) Float { return k.SliceOf("March", m).At(i).Floats() }
		left, right, first := near(s.column(i), s.dx), near(k.Float("LastX").Sub(s.column(i)), s.dx), march(0)
		put(left.Add(right), right.Sub(left).Mul(s.normal(i)[0]), near(s.row.Neg(), s.dy), near(s.row.Sub(k.Float("LastY")), s.dy),
			unit.Div(k.Inner("Unit", "LengthUnit").Float("Radius")).NegMulAdd(float(2), float(2)), first.MulSub(float(4), float(1)))
		for m := 1; m < marches; m++ {
			put(march(m).Sub(first).Mul(float(8)))
		}
	})
}

func blend(k Struct) {
	const faintest = .1
	eachVector(func(i Scalar) {
		first, added := k.Slice("March").At(i).Floats(), float(0)
		for m := range marches {
			added = added.AddProduct(k.SliceOf("Share", m).At(i).Floats(), k.SliceOf("March", m).At(i).Floats())
		}
		first.Add(added.Min(added.Mul(first.Add(added).Mul(float(1 / faintest)).Saturate()))).Store(k.Slice("Out").At(i))
	})
}

func double(k Struct) {
	const maxDoublings = 4
	eachWholeVector(func(i Scalar) {
		doublings, values := k.Slice("Doublings").At(i).Floats().Max(float(-maxDoublings)).Min(float(maxDoublings)), k.Slice("Values").At(i)
		doublings.Add(float(127)).Mul(float(1 << 23)).Truncate().AsFloat().Mul(values.Floats()).Store(values)
	})
}
