package main

import "math"

// These are explained in package kernel.
const (
	sameWay   = 0.9
	clearance = 1e-3
	meshInset = 0.985
	neverZero = 1e-30
)

func init() {
	kernel("shapes", "shadeSpheres", "ShadeSpheres", shadeSpheres)
	kernel("shapes", "fadeBehind", "FadeBehind", fadeBehind)
	kernel("shapes", "shadeBox", "ShadeBox", shadeBox)
	kernel("shapes", "shadePolygon", "ShadePolygon", shadePolygon)
}

func angleOf(y, x Float) Float {
	size := x.Abs()
	t := y.Min(size).Div(y.Max(size).Max(float(neverZero)))
	angle := t.Mul(t).Polynomial(float(1), float(-0.33296594), float(0.19518253), float(-0.11981781),
		float(0.05580482), float(-0.012807794)).Mul(t)
	angle = y.Greater(size).Select(float(math.Pi/2).Sub(angle), angle)
	return x.Less(float(0)).Select(float(math.Pi).Sub(angle), angle)
}

func shadeSpheres(k Struct) {
	eachPoints(k, func(b points) {
		open := variable(b.open())
		eachStruct(k, "Spheres", "Spheres", func(s Struct, _ Scalar) {
			share := sphereOcclusion(b, s).Mul(s.Float("Count")).Saturate().Mul(b.weight())
			before := open.Get()
			open.Set(before.NegMulAdd(share, before))
		})
		b.leave(open.Get())
	})
}

func sphereOcclusion(b points, s Struct) Float {
	d, radius := minusTriple(splatTriple(s.Field("Center")), b.p()), s.Float("Radius")
	distance := dot(d, d).Add(float(neverZero)).Sqrt()
	inverse := float(1).Div(distance)
	sine, height := radius.Mul(inverse).Min(float(1)), dot(d, b.n()).Mul(inverse)
	squared := sine.Mul(sine)
	occlusion, clipped := variable(height.Mul(squared)), height.Abs().Less(sine)
	ifAny(clipped, func() {
		step("the horizon cuts it")
		cosine, cut := float(1).Sub(squared).Sqrt(), height.NegMulAdd(height, squared).Max(float(0)).Sqrt()
		arcs := cosine.NegMulAdd(cut, angleOf(cut, cosine)).AddProduct(occlusion.Get(), angleOf(cut, height.Mul(cosine).Neg()))
		occlusion.Set(clipped.Select(arcs.Mul(float(1/math.Pi)), occlusion.Get()))
	})
	inside := distance.Less(radius)
	ifAny(inside, func() {
		step("inside, unless on its surface")
		surface := height.Less(float(-sameWay)).And(distance.Add(b.skin()).Greater(radius.Mul(float(meshInset))))
		occlusion.Set(inside.AndNot(surface).Select(float(1), occlusion.Get()))
	})
	return occlusion.Get()
}

func fadeBehind(k Struct) {
	blocker, center, radius := splatTriple(k.Field("Blocker")), splatTriple(k.Field("Center")), k.Float("BlockerRadius")
	perRadius, perSine := float(1).Div(k.Float("Radius")), float(1).Div(k.Float("FullSine"))
	perFade := float(1).Div(float(1).Sub(k.Float("FadeStart")))
	eachPoints(k, func(b points) {
		axis, v := minusTriple(b.p(), blocker), minusTriple(b.p(), center)
		distance := dot(axis, axis).Add(float(neverZero)).Sqrt()
		inverse := float(1).Div(distance)
		sine, along := radius.Mul(inverse).Min(float(1)), dot(axis, v).Mul(inverse)
		aside := along.NegMulAdd(along, dot(v, v))
		cone := sine.MulSub(along, sine.NegMulAdd(sine, float(1)).Mul(aside).Max(float(0)).Sqrt())
		depth := cone.Min(along.Sub(distance).AddProduct(radius, sine)).Mul(perRadius).Min(sine.Mul(perSine))
		t := float(1).Sub(depth).Mul(perFade).Saturate()
		t.Mul(t).Mul(t.NegMulAdd(float(2), float(3))).Mul(b.weight()).Store(b.Field("Weight"))
	})
}

