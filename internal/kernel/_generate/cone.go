package main

func init() {
	kernel("cone", "conePerspective", "Cone", func(k Struct) { cone(k, true) })
	kernel("cone", "coneOrthographic", "Cone", func(k Struct) { cone(k, false) })
}

const coneColumns = 128

// The kernel keeps a record of these for each vector of pixels that is not all background.
const (
	coneFirstPixel = iota // a scalar
	coneDepth
	conePixelX
	conePixelY
	conePointX
	conePointY
	coneNormalZ
	conePlaneX // the normal's scalar product with the point at scale 1 in pixel (x, y) is X·x + Y·y + 0
	conePlaneY
	conePlane0
	coneLevel // its product with the shaded point, plus the slack
	coneNearest
	coneCounted
	coneHits
	// The rest belong to the current offset.
	coneIndex
	coneColumn
	coneRow
	conePlane
	coneSampleDepth
	coneFields
)

type coneRecord struct{ start Address }

func (r coneRecord) address(field int) Address { return r.start.Plus(vectors(field)) }
func (r coneRecord) get(field int) Float       { return r.address(field).Floats() }
func (r coneRecord) set(field int, v Float)    { v.Store(r.address(field)) }

// count counts down, because x86 can add to an operand in memory but not subtract from one.
func (r coneRecord) count(field int, where Mask) {
	r.address(field).Ints().Add(where.Bits()).Store(r.address(field))
}

// coneSample is where an offset leads. Its depth is 0 if it is not counted, and its index is in the record.
type coneSample struct{ column, row, plane, depth Float }

func (r coneRecord) keep(s coneSample) {
	r.set(coneColumn, s.column)
	r.set(coneRow, s.row)
	r.set(conePlane, s.plane)
	r.set(coneSampleDepth, s.depth)
}

func (r coneRecord) kept() coneSample {
	return coneSample{r.get(coneColumn), r.get(coneRow), r.get(conePlane), r.get(coneSampleDepth)}
}

// cone takes one offset at a time through all the pixels.
func cone(k Struct, perspective bool) {
	s, first := loadSpan(k), local(coneColumns*coneFields).Pointer()
	next, nearest := variable(first), variable(float(far))
	eachWholeVector(func(i Scalar) {
		float(0).Store(k.Slice("Weight").At(i))
		float(0).Store(k.Slice("Occlusion").At(i))
		depth := s.depth(i)
		ifAny(depth.Greater(float(0)), func() {
			depth, r := orFar(depth).Min(float(far)), coneRecord{next.Get().Address()}
			nearest.Set(nearest.Get().Min(depth))
			coneBegin(k, s, r, i, depth)
			next.Set(r.address(coneFields).Pointer())
		})
	})
	end := next.Get()
	eachRecord := func(body func(r coneRecord)) {
		loopFrom(first, end, elementBytes*vectors(coneFields), func(r Scalar) { body(coneRecord{r.Address()}) })
	}
	when(first.Less(end), func() {
		ends := coneEnds(s, nearest.Get().AcrossLanes(Float.Min))
		hitsRow, alwaysCounted := variable(k.Slice("Hits").Pointer()), variable(scalar(0))
		eachStruct(k, "Offsets", "ConeOffset", func(offset Struct, _ Scalar) {
			p, hits := newConeProjection(k, offset, perspective), hitsRow.Get()
			visit := func(sampleOf func(coneRecord) coneSample) {
				// A wide vector's fetch is too long for the CPU to overlap it with the next one's arithmetic,
				// so they get a loop each. For a narrow one, the stores between the loops would cost more.
				if vectors(1) > quadLanes {
					eachRecord(func(r coneRecord) { r.keep(sampleOf(r)) })
					sampleOf = coneRecord.kept
				}
				either(k.Field("lastIndex").Int32().Less(scalar(conePrefetchFrom)), func() {
					eachRecord(func(r coneRecord) { coneTest(k, s, r, sampleOf(r), hits, perspective) })
				}, func() {
					eachRecord(func(r coneRecord) {
						sample := sampleOf(r)
						conePrefetch(k, r)
						coneTest(k, s, r, sample, hits, perspective)
					})
				})
			}
			either(p.inside(p.project(ends[0])).And(p.inside(p.project(ends[1]))).All(), func() {
				step("Every sample falls on the image")
				alwaysCounted.Set(alwaysCounted.Get().Add(scalar(1)))
				visit(p.unchecked)
			}, func() {
				step("Some may fall off it")
				visit(p.checked)
			})
			when(hits.NonZero(), func() { hitsRow.Set(hits.Address().At(s.Len("Depth")).Pointer()) })
		})

		everyPixel := alwaysCounted.Get().Splat()
		eachRecord(func(r coneRecord) {
			i, counted := r.address(coneFirstPixel).Scalar(), everyPixel.Sub(r.address(coneCounted).Ints())
			weight := float(2).Div(counted.ToFloat().Max(float(1))).Where(r.get(coneDepth).Less(float(far)))
			weight.Store(k.Slice("Weight").At(i))
			weight.Mul(r.address(coneHits).Ints().ToFloat().Abs()).Store(k.Slice("Occlusion").At(i))
		})
	})
}

