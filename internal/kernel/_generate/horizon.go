package main

func init() {
	kernel("horizon", "horizon", "Horizon", func(k Struct) { horizon(k, 1) })
	kernel("horizon", "horizonVariants", "Horizon", func(k Struct) { horizon(k, marches) })
}

const (
	asGuessed = iota
	thinMarch
	thickMarch
	endless
	seenOnly
	nearOnly
	farReaching
	marches

	thinShare, thickShare, nearShare, farShare = .3, 3, .35, 1.6
)

const (
	sectors               = 32
	minElevation          = .01
	underSurface          = sectors
	outOfReach            = -1
	maxLanes, fieldPlanes = 16, 3
	// marchPrefetch is how many vectors ahead of a sample its row is fetched.
	marchPrefetch = 2
)

// march is the state of one vector of pixels along a half slice. Names are those of the Go twin.
type march struct {
	span
	k, guess, record Struct

	nx, ny, depth, facing, scale, level, distance      Float
	rayLength, along, across, moment, join             Float
	toLeft, toRight, lastStep, inFront, tangent, whole Float
	sector                                             [5]Float // a polynomial: constant, c, c², c³, c⁵

	lastZ, lastDU, lastDV, lastThickness, previous Var[Float]
	slopes                                         Var[Int]
	covered                                        []Var[Int] // for each march
}

func horizon(k Struct, count int) {
	m := &march{span: loadSpan(k), k: k, guess: k.Inner("Guess", "Guess"), record: k.Inner("Record", "HorizonRecord")}
	m.covered = make([]Var[Int], count)
	eachWholeVector(func(i Scalar) {
		m.depth = m.span.depth(i)
		solid := m.depth.Greater(float(0))
		ifAny(solid, func() {
			m.begin(i, solid)
			eachStruct(k, "Steps", "HorizonStep", func(sample Struct, j Scalar) {
				within := sample.Float("Along").Less(m.lastStep)
				breakIf(within.None())
				wanted := sample.Float("MinScale").Less(m.scale).And(within)
				ifAny(wanted, func() { m.visit(sample, i, j, wanted) })
			})

			step("Weigh the half slice")
			weight := k.Float("Share").Mul(m.whole).Div(m.across.Mul(m.across).Mul(m.rayLength).Mul(float(sectors))).Where(solid)
			weight.Store(m.record.Slice("Weight").At(i))
			m.tangent.Store(m.record.Slice("Tangent").At(i))
			m.covered[asGuessed].Get().Store(m.record.Slice("Hidden").At(i))
			for march, covered := range m.covered {
				occlusion := k.SliceOf("Occlusion", march).At(i)
				covered.Get().CountOnes().ToFloat().MulAdd(weight, occlusion.Floats()).Store(occlusion)
			}
		})
	})
}

func (m *march) begin(i Scalar, solid Mask) {
	step("The plane of the slice")
	n, u, ex, ey, reach := m.normal(i), m.u(i), m.k.Float("EX"), m.k.Float("EY"), m.guess.Float("Reach")
	m.nx, m.ny = n[0], n[1]
	m.facing, m.scale = m.span.facing(n, u), m.span.scale(m.depth)
	m.level, m.join = m.slack(m.depth, m.facing).AddProduct(m.depth, m.facing), m.scale.Mul(m.guess.Float("Join"))
	u, v := u.Mul(m.perspective), m.v.Mul(m.perspective)
	m.rayLength = u.MulAdd(u, float(1)).AddProduct(v, v).Sqrt()
	m.along = u.Mul(ex).AddProduct(v, ey).Div(m.rayLength)
	m.across = m.along.NegMulAdd(m.along, float(1)).Sqrt()
	shading := m.k.Triple("Shading", i)
	toward := m.span.facing(shading, m.u(i)).Neg().Div(m.rayLength).Max(float(minFacing))
	outward := m.along.MulAdd(toward, shading[0].Mul(ex).AddProduct(shading[1], ey)).Div(m.across)
	m.distance, m.moment = m.rayLength.Mul(m.depth), m.rayLength.Mul(m.scale)
	longest := reach
	if len(m.covered) > 1 {
		longest = reach.Mul(float(farShare))
	}
	clearance := m.span.scale(m.distance.MulSub(m.distance, longest.Mul(longest)).Max(float(0)).Sqrt())
	m.lastStep = m.rayLength.Mul(longest).Div(m.along.NegMulAdd(longest, m.across.Mul(clearance)).Max(float(1e-20))).Where(solid)
	m.toLeft, m.toRight = m.column(i).NegMulAdd(m.dx, m.k.Float("toLeft")), m.column(i).NegMulAdd(m.dx, m.k.Float("toRight"))
	m.inFront = m.depth.Sub(reach)

	step("Sectors of equal cosine weight")
	m.tangent = outward.Neg().Mul(outward.Mul(outward).AddProduct(toward, toward).RoughInverseSqrt())
	m.sector = [5]Float{
		outward.MulAdd(float(1.5707963), toward), outward.Mul(float(-1.98)), toward.Neg(),
		outward.Mul(float(.215)), outward.Mul(float(.1942037)),
	}
	m.whole = m.sectorAt(m.tangent).Max(float(1e-5))
	perWeight := float(sectors).Div(m.whole)
	m.sector[0] = m.sector[0].MulAdd(perWeight, m.k.Float("Dither"))
	for power := 1; power < len(m.sector); power++ {
		m.sector[power] = m.sector[power].Mul(perWeight)
	}

	m.lastZ, m.lastDU, m.lastDV, m.lastThickness = variable(m.depth), variable(float(0)), variable(float(0)), variable(float(0))
	m.slopes, m.previous = variable(packSlopes(m.nx, m.ny, m.facing)), variable(float(underSurface))
	for march := range m.covered {
		m.covered[march] = variable(integer(0))
	}
}

