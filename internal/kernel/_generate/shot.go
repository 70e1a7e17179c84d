package main

func init() { kernel("shot", "carry", "Carry", carry) }

// The constants of package kernel, where they are explained.
const (
	shadeNormalBits, shadeNormalZero, shadeMaskShift, shadeMaskOne = 6, 31, 18, 1<<14 - 1
	carryHeight, carryLeastCos, carryWholeCos                      = 1.5, .8, .95
	carryMostDetail, carryGrazing, carryBorder, carryLight         = 1.8, .3, .08, 2
)

// moved applies a [3][4]float32 to a direction, or with w = 1 to a point.
func moved(matrix Address, v [3]Float, w float32) (to [3]Float) {
	for axis := range to {
		if to[axis] = dot(splatTriple(matrix.Plus(4*axis)), v); w != 0 {
			to[axis] = to[axis].Add(matrix.Plus(4*axis + 3).Splat())
		}
	}
	return to
}

func carry(k Struct) {
	s, other, zero, one := loadSpan(k), loadLens(k.Field("Other")), float(0), float(1)
	lastX, lastY := k.Int("Width").ToFloat().Sub(one), k.Int("Height").ToFloat().Sub(one)
	eachWholeVector(func(i Scalar) {
		step("project")
		z, trust := s.depth(i), k.Slice("Trust").At(i).Floats()
		p := moved(k.Field("Move"), [3]Float{s.u(i).Mul(s.scale(z)), s.v.Mul(s.scale(z)), z.Neg()}, 1)
		scale := other.scale(p[2].Neg())
		perScale := one.Div(scale)
		u, v := p[0].Mul(perScale), p[1].Mul(perScale)
		x, y := u.Sub(other.x0).Mul(one.Div(other.dx)), v.Sub(other.y0).Mul(one.Div(other.dy))
		inset := x.Min(lastX.Sub(x)).Min(y.Min(lastY.Sub(y))).Add(float(.5))
		inside := inset.Greater(zero).And(p[2].Less(zero)).And(z.Greater(zero)).And(trust.Greater(zero))
		ifAny(inside, func() {
			left, top := x.Max(zero).Min(lastX.Sub(one)).Floor(), y.Max(zero).Min(lastY.Sub(one)).Floor()
			right, down := x.Sub(left).Saturate(), y.Sub(top).Saturate()
			n, size := moved(k.Field("Move"), s.normal(i), 0), scale.Mul(other.dx)
			gap := splatTriple(s.Field("Step"))
			level, perHeight := dot(n, p), float(carryHeight).Div(size.Add(z.Polynomial(gap[:]...)))
			at := stash(top.Truncate().Mul(k.Int("Width")).Add(left.Truncate()))
			sum, found := zero, zero
			for corner := range 4 {
				step("match a pixel")
				dx, dy := corner&1, corner>>1
				gather := func(table Address) Float {
					if dy == 1 {
						table = table.At(k.Field("Width").Int32())
					}
					return table.Plus(dx).GatherAt(at)
				}
				depth, shade := gather(k.Slice("OtherDepth")), gather(k.Slice("OtherShade")).Bits()
				across := n[0].Mul(left.Add(float(float32(dx))).MulAdd(other.dx, other.x0)).
					AddProduct(n[1], top.Add(float(float32(dy))).MulAdd(other.dy, other.y0))
				height := n[2].NegMulAdd(depth, across.MulSub(other.scale(depth), level))
				alike := dot(n, shadeNormal(shade)).MulSub(float(1/(shadeNormalZero*(carryWholeCos-carryLeastCos))), float(carryLeastCos/(carryWholeCos-carryLeastCos)))
				w := [2]Float{one.Sub(right), right}[dx].Mul([2]Float{one.Sub(down), down}[dy]).
					Mul(height.Abs().NegMulAdd(perHeight, float(carryHeight)).Saturate()).Mul(alike.Saturate()).Where(depth.Greater(zero))
				sum, found = sum.AddProduct(w, shade.ShiftRight(shadeMaskShift).ToFloat()), found.Add(w)
			}
			step("weigh")
			mask, seen := sum.Div(found.Mul(float(shadeMaskOne))), inside.And(found.Greater(zero))
			facing := n[0].Mul(u).AddProduct(n[1], v).MulSub(other.perspective, n[2]).Abs()
			detail := s.scale(z).Mul(s.dx).Div(size).Min(float(carryMostDetail))
			square := func(x Float) Float { return x.Mul(x) }
			dark, match := square(square(square(float(carryLight).Sub(mask)))), found.Mul(square(detail))
			room := inset.Mul(size).Mul(one.Div(k.Float("Radius"))).Saturate()
			w := trust.Mul(square(match)).Mul(match).Mul(dark).Mul(facing.Add(float(carryGrazing))).Mul(room.Add(float(carryBorder)))
			sums, weights := k.Slice("Sum").At(i), k.Slice("Weight").At(i)
			sums.Floats().Add(w.Mul(mask).Where(seen)).Store(sums)
			weights.Floats().Add(w.Where(seen)).Store(weights)
		})
	})
}

// shadeNormal is a shade's normal, shadeNormalZero long.
func shadeNormal(shade Int) (n [3]Float) {
	for axis := range n {
		n[axis] = shade.And(integer(1<<shadeNormalBits - 1)).ToFloat().Sub(float(shadeNormalZero))
		if axis < 2 {
			shade = shade.ShiftRight(shadeNormalBits)
		}
	}
	return n
}
