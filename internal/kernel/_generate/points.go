package main

const blockPoints = 8

func init() {
	kernel("points", "placePoints", "PlacePoints", placePoints)
	kernel("points", "pointRange", "PointRange", pointRange)
	kernel("points", "pointSpread", "PointSpread", pointSpread)
	kernel("points", "pointTrend", "PointTrend", pointTrend)
}

// points is one vector of a kernel.Points.
type points struct{ Struct }

func (b points) axis(name string, axis int) Address { return b.Field(name).Plus(axis * blockPoints) }

func (b points) triple(name string) [3]Float {
	return [3]Float{b.axis(name, 0).Floats(), b.axis(name, 1).Floats(), b.axis(name, 2).Floats()}
}

func (b points) p() [3]Float   { return b.triple("P") }
func (b points) n() [3]Float   { return b.triple("N") }
func (b points) skin() Float   { return b.Field("Skin").Floats() }
func (b points) weight() Float { return b.Field("Weight").Floats() }
func (b points) open() Float   { return b.Field("Open").Floats() }

// eachPointsAt visits the vector that starts at one lane of every block.
func eachPointsAt(k Struct, first int, body func(b points)) {
	eachStruct(k, "Points", "Points", func(s Struct, _ Scalar) { body(points{Struct{s.Type, s.Plus(first)}}) })
}

func eachPoints(k Struct, body func(b points)) {
	eachVectorOf(blockPoints, func(first int) { eachPointsAt(k, first, body) })
}

// leave ends a shape's turn.
func (b points) leave(open Float) {
	open.Store(b.Field("Open"))
	float(1).Store(b.Field("Weight"))
}

func (b points) occlude(occlusion Float) {
	open := b.open()
	b.leave(open.Mul(b.weight()).NegMulAdd(occlusion.Saturate(), open))
}

func minusTriple(a, b [3]Float) [3]Float {
	return [3]Float{a[0].Sub(b[0]), a[1].Sub(b[1]), a[2].Sub(b[2])}
}

func placePoints(k Struct) {
	const pointRoundoff, poseError = 4e-6, 2e-4
	rays, gap := k.Inner("Rays", "Rays"), splatTriple(k.Field("Step"))
	start, along, turn := splatMatrix(rays.Field("Start")), splatMatrix(rays.Field("Along")), splatMatrix(rays.Field("Turn"))
	eachPoints(k, func(b points) {
		pixel, n := b.p(), b.n()
		step := pixel[2].Polynomial(gap[:]...)
		depth := pixel[2].Sub(step.Mul(float(0.6)).AddProduct(pixel[2], float(pointRoundoff)))
		linear := func(c [3]Float) Float { return pixel[0].MulAdd(c[1], c[0]).AddProduct(pixel[1], c[2]) }
		var p [3]Float
		for axis := range p {
			p[axis] = linear(start[axis]).AddProduct(linear(along[axis]), depth)
			p[axis].Store(b.axis("P", axis))
			dot(n, turn[axis]).Store(b.axis("N", axis))
		}
		step.AddProduct(dot(p, p).Sqrt(), float(poseError)).Store(b.Field("Skin"))
		b.leave(float(1))
	})
}

// reducePoints has every block update some arrays, lane by lane.
func reducePoints(k Struct, arrays []Address, update func(b points, soFar []Var[Float])) {
	eachVectorOf(blockPoints, func(first int) {
		var results []Var[Float]
		for _, array := range arrays {
			results = append(results, variable(array.Plus(first).Floats()))
		}
		eachPointsAt(k, first, func(b points) { update(b, results) })
		for i, array := range arrays {
			results[i].Get().Store(array.Plus(first))
		}
	})
}

func pointRange(k Struct) {
	var bounds []Address
	for c := range 6 {
		bounds = append(bounds, k.Field("Low").Plus(c*blockPoints), k.Field("High").Plus(c*blockPoints))
	}
	reducePoints(k, bounds, func(b points, soFar []Var[Float]) {
		for c := range 6 {
			v, low, high := b.axis([]string{"P", "N"}[c/3], c%3).Floats(), soFar[2*c], soFar[2*c+1]
			low.Set(v.Min(low.Get()))
			high.Set(v.Max(high.Get()))
		}
	})
}

func pointSpread(k Struct) {
	center, normal := splatTriple(k.Field("Center")), splatTriple(k.Field("Normal"))
	maxima := []Address{k.Field("Distance2"), k.Field("Height"), k.Field("Tilt2"), k.Field("Skin")}
	reducePoints(k, maxima, func(b points, most []Var[Float]) {
		d, tilt := minusTriple(b.p(), center), minusTriple(b.n(), normal)
		for i, v := range []Float{dot(d, d), dot(d, normal).Abs(), dot(tilt, tilt), b.skin()} {
			most[i].Set(v.Max(most[i].Get()))
		}
	})
}

func pointTrend(k Struct) {
	center, normal := splatTriple(k.Field("Center")), splatTriple(k.Field("Normal"))
	perPoint, perNormal := splatTriple(k.Field("PerPoint")), splatTriple(k.Field("PerNormal"))
	eachPoints(k, func(b points) {
		t := dot(minusTriple(b.p(), center), perPoint).Add(dot(minusTriple(b.n(), normal), perNormal))
		t.Polynomial(float(1), float(1), float(0.5)).Mul(k.Float("AtCenter")).Saturate().Mul(b.open()).Store(b.Field("Open"))
	})
}