func (m *march) sectorAt(c Float) Float {
	return c.Mul(c).Polynomial(c.MulAdd(m.sector[1], m.sector[0]), c.MulAdd(m.sector[3], m.sector[2]), c.Mul(m.sector[4]))
}

// visit takes step j for the pixels from i on.
func (m *march) visit(sample Struct, i, j Scalar, wanted Mask) {
	step("Fetch the sample; off the image, that of the nearest pixel")
	field := m.k.Inner("Field", "Field")
	row := sample.Scalar("DY").Add(m.Field("Y").Int32()).Max(scalar(0)).Min(field.Scalar("Height").Sub(scalar(1)))
	column := sample.Scalar("shift").Add(i.Add(m.Field("X").Int32())).Max(scalar(-vectors(1))).Min(field.Scalar("PhaseWidth"))
	stride := field.Scalar("PlaneStride")
	front := field.Slice("Values").Plus(maxLanes).At(row.Mul(stride.Mul(scalar(fieldPlanes))).Add(column).Add(sample.Scalar("start"))).Pointer().Address()
	planes := [...]Address{front, front.At(stride), front.At(stride.ShiftLeft(1))}
	for _, plane := range planes {
		plane.Plus(vectors(marchPrefetch)).Prefetch(1)
	}
	along := sample.Float("Along")
	z, thickness := planes[0].Floats(), planes[1].Floats().Mul(m.guess.Float("Thickness"))
	hidden := z.Add(thickness).Less(m.inFront).And(wanted)
	sideways := along.Mul(float(-minElevation)).AddProduct(sample.Float("DU"), m.nx).AddProduct(sample.Float("DV"), m.ny)
	du := sample.Float("DU").Max(m.toLeft).Min(m.toRight)
	dv := sample.Float("DV").Max(m.k.Float("toBottom")).Min(m.k.Float("toTop"))
	guessed := wanted.AndNot(du.Equal(sample.Float("DU")).And(dv.Equal(sample.Float("DV")))).Or(hidden)
	above := func(z Float) Mask {
		return m.span.scale(z).Mul(sideways).AddProduct(z, m.facing).Greater(m.level).And(wanted)
	}
	remember := func(seen Mask) {
		overwrite(m.lastZ, seen, z)
		overwrite(m.lastThickness, seen, thickness)
		m.slopes.Set(seen.SelectInt(planes[2].Ints(), m.slopes.Get()))
		overwrite(m.lastDU, seen, du)
		overwrite(m.lastDV, seen, dv)
	}

	either(above(z).Or(guessed).Any(), func() {
		step("Where the sample is hidden or off the image, continue the last surface")
		expected := m.continueSurface(sample)
		remember(wanted.AndNot(hidden))
		usedZ, usedThickness := variable(z), variable(thickness)
		ifAny(guessed, func() {
			usedZ.Set(m.continueSurface(sample))
			overwrite(usedThickness, guessed, m.lastThickness.Get().Mul(m.guess.Float("Continued")))
		})
		if len(m.covered) > 1 {
			seenZ := hidden.Select(z, usedZ.Get())
			m.coverFar(seenZ, hidden.Select(thickness, usedThickness.Get()), along, above(seenZ))
		}
		z, before := usedZ.Get(), m.previous.Get()
		joined := z.Sub(expected).Abs().Less(along.Mul(m.join)).And(before.Greater(float(outOfReach)))
		overwrite(m.previous, wanted, float(underSurface))
		covered := m.cover(z, usedThickness.Get(), along, above(z), joined, guessed, before)
		when(m.record.Slice("Covered").Pointer().NonZero(), func() {
			index := m.Len("Depth").Mul(j).Add(i)
			covered.Store(m.record.Slice("Covered").At(index))
			hidden.Bits().Store(m.record.Slice("Continued").At(index))
		})
	}, func() {
		step("Nothing rises above the tangent plane")
		remember(wanted)
		overwrite(m.previous, wanted, float(underSurface))
	})
}

