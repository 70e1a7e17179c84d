package main

func init() {
	kernel("mend", "combine", "Combine", combine)
	kernel("mend", "median", "Median", median)
	kernel("mend", "dropStrays", "DropStrays", dropStrays)
	kernel("mend", "soften", "Soften", soften)
	kernel("mend", "nearness", "Nearness", nearness)
	kernel("mend", "toPlanes", "ToPlanes", toPlanes)
	kernel("mend", "fromPlanes", "FromPlanes", fromPlanes)
	kernel("mend", "smoothPlanes", "SmoothPlanes", smoothPlanes)
}

func combine(k Struct) {
	eachVector(func(i Scalar) {
		a, b := k.Slice("A").At(i).Floats(), k.Slice("B").At(i).Floats()
		a.Mul(k.Float("GainA")).AddProduct(b, k.Float("GainB")).Store(k.Slice("Out").At(i))
	})
}

func sortThree(a, b, c Float) (low, middle, high Float) {
	a, b = a.Min(b), a.Max(b)
	return a.Min(c), a.Max(b.Min(c)), b.Max(c)
}

func median(k Struct) {
	eachVector(func(i Scalar) {
		at := func(t int) Float { return k.SliceOf("Values", t).At(i).Floats() }
		var low, middle, high [3]Float
		for t := range 3 {
			low[t], middle[t], high[t] = sortThree(at(3*t), at(3*t+1), at(3*t+2))
		}
		_, m, _ := sortThree(middle[0], middle[1], middle[2])
		_, m, _ = sortThree(low[0].Max(low[1]).Max(low[2]), m, high[0].Min(high[1]).Min(high[2]))
		m.Store(k.Slice("Out").At(i))
	})
}

func dropStrays(k Struct) {
	eachVector(func(i Scalar) {
		at := func(name string) Float { return k.Slice(name).At(i).Floats() }
		q, median := at("Nearness"), at("Median")
		stray := at("Variance").GreaterOrEqual(k.Float("MinVariance")).And(q.Sub(median).Abs().Greater(at("Tolerance").Mul(k.Float("Gain"))))
		stray.Select(median, q).Store(k.Slice("Nearness").At(i))
	})
}

func soften(k Struct) {
	eachVector(func(i Scalar) {
		at := func(name string) Float { return k.Slice(name).At(i).Floats() }
		weight := at("Variance").Sub(k.Float("Spent")).Mul(k.Float("Gain")).Max(float(0)).Min(float(.25))
		value := at("Values")
		value.AddProduct(weight, at("Before").Sub(value).Add(at("After").Sub(value))).Store(k.Slice("Out").At(i))
	})
}

// planes is kernel.Planes at some pixels.
type planes struct{ nearness, right, down Address }

func planesAt(k Struct, field string, i Scalar) planes {
	p := k.Inner(field, "Planes")
	return planes{p.Slice("Nearness").At(i), p.Slice("Right").At(i), p.Slice("Down").At(i)}
}

func nearness(k Struct) {
	eachVector(func(i Scalar) {
		depth := k.Slice("Depth").At(i).Floats()
		float(1).Div(depth).Where(depth.Greater(float(0))).Store(k.Slice("Out").At(i))
	})
}

func toPlanes(k Struct) {
	const minPlaneFacing = .02
	s := loadSpan(k)
	eachVector(func(i Scalar) {
		p, n := planesAt(k, "Planes", i), s.normal(i)
		q := p.nearness.Floats()
		scale := q.Mul(q.MulAdd(s.orthographic, s.perspective)).Div(s.facing(n, s.u(i)).Min(float(-minPlaneFacing)))
		n[0].Mul(s.dx).Mul(scale).Store(p.right)
		n[1].Mul(s.dy).Mul(scale).Store(p.down)
	})
}

func fromPlanes(k Struct) {
	s := loadSpan(k)
	eachVector(func(i Scalar) {
		p := planesAt(k, "Planes", i)
		q := p.nearness.Floats()
		mended, solid := k.Slice("Tolerance").At(i).Floats().Greater(float(0)), q.Greater(float(0))
		scale := q.Mul(q.MulAdd(s.orthographic, s.perspective)).Neg()
		x, y := p.right.Floats().Div(scale.Mul(s.dx)).Where(solid), p.down.Floats().Div(scale.Mul(s.dy)).Where(solid)
		n := [3]Float{x, y, x.Mul(s.u(i)).AddProduct(y, s.v).MulAdd(s.perspective, float(1))}
		unit := float(1).Div(dot(n, n).Sqrt())
		mended.Select(float(1).Div(q).Where(solid), s.depth(i)).Store(s.Slice("Depth").At(i))
		for axis, stored := range s.normal(i) {
			mended.Select(n[axis].Mul(unit), stored).Store(s.SliceOf("Normal", axis).At(i))
		}
	})
}

func smoothPlanes(k Struct) {
	eachVector(func(i Scalar) {
		trust := k.Slice("Trust").At(i).Floats()
		either(trust.Equal(float(1)).All(), func() {
			step("The slopes are known, and stay")
			smoothPlane(k, i, true)
		}, func() { smoothPlane(k, i, false) })
	})
}

func smoothPlane(k Struct, i Scalar, trusted bool) {
	const taps, ownWeight, leastTrust = 8, .5, .02
	own, out := planesAt(k, "Planes", i), planesAt(k, "Out", i)
	q, right, down, trust := own.nearness.Floats(), own.right.Floats(), own.down.Floats(), k.Slice("Trust").At(i).Floats()
	perTolerance := float(1).Div(k.Slice("Tolerance").At(i).Floats().Mul(k.Float("Gain")).Max(float(1e-30)))
	moves, weights := float(0), float(ownWeight)
	slopeWeights := trust.Add(float(leastTrust)).Mul(weights)
	rights, downs := right.Mul(slopeWeights), down.Mul(slopeWeights)
	for t := range taps {
		tap := k.Inner("Taps", "PlaneTap").Next(t)
		other, dx, dy := planesAt(tap, "Planes", i), tap.Float("DX"), tap.Float("DY")
		theirs := other.right.Floats().Mul(dx).AddProduct(other.down.Floats(), dy)
		bend := right.MulSub(dx, theirs).AddProduct(down, dy)
		move := bend.NegMulAdd(trust.Mul(float(.5)), other.nearness.Floats().Sub(q).Sub(theirs))
		miss := move.Mul(perTolerance)
		weight := miss.NegMulAdd(miss, float(1)).Max(float(0))
		weight = weight.Mul(weight).Where(other.nearness.Floats().Greater(float(0)))
		if moves, weights = moves.AddProduct(weight, move), weights.Add(weight); trusted {
			continue
		}
		weight = weight.Mul(tap.Slice("Trust").At(i).Floats().Add(float(leastTrust)))
		rights, downs = rights.AddProduct(weight, other.right.Floats()), downs.AddProduct(weight, other.down.Floats())
		slopeWeights = slopeWeights.Add(weight)
	}
	q.Add(moves.Div(weights)).Max(q.Mul(float(.5))).Where(q.Greater(float(0))).Store(out.nearness)
	if !trusted {
		share := float(1).Sub(trust).Div(slopeWeights)
		right, down = trust.Mul(right).AddProduct(share, rights), trust.Mul(down).AddProduct(share, downs)
	}
	right.Store(out.right)
	down.Store(out.down)
}