// shapeFrame is kernel.Placement.
type shapeFrame struct {
	origin [3]Float
	axes   [3][3]Float
}

func loadShapeFrame(k Struct) shapeFrame {
	f := k.Inner("Placement", "Placement")
	return shapeFrame{splatTriple(f.Field("Origin")), splatMatrix(f.Field("Axes"))}
}

func (f shapeFrame) local(b points) (p, n [3]Float) {
	d, normal := minusTriple(b.p(), f.origin), b.n()
	for axis := range p {
		p[axis], n[axis] = dot(d, f.axes[axis]), dot(normal, f.axes[axis])
	}
	return p, n
}

// clippedOutline gathers the edges of one outline: their terms, and the points where it rises and sets.
type clippedOutline struct {
	sum       Var[Float]
	crosses   Var[Mask]
	crossings [2][3]Var[Float]
}

func newClippedOutline() clippedOutline {
	o := clippedOutline{sum: variable(float(0)), crosses: variable(nowhere())}
	for i := range 6 {
		o.crossings[i/3][i%3] = variable(float(0))
	}
	return o
}

// outlineEdge holds the arguments of the twin's edgeAbove. Lanes outside used are left out.
type outlineEdge struct {
	start, end, from, to, q, z, normalQ, normalZ Float
	used                                         Mask
	backwards                                    bool
	pointAt                                      func(crossing Float) [3]Float
}

func (o clippedOutline) add(e outlineEdge) {
	start, end := variable(e.start), variable(e.end)
	startUp, endUp := e.from.Greater(float(0)).And(e.used), e.to.Greater(float(0)).And(e.used)
	seen, crosses := startUp.Or(endUp), startUp.Xor(endUp)
	ifAny(crosses, func() {
		step("clip to the horizon")
		o.crosses.Set(crosses)
		crossing := e.end.Sub(e.start).MulAdd(e.from.Div(e.from.Sub(e.to)).Saturate(), e.start)
		start.Set(startUp.Select(start.Get(), crossing))
		end.Set(endUp.Select(end.Get(), crossing))
		ends := [2]Mask{crosses.And(endUp), crosses.And(startUp)}
		if e.backwards {
			ends[0], ends[1] = ends[1], ends[0]
		}
		for axis, v := range e.pointAt(crossing) {
			for i, where := range ends {
				o.crossings[i][axis].Set(where.Select(v, o.crossings[i][axis].Get()))
			}
		}
	})
	ifAny(seen, func() {
		step("the edge's angle, projected")
		start, end := start.Get(), end.Get()
		squared := e.q.MulAdd(e.q, float(neverZero)).AddProduct(e.z, e.z)
		distance := squared.Sqrt()
		lean := e.normalZ.MulSub(e.q, e.normalQ.Mul(e.z)).Div(distance)
		term := angleOf(end.Sub(start).Abs().Mul(distance), start.MulAdd(end, squared)).Mul(lean).Where(seen)
		if e.backwards {
			term = term.Neg()
		}
		o.sum.Set(term.Add(o.sum.Get()))
	})
}

func (o clippedOutline) occlusion() Float {
	ifAny(o.crosses.Get(), func() {
		step("close the outline along the horizon")
		var a, b, cross [3]Float
		for i := range a {
			a[i], b[i] = o.crossings[0][i].Get(), o.crossings[1][i].Get()
		}
		for i := range cross {
			j, k := (i+1)%3, (i+2)%3
			cross[i] = a[j].MulSub(b[k], a[k].Mul(b[j]))
		}
		o.sum.Set(o.sum.Get().Add(angleOf(dot(cross, cross).Sqrt(), dot(a, b))))
	})
	return o.sum.Get().Mul(float(1 / (2 * math.Pi)))
}

// mirroredBox is a box seen from its positive side: the offsets to its near and far faces along each axis.
type mirroredBox struct {
	n, near, far [3]Float
	facing       [3]Mask
}

