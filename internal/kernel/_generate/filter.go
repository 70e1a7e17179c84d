package main

const (
	linkReach = 3
	linkBits  = 10
	fullLink  = 1<<linkBits - 1
)

func init() {
	kernel("filter", "links", "Links", links)
	kernel("filter", "phaseFilter", "PhaseFilter", phaseFilter)
	kernel("filter", "residual", "Residual", residual)
	kernel("filter", "smooth", "Smooth", smooth)
}

func link(word Int, distance int) Float {
	if distance > 1 {
		word = word.ShiftRight(linkBits * (distance - 1))
	}
	return word.And(integer(fullLink)).ToFloat().Mul(float(1.0 / fullLink))
}

func links(k Struct) {
	s, gain := loadSpan(k), k.Float("CosineGain").Mul(float(fullLink))
	bias := k.Float("MinCosine").Mul(gain).Neg()
	eachVector(func(i Scalar) {
		depth, n := s.depth(i), s.normal(i)
		facing, scale := s.facing(n, s.u(i)), s.scale(depth)
		margin := s.slack(depth, facing).Mul(float(2))
		sideways := n[0].Mul(k.Float("DU")).AddProduct(n[1], k.Float("DV")).Mul(scale)
		n = [3]Float{n[0].Mul(gain), n[1].Mul(gain), n[2].Mul(gain)}
		var word Int
		for t := linkReach - 1; t >= 0; t-- {
			next := k.Inner("Neighbours", "Neighbour").Next(t)
			z, perHeight := next.Slice("Depth").At(i).Floats(), float(2*fullLink).Div(k.Field("Tolerance").Plus(t).Splat().MulAdd(scale, margin))
			height, aligned := z.Sub(depth).Mul(facing).AddProduct(sideways, float(float32(t+1))), bias
			for axis, m := range next.Triple("Normal", i) {
				aligned = aligned.AddProduct(m, n[axis])
			}
			one := height.Abs().NegMulAdd(perHeight, float(2*fullLink)).Min(aligned).Max(float(0)).Min(float(fullLink)).Nearest().Where(z.Greater(float(0)))
			if t < linkReach-1 {
				one = one.Or(word.ShiftLeft(linkBits))
			}
			word = one
		}
		word.Where(depth.Greater(float(0))).Store(k.Slice("Out").At(i))
	})
}

// linkRows is kernel.LinkRows.
type linkRows [linkReach + 1]Int

func loadLinkRows(k Struct, name string, i Scalar) (rows linkRows) {
	for r := range rows {
		rows[r] = k.SliceOf(name, r).At(i).Ints()
	}
	return rows
}

func (rows linkRows) full() Mask {
	return rows[0].And(rows[1]).And(rows[2]).Equal(integer(1<<(linkReach*linkBits) - 1))
}

func (rows linkRows) phaseWeights() (w [2*linkReach + 1]Float, sum Float) {
	before1, after1, before2, after2 := link(rows[1], 1), link(rows[0], 1), link(rows[2], 2), link(rows[0], 2)
	before3, after3 := link(rows[3], 3).Mul(float(1).Sub(after1)), link(rows[0], 3).Mul(float(1).Sub(before1))
	pair := float(1).Div(before2.Add(after2).Max(float(1)))
	return [...]Float{before3, before2.Mul(pair), before1, float(1), after1, after2.Mul(pair), after3},
		before3.Add(before1).Add(after1.Add(after3)).Add(before2.Add(after2).Min(float(1)).Add(float(1)))
}

func phaseFilter(k Struct) {
	eachVector(func(i Scalar) {
		rows, out := loadLinkRows(k, "Links", i), k.Slice("Out").At(i)
		value := func(t int) Float { return k.SliceOf("Values", t).At(i).Floats() }
		either(rows.full().All(), func() {
			value(2).Add(value(3)).Add(value(4)).AddProduct(value(1).Add(value(5)), float(.5)).Mul(float(.25)).Store(out)
		}, func() {
			w, sum := rows.phaseWeights()
			total := float(0)
			for t := range w {
				total = total.AddProduct(w[t], value(t))
			}
			mean, broken := total.Div(sum), float(2).Sub(w[2]).Sub(w[4]).Saturate()
			value(3).Sub(mean).MulAdd(broken.Mul(k.Slice("Keep").At(i).Floats()), mean).Store(out)
		})
	})
}

func residual(k Struct) {
	const leastResidual = 1e-6
	eachWholeVector(func(i Scalar) {
		across, down := loadLinkRows(k, "Across", i), loadLinkRows(k, "Down", i)
		short := k.Slice("Depth").At(i).Floats().Greater(float(0)).AndNot(across.full().And(down.full()))
		ifAny(short, func() {
			_, columns := across.phaseWeights()
			_, rows := down.phaseWeights()
			sum := k.Slice("Sum").At(i)
			share := float(1).Div(columns.Mul(rows)).Sub(float(1.0/(phases*phases) + leastResidual)).Max(float(0))
			down.full().Select(share, share.Add(float(leastResidual))).Where(short).Add(sum.Floats()).Store(sum)
		})
	})
}

func smooth(k Struct) {
	eachVector(func(i Scalar) {
		value := func(t int) Float { return k.SliceOf("Values", t).At(i).Floats() }
		own := value(2)
		sum, linked := own, float(1)
		for pair := range 2 {
			// The farthest link is a word's top field, so the lesser word has the lesser link.
			linked = linked.Mul(link(k.SliceOf("Links", 1-pair).At(i).Ints().Min(k.SliceOf("Links", 2+pair).At(i).Ints()), linkReach))
			bend, limit := own.NegMulAdd(float(2), value(1-pair).Add(value(3+pair))), k.Field("Limit").Plus(pair).Splat()
			gain := k.Field("Gain").Plus(pair).Splat()
			sum = sum.AddProduct(linked.Mul(bend), bend.Mul(bend).NegMulAdd(gain.Div(limit.Mul(limit)), gain).Max(float(0)))
		}
		sum.Store(k.Slice("Out").At(i))
	})
}
