package main

func init() { kernel("directions", "directions", "Directions", directions) }

func directions(k Struct) {
	const sectorGroups, tangentBins = sectors / 4, 129
	s, record := loadSpan(k), k.Inner("Record", "HorizonRecord")
	eachWholeVector(func(i Scalar) {
		hidden := record.Slice("Hidden").At(i).Ints()
		occluded := s.depth(i).Greater(float(0)).AndNot(hidden.Equal(integer(0)))
		ifAny(occluded, func() {
			step("Count the ones of each nibble")
			pairs := hidden.Sub(hidden.ShiftRight(1).And(integer(0x55555555)))
			counts := pairs.And(integer(0x33333333)).Add(pairs.ShiftRight(2).And(integer(0x33333333)))
			bin := record.Slice("Tangent").At(i).Floats().MulAdd(float(.5), float(.5)).Saturate().Mul(float(tangentBins - 1)).Nearest()
			firsts, cos, sin := stash(bin.Mul(integer(sectorGroups))), float(0), float(0)
			for group := range sectorGroups {
				c, count := k.Slice("cosines").Plus(group).GatherAt(firsts), counts.And(integer(0xf)).ToFloat()
				cos, sin, counts = cos.AddProduct(count, c), sin.AddProduct(count, c.NegMulAdd(c, float(1)).Sqrt()), counts.ShiftRight(4)
			}

			step("From the half slice to view space")
			ray := [3]Float{s.u(i).Mul(s.perspective), s.v.Mul(s.perspective), float(-1)}
			spoke, perLength := [3]Float{k.Float("EX"), k.Float("EY"), float(0)}, float(1).Div(dot(ray, ray).Sqrt())
			along, weight := dot(spoke, ray).Mul(perLength), record.Slice("Weight").At(i).Floats().Mul(k.Float("Share"))
			ofSpoke := sin.Mul(weight).Div(along.NegMulAdd(along, float(1)).Sqrt())
			ofRay := cos.Mul(weight).AddProduct(ofSpoke, along).Mul(perLength)
			for axis := range ray {
				sum := k.SliceOf("Sum", axis).At(i)
				ray[axis].NegMulAdd(ofRay, spoke[axis].Mul(ofSpoke)).Where(occluded).Add(sum.Floats()).Store(sum)
			}
		})
	})
}