// conePoint is a depth, and a column and a row times the scale at that depth.
type conePoint struct{ depth, x, y Float }

func (r coneRecord) point() conePoint {
	return conePoint{r.get(coneDepth), r.get(conePixelX), r.get(conePixelY)}
}

// coneEnds are the span's two ends at its least depth, moved out by most of half a pixel. No pixel's
// sample is moved farther than theirs.
func coneEnds(s span, depth Float) (ends [2]conePoint) {
	const margin = .4
	x, scale := s.Int("X").ToFloat(), s.scale(depth)
	for i, column := range []Float{x.Sub(float(margin)), x.Add(elementCount().Splat().ToFloat()).Sub(float(1 - margin))} {
		row := s.Int("Y").ToFloat().Add(float(margin * float32(2*i-1)))
		ends[i] = conePoint{depth, column.Mul(scale), row.Mul(scale)}
	}
	return ends
}

func coneBegin(k Struct, s span, r coneRecord, i Scalar, depth Float) {
	step("The shaded point")
	i.Store(r.address(coneFirstPixel))
	u, n, scale := s.u(i), s.normal(i), s.scale(depth)
	px, py := u.Mul(scale), s.v.Mul(scale)
	r.set(coneDepth, depth)
	r.set(conePointX, px)
	r.set(conePointY, py)
	r.set(conePixelX, s.column(i).Mul(scale))
	r.set(conePixelY, s.Int("Y").ToFloat().Mul(scale))
	r.set(coneNormalZ, n[2])
	r.set(conePlaneX, n[0].Mul(s.dx))
	r.set(conePlaneY, n[1].Mul(s.dy))
	r.set(conePlane0, n[2].NegMulAdd(s.perspective, n[0].Mul(s.x0).AddProduct(n[1], s.y0)))
	r.set(coneLevel, dot(n, [3]Float{px, py, depth.Neg()}).Add(s.slack(depth, s.facing(n, u))))
	r.set(coneNearest, depth.Less(float(far)).Select(depth.Sub(k.Float("Radius")).Max(float(0)), depth))
	r.set(coneCounted, float(0))
	r.set(coneHits, float(0))
}

// coneProjection projects the samples of one offset.
type coneProjection struct {
	k           Struct
	perspective bool
	kx, ky, kz  Float
}

func newConeProjection(k, offset Struct, perspective bool) coneProjection {
	p := coneProjection{k, perspective, offset.Field("X").Repeating(), offset.Field("Y").Repeating(), offset.Field("Z").Repeating().Neg()}
	if perspective { // a move in depth runs along the view axis
		p.kx, p.ky = p.kx.AddProduct(p.kz, k.Float("centreX")), p.ky.AddProduct(p.kz, k.Float("centreY"))
	}
	return p
}

// roundingBias, added to a float, rounds it and leaves the whole number in its low bits. That takes fewer
// operations than converting there and back.
const roundingBias = 3 << 22

