package main

import "github.com/mmcloughlin/avo/reg"

const far, minFacing = 1e18, .02

func init() {
	group("thickness", func() {
		kernel("silhouettesAVX2", "Silhouettes", silhouettes)
		kernel("silhouettesBackAVX2", "SilhouettesBack", silhouettesBack)
		kernel("solidsAVX2", "Solids", solids)
	})
}

func packSlopes(nx, ny, facing V) V {
	factor := float(1).Div(facing.Neg().Max(float(1e-4)))
	x, y := nx.Mul(factor).AddInt(integer(1<<15)), ny.Mul(factor).AddInt(integer(1<<15))
	return x.And(integer(0xffff0000)).Or(y.ShiftRight(integer(16)))
}

func farther(distance V) V {
	distance = distance.Reg()
	return distance.Add(distance.And(integer(1 << 31)).Or(float(1)))
}

func orFar(depth V) V { return depth.Greater(float(0)).Select(depth, float(far)) }

func silhouettes(k Struct) {
	s, before := loadSpan(k), k.Inner("Before", "Neighbour")
	du, dv, reach, minJump := k.Splat("DU"), k.Splat("DV"), k.Splat("Reach").Keep(), k.Splat("MinJump").Keep()
	eachVector(s.Len("Depth"), func(i reg.GPVirtual) {
		depth, u := s.depth(i), s.u(i)
		scale := s.scale(depth)
		rise := func(of Struct) V {
			n := of.Vector("Normal", i)
			return n[0].Mul(du).Accumulate(n[1], dv).Mul(scale).Div(s.facing(n, u).Neg().Max(float(minFacing)))
		}
		own, others := rise(s.Struct), rise(before)
		jump := orFar(load(at(before.Int("Depth"), i)).Reg()).Sub(orFar(depth))
		tolerance := reach.Mul(scale).Max(minJump).Accumulate(s.slack(depth, float(1)), float(2))
		ends, hidden := jump.Greater(own.Max(others).Add(tolerance)), jump.Less(own.Min(others).Sub(tolerance))
		ends.Select(float(.5), hidden.Select(float(-.5), farther(load(at(k.Int("Previous"), i))))).Store(at(k.Int("Out"), i))
	})
}

func silhouettesBack(k Struct) {
	forwards, previous, out := k.Int("Forward"), k.Int("Previous"), k.Int("Out")
	eachVector(k.Len("Out"), func(i reg.GPVirtual) {
		forward := load(at(forwards, i)).Reg()
		forward.Abs().Greater(float(.5)).Select(farther(load(at(previous, i))), forward.Neg()).Store(at(out, i))
	})
}

func solids(k Struct) {
	s, rule := loadSpan(k), k.Inner("ThicknessRule", "ThicknessRule")
	round, hidden := rule.Splat("Round"), rule.Splat("Hidden")
	eachVector(s.Len("Depth"), func(i reg.GPVirtual) {
		depth := s.depth(i)
		solid := depth.Greater(float(0))
		orFar(depth).Store(at(k.Int("Front"), i))

		step("Thickness, from the widths between silhouettes")
		inverseSquare := func(first int, pixel V) V {
			a, b := load(at(k.Element("Silhouette", first), i)).Reg(), load(at(k.Element("Silhouette", first+1), i)).Reg()
			extent := float(1).Sub(round).Mul(a.Abs().Add(b.Abs())).Accumulate(round.Add(round), a.Mul(b).Abs().Sqrt()).
				Mul(a.Select(hidden, float(1))).Mul(b.Select(hidden, float(1))).Mul(pixel)
			return float(1).Div(extent.Mul(extent))
		}
		width := s.scale(depth).Div(inverseSquare(0, s.dx).Add(inverseSquare(2, s.dy)).Sqrt())
		width.Mul(rule.Splat("PerWidth")).Max(rule.Splat("Min")).Min(rule.Splat("Max")).And(solid).
			Store(at(k.Int("Thickness"), i))

		step("Slopes, rounded to 16 bits each")
		n := s.Vector("Normal", i)
		packSlopes(n[0], n[1], s.facing(n, s.u(i))).And(solid).Store(at(k.Int("Slopes"), i))
	})
}
