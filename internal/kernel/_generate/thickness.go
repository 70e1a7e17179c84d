package main

const far, minFacing = 1e18, .02

func init() {
	kernel("thickness", "silhouettes", "Silhouettes", silhouettes)
	kernel("thickness", "silhouettesBack", "SilhouettesBack", silhouettesBack)
	kernel("thickness", "solids", "Solids", solids)
}

func packSlopes(nx, ny, facing Float) Int {
	factor := float(1).Div(facing.Neg().Max(float(1e-4)))
	x, y := nx.Mul(factor).Bits().Add(integer(1<<15)), ny.Mul(factor).Bits().Add(integer(1<<15))
	return x.And(integer(0xffff0000)).Or(y.ShiftRight(16))
}

func farther(distance Float) Float { return distance.Add(float(1).TimesSignOf(distance)) }

func orFar(depth Float) Float { return depth.Greater(float(0)).Select(depth, float(far)) }

func silhouettes(k Struct) {
	s, before := loadSpan(k), k.Inner("Before", "Neighbour")
	eachVector(func(i Scalar) {
		depth := s.depth(i)
		scale := s.scale(depth)
		rise := func(of Struct) Float {
			n := of.Triple("Normal", i)
			return n[0].Mul(k.Float("DU")).AddProduct(n[1], k.Float("DV")).Mul(scale).Div(s.facing(n, s.u(i)).Neg().Max(float(minFacing)))
		}
		own, others := rise(s.Struct), rise(before)
		jump := orFar(before.Slice("Depth").At(i).Floats()).Sub(orFar(depth))
		tolerance := k.Float("Reach").Mul(scale).Max(k.Float("MinJump")).AddProduct(s.slack(depth, float(1)), float(2))
		ends, hidden := jump.Greater(own.Max(others).Add(tolerance)), jump.Less(own.Min(others).Sub(tolerance))
		ends.Select(float(.5), hidden.Select(float(-.5), farther(k.Slice("Previous").At(i).Floats()))).Store(k.Slice("Out").At(i))
	})
}

func silhouettesBack(k Struct) {
	eachVector(func(i Scalar) {
		forward, previous := k.Slice("Forward").At(i).Floats(), k.Slice("Previous").At(i).Floats()
		forward.Abs().Greater(float(.5)).Select(farther(previous), forward.Neg()).Store(k.Slice("Out").At(i))
	})
}

func solids(k Struct) {
	s, rule := loadSpan(k), k.Inner("ThicknessRule", "ThicknessRule")
	round := rule.Float("Round")
	eachVector(func(i Scalar) {
		depth := s.depth(i)
		solid := depth.Greater(float(0))
		orFar(depth).Store(k.Slice("Front").At(i))

		step("Thickness, from the widths between silhouettes")
		widening := func(distance Float) Float { return distance.Less(float(0)).Select(rule.Float("Hidden"), float(1)) }
		inverseSquare := func(first int, pixel Float) Float {
			a, b := k.SliceOf("Silhouette", first).At(i).Floats(), k.SliceOf("Silhouette", first+1).At(i).Floats()
			extent := float(1).Sub(round).Mul(a.Abs().Add(b.Abs())).AddProduct(round.Add(round), a.Mul(b).Abs().Sqrt()).
				Mul(widening(a)).Mul(widening(b)).Mul(pixel)
			return float(1).Div(extent.Mul(extent))
		}
		width := s.scale(depth).Div(inverseSquare(0, s.dx).Add(inverseSquare(2, s.dy)).Sqrt())
		width.Mul(rule.Float("PerWidth")).Max(rule.Float("Min")).Min(rule.Float("Max")).Where(solid).Store(k.Slice("Thickness").At(i))

		step("Slopes, rounded to 16 bits each")
		n := s.normal(i)
		packSlopes(n[0], n[1], s.facing(n, s.u(i))).Where(solid).Store(k.Slice("Slopes").At(i))
	})
}
