package main

const (
	far, minFacing = 1e18, .02

	edgeTraits    = 3
	traitBits     = 6
	traitMask     = 1<<traitBits - 1
	distanceShift = edgeTraits * traitBits
	onePixel      = 4 << distanceShift
)

func init() {
	kernel("thickness", "silhouettes", "Silhouettes", silhouettes)
	kernel("thickness", "edges", "Edges", edges)
	kernel("thickness", "solids", "Solids", solids)
}

func packSlopes(nx, ny, facing Float) Int {
	factor := float(1).Div(facing.Neg().Max(float(1e-4)))
	x, y := nx.Mul(factor).Bits().Add(integer(1<<15)), ny.Mul(factor).Bits().Add(integer(1<<15))
	return x.And(integer(0xffff0000)).Or(y.ShiftRight(16))
}

func orFar(depth Float) Float { return depth.Greater(float(0)).Select(depth, float(far)) }

func lengthUnit(k Struct, scale Float) Float {
	unit := k.Inner("Unit", "LengthUnit")
	return unit.Float("Widest").Mul(scale).Min(unit.Float("Radius"))
}

func edgeDistance(word Int) Float { return word.ShiftRight(distanceShift).ToFloat().Mul(float(.25)) }

func edgeTrait(word Int, trait int) Float {
	if trait > 0 {
		word = word.ShiftRight(trait * traitBits)
	}
	return word.And(integer(traitMask)).ToFloat().MulSub(float(2.0/traitMask), float(1))
}

func (s span) cosineToCamera(n [3]Float, u Float) Float {
	return s.facing(n, u).Neg().Div(u.Mul(u).AddProduct(s.v, s.v).MulAdd(s.perspective, float(1)).Sqrt())
}

func silhouettes(k Struct) {
	const maxJump = 1000
	s, before := loadSpan(k), k.Inner("Before", "Neighbour")
	eachVector(func(i Scalar) {
		own, other, out := orFar(s.depth(i)), orFar(before.Slice("Depth").At(i).Floats()), k.Slice("Jump").At(i)
		nearer, change := own.Min(other), other.Sub(own)
		scale := s.scale(nearer)
		tolerance := k.Float("Tolerance").Mul(scale).Max(k.Float("ToleranceUnits").Mul(lengthUnit(k, scale))).AddProduct(s.slack(nearer, float(1)), float(2))
		float(0).Store(out)
		ifAny(change.Abs().Greater(tolerance), func() {
			rise := func(of Struct) Float {
				n := of.Triple("Normal", i)
				return n[0].Mul(k.Float("DU")).AddProduct(n[1], k.Float("DV")).Mul(scale).Div(s.facing(n, s.u(i)).Neg().Max(float(minFacing)))
			}
			a, b := rise(s.Struct), rise(before)
			jump := change.Sub(change.Max(a.Min(b).Min(float(0))).Min(a.Max(b).Max(float(0)))).Div(tolerance)
			jump.Max(float(-maxJump)).Min(float(maxJump)).Where(jump.Abs().Greater(float(1))).Store(out)
		})
	})
}

func edges(k Struct) {
	s := loadSpan(k)
	eachVector(func(i Scalar) {
		word := k.Slice("Previous").At(i).Ints().MinUnsigned(integer(1<<32 - 1 - onePixel)).Add(integer(onePixel))
		jump, out := k.Slice("Jump").At(i).Floats().Mul(k.Float("Sign")), k.Slice("Out").At(i)
		word.Store(out)
		ifAny(jump.Abs().Greater(float(0)), func() {
			n, excess := s.normal(i), jump.Abs().Sub(float(1))
			share, gap := excess.Saturate(), excess.Add(float(4)).Div(excess.Add(float(8))).TimesSignOf(jump)
			toward := func(was, to Float) Float { return was.AddProduct(share, to.Sub(was)) }
			met := toward(word.ShiftRight(distanceShift).ToFloat(), float(2)).Nearest()
			traits := [edgeTraits]Float{gap, n[0].Mul(k.Float("SideX")).AddProduct(n[1], k.Float("SideY")), s.cosineToCamera(n, s.u(i))}
			for t := edgeTraits - 1; t >= 0; t-- {
				met = met.ShiftLeft(traitBits).Or(toward(edgeTrait(word, t), traits[t]).MulAdd(float(.5), float(.5)).Saturate().Mul(float(traitMask)).Nearest())
			}
			share.Greater(float(0)).SelectInt(met, word).Store(out)
		})
	})
}

func solids(k Struct) {
	s, rule := loadSpan(k), k.Inner("Rule", "ThicknessRule")
	round := rule.Float("Round")
	eachVector(func(i Scalar) {
		depth := s.depth(i)
		solid, scale := depth.Greater(float(0)), s.scale(depth)
		orFar(depth).Store(k.Slice("Front").At(i))

		step("Thickness, from the widths between edges")
		unit := lengthUnit(k, scale)
		extent := func(first int, pixel Float) Float {
			end := func(side int) Float {
				word := k.SliceOf("Edge", side).At(i).Ints()
				return edgeDistance(word).Mul(scale.Div(unit).Mul(pixel)).AddProduct(rule.Float("Hidden"), float(.5).Sub(edgeTrait(word, 0)).Saturate())
			}
			a, b := end(first), end(first+1)
			return float(1).Sub(round).Mul(a.Add(b)).AddProduct(round.Add(round), a.Mul(b).Sqrt())
		}
		across, down := extent(0, s.dx), extent(2, s.dy.Neg())
		width := across.Mul(down).Div(across.Mul(across).AddProduct(down, down).Sqrt())
		width.Mul(rule.Float("PerWidth")).Max(rule.Float("Min")).Min(rule.Float("Max")).Mul(unit).Where(solid).Store(k.Slice("Thickness").At(i))

		step("Slopes, rounded to 16 bits each")
		n := s.normal(i)
		packSlopes(n[0], n[1], s.facing(n, s.u(i))).Where(solid).Store(k.Slice("Slopes").At(i))
	})
}