func mirrorBox(b points, frame shapeFrame, half [3]Float) (m mirroredBox) {
	step("into the box's frame, on its positive side")
	p, n := frame.local(b)
	for axis := range p {
		normal, distance := n[axis].TimesSignOf(p[axis]), p[axis].Abs()
		near := half[axis].Sub(distance)
		onFace := normal.Greater(float(sameWay)).And(near.Less(b.skin()))
		near = onFace.Select(near.Min(b.skin().Mul(float(-clearance))), near)
		m.n[axis], m.near[axis], m.far[axis] = normal, near, distance.Add(half[axis]).Neg()
		m.facing[axis] = near.Less(float(0))
	}
	return m
}

// silhouetteEdge is one of the two along an axis.
func (m mirroredBox) silhouetteEdge(along int, backwards bool) outlineEdge {
	q, z := (along+1)%3, (along+2)%3
	corner, face, across := m.near, z, q
	if backwards {
		face, across = q, z
	}
	corner[across] = m.facing[face].Select(m.far[across], m.near[across])
	var heights [3]Float
	heights[q], heights[z] = m.n[q].Mul(corner[q]), m.n[z].Mul(corner[z])
	height := func(end Float) Float {
		heights[along] = m.n[along].Mul(end)
		return heights[0].Add(heights[1]).Add(heights[2])
	}
	return outlineEdge{
		start: m.far[along], end: m.near[along], from: height(m.far[along]), to: height(m.near[along]),
		q: corner[q], z: corner[z], normalQ: m.n[q], normalZ: m.n[z], used: m.facing[q].Or(m.facing[z]), backwards: backwards,
		pointAt: func(crossing Float) [3]Float {
			corner[along] = crossing
			return corner
		},
	}
}

func shadeBox(k Struct) {
	frame, half := loadShapeFrame(k), splatTriple(k.Field("Half"))
	eachPoints(k, func(b points) {
		box, outline := mirrorBox(b, frame, half), newClippedOutline()
		for along := range 3 {
			outline.add(box.silhouetteEdge(along, false))
			outline.add(box.silhouetteEdge(along, true))
		}
		b.occlude(box.facing[0].Or(box.facing[1]).Or(box.facing[2]).Select(outline.occlusion(), float(1)))
	})
}

func shadePolygon(k Struct) {
	frame := loadShapeFrame(k)
	lastX, lastY := k.Float("last"), k.Field("last").Plus(1).Splat()
	eachPoints(k, func(b points) {
		step("into the polygon's frame, on its upper side")
		p, n := frame.local(b)
		onFace := n[2].Abs().Greater(float(sameWay)).And(p[2].Abs().Less(b.skin()))
		x, y, nx, ny := p[0], p[1], n[0], n[1]
		nz, z := n[2].TimesSignOf(onFace.Select(n[2], p[2])), p[2].Abs().Max(b.skin().Mul(float(clearance))).Neg()
		level := nz.Mul(z)
		height := func(x, y Float) Float { return x.Mul(nx).Add(y.Mul(ny)).Add(level) }
		ax, ay, outline := variable(lastX.Sub(x)), variable(lastY.Sub(y)), newClippedOutline()
		from := variable(height(ax.Get(), ay.Get()))
		eachStruct(k, "Edges", "PolygonEdge", func(e Struct, _ Scalar) {
			bx, by, dx, dy := e.Float("X").Sub(x), e.Float("Y").Sub(y), e.Float("DX"), e.Float("DY")
			edge := outlineEdge{
				start: dx.Mul(ax.Get()).AddProduct(dy, ay.Get()), end: dx.Mul(bx).AddProduct(dy, by), from: from.Get(), to: height(bx, by),
				q: dx.MulSub(by, dy.Mul(bx)), z: z, normalQ: dx.MulSub(ny, dy.Mul(nx)), normalZ: nz, used: everywhere(),
			}
			edge.pointAt = func(s Float) [3]Float { return [3]Float{s.MulSub(dx, edge.q.Mul(dy)), s.MulAdd(dy, edge.q.Mul(dx)), z} }
			ax.Set(bx)
			ay.Set(by)
			from.Set(edge.to)
			outline.add(edge)
		})
		b.occlude(outline.occlusion())
	})
}