func (m *march) continueSurface(to Struct) Float {
	slopes, z := m.slopes.Get(), m.lastZ.Get()
	rise := to.Float("DU").Sub(m.lastDU.Get()).Mul(slopes.And(integer(0xffff0000)).AsFloat()).
		AddProduct(to.Float("DV").Sub(m.lastDV.Get()), slopes.ShiftLeft(16).AsFloat())
	return rise.NegMulAdd(m.perspective, float(1)).Max(float(1e-3)).RoughInverse().Mul(rise).MulAdd(m.span.scale(z), z)
}

// overwrite sets a variable to v where the mask is set.
func overwrite(x Var[Float], where Mask, v Float) { x.Set(where.Select(v, x.Get())) }

// sampleRay is a step's ray, and the depths between which it is within reach.
type sampleRay struct {
	*march
	forward, sideways, enter, leave Float
}

func (m *march) rayOf(along, reach Float) sampleRay {
	forward, sideways := along.MulAdd(m.along, m.rayLength), along.Mul(m.across)
	lengthSquared, moment := forward.Mul(forward).AddProduct(sideways.Mul(m.perspective), sideways), sideways.Mul(m.moment)
	// The march waits on this chain, so the root is taken beside the division and not after it.
	discriminant := lengthSquared.MulSub(reach.Mul(reach), moment.Mul(moment)).Max(float(1e-37))
	root, perLengthSquared := discriminant.RoughInverseSqrt(), float(1).Div(lengthSquared)
	chord, closest := discriminant.Mul(perLengthSquared), forward.Mul(m.distance).Mul(perLengthSquared)
	return sampleRay{m, forward, sideways, chord.NegMulAdd(root, closest), chord.MulAdd(root, closest)}
}

func (r sampleRay) sectorOf(z Float) (sector, squaredDistance Float) {
	x, y := z.NegMulAdd(r.forward, r.distance), r.span.scale(z).Mul(r.sideways)
	squaredDistance = x.Mul(x).AddProduct(y, y)
	return r.sectorAt(squaredDistance.RoughInverseSqrt().Mul(x).Max(r.tangent)), squaredDistance
}

func sectorsBetween(from, to Float, where Mask) Int {
	return where.Bits().ShiftLeftBy(from.Truncate()).AndNot(where.Bits().ShiftLeftBy(to.Truncate()))
}

func (m *march) hide(march int, sectors Int) {
	m.covered[march].Set(sectors.Or(m.covered[march].Get()))
}

func (m *march) coverFar(z, thickness, along Float, above Mask) {
	r := m.rayOf(along, m.guess.Float("Reach").Mul(float(farShare)))
	front, back := z.Max(r.enter), thickness.MulAdd(float(thickShare), z).Min(r.leave)
	from, _ := r.sectorOf(front)
	to, _ := r.sectorOf(back)
	m.hide(farReaching, sectorsBetween(from, to, front.Less(back).And(above)))
}

// cover marks the sectors that a sample hides, and returns them.
func (m *march) cover(z, thickness, along Float, above, joined, guessed Mask, before Float) Int {
	step("The part of the solid that is within reach")
	reach := m.guess.Float("Reach")
	r := m.rayOf(along, reach)
	front := z.Max(r.enter)
	overwrite(m.previous, above, float(outOfReach))

	step("The sectors that it hides")
	from, squaredDistance := r.sectorOf(front)
	before = joined.Select(before, from)
	solid := func(thickness, joined Float) (Int, Mask) {
		back := z.Add(thickness).Min(r.leave)
		to, _ := r.sectorOf(back)
		occludes := front.Less(back).And(above)
		return sectorsBetween(from.Min(joined), to.Max(joined), occludes), occludes
	}
	hidden, occludes := solid(thickness, before)
	overwrite(m.previous, occludes, from)
	m.hide(asGuessed, hidden)
	if len(m.covered) > 1 {
		thin, _ := solid(thickness.Mul(float(thinShare)), from)
		m.hide(thinMarch, thin)
		thick, _ := solid(thickness.Mul(float(thickShare)), before)
		m.hide(thickMarch, thick)
		m.hide(endless, front.Less(r.leave).And(above).Bits().ShiftLeftBy(from.Truncate()))
		m.hide(seenOnly, hidden.Unless(guessed))
		m.hide(nearOnly, hidden.Where(squaredDistance.Less(reach.Mul(reach).Mul(float(nearShare*nearShare)))))
	}
	return hidden
}