// rounded is a column or a row, plus the bias.
type rounded struct{ biased Float }

func (r rounded) float() Float { return r.biased.Sub(float(roundingBias)) }
func (r rounded) int() Int     { return r.biased.Bits().Sub(float(roundingBias).Bits()) }

func (p coneProjection) project(from conePoint) (x, y rounded, depth Float) {
	depth = p.kz.Add(from.depth)
	place := func(v Float) rounded {
		if p.perspective {
			return rounded{v.MulAdd(float(1).Div(depth), float(roundingBias))}
		}
		return rounded{v.Add(float(roundingBias))}
	}
	return place(p.kx.Add(from.x)), place(p.ky.Add(from.y)), depth
}

func (p coneProjection) inside(x, y rounded, depth Float) Mask {
	return x.int().AtMostUnsigned(p.k.Int("lastX")).And(y.int().AtMostUnsigned(p.k.Int("lastY"))).And(depth.Greater(float(0)))
}

func (p coneProjection) unchecked(r coneRecord) coneSample {
	x, y, depth := p.project(r.point())
	// Both biases are taken off at once.
	bias, width := float(roundingBias).Bits(), p.k.Int("Width")
	return p.sample(r, x, y, y.biased.Bits().MulAdd(width, x.biased.Bits().Sub(bias.MulAdd(width, bias))), depth)
}

func (p coneProjection) checked(r coneRecord) coneSample {
	x, y, depth := p.project(r.point())
	inside := p.inside(x, y, depth)
	r.count(coneCounted, inside)
	return p.sample(r, x, y, y.int().MulAdd(p.k.Int("Width"), x.int()), depth.Where(inside))
}

func (p coneProjection) sample(r coneRecord, x, y rounded, index Int, depth Float) coneSample {
	index.MinUnsigned(p.k.Int("lastIndex")).Store(r.address(coneIndex))
	return coneSample{x.float(), y.float(), r.get(conePlane0).AddProduct(x.float(), r.get(conePlaneX)).AddProduct(y.float(), r.get(conePlaneY)), depth}
}

// conePrefetchFrom is the number of pixels from which prefetching gains more than it costs.
const conePrefetchFrom = 4 << 20

// conePrefetch asks for the surfaces four rows down: there the same offset will want about the same
// pixels. Offsets repeat every four lanes, so those stand for the rest.
func conePrefetch(k Struct, r coneRecord) {
	later := k.Slice("Surface").At(k.Field("Width").Int32().ShiftLeft(2))
	for lane := range 4 {
		later.At(r.address(coneIndex).Plus(lane).Int32()).Prefetch(2)
	}
}

// coneTest fetches the surfaces, and tests those above the tangent plane against the cone.
func coneTest(k Struct, s span, r coneRecord, sample coneSample, hits Scalar, perspective bool) {
	surface := k.Slice("Surface").GatherAt(r.address(coneIndex))
	scale, level := surface, surface.Mul(sample.plane)
	if !perspective {
		scale, level = float(1), surface.NegMulAdd(r.get(coneNormalZ), sample.plane)
	}
	candidate := level.Greater(r.get(coneLevel)).And(surface.Less(sample.depth)).And(surface.Greater(r.get(coneNearest)))
	ifAny(candidate, func() {
		t := [3]Float{
			sample.column.MulAdd(s.dx, s.x0).NegMulAdd(scale, r.get(conePointX)),
			sample.row.MulAdd(s.dy, s.y0).NegMulAdd(scale, r.get(conePointY)),
			surface.Sub(r.get(coneDepth)),
		}
		height := level.Sub(r.get(coneLevel))
		hit := height.Mul(height).Greater(dot(t, t).Mul(k.Float("CosSquared"))).And(candidate)
		r.count(coneHits, hit)
		when(hits.NonZero(), func() {
			hit.SelectInt(r.address(coneIndex).Ints(), integer(1<<32-1)).Store(hits.Address().At(r.address(coneFirstPixel).Scalar()))
		})
	})
}
