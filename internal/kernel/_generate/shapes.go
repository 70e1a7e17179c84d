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
	group("shapes", func() {
		kernel("shadeSpheresAVX2", "ShadeSpheres", shadeSpheres)
		kernel("fadeBehindAVX2", "FadeBehind", fadeBehind)
		kernel("shadeBoxAVX2", "ShadeBox", shadeBox)
		kernel("shadePolygonAVX2", "ShadePolygon", shadePolygon)
	})
}

func (a V) signBit() V { return a.And(integer(1 << 31)) }

func angleOf(y, x V) V {
	size := x.Abs()
	t := y.Min(size).Div(y.Max(size).Max(float(neverZero)))
	angle := t.Mul(t).Polynomial(float(1), float(-0.33296594), float(0.19518253), float(-0.11981781),
		float(0.05580482), float(-0.012807794)).Mul(t)
	angle = y.Greater(size).Select(float(math.Pi/2).Sub(angle), angle)
	return x.Less(float(0)).Select(float(math.Pi).Sub(angle), angle)
}

func shadeSpheres(k Struct) {
	eachPoints(k, func(b points) {
		open := b.open.Reg()
		eachStruct(k, "Spheres", "Spheres", func(s Struct) {
			share := sphereOcclusion(b, s).Mul(s.Splat("Count")).Saturate().Mul(b.weight)
			asm.VFNMADD231PS(share.Op, open.Op, open.Op)
		})
		b.open.Set(open)
		b.weight.Set(float(1))
	})
}

func sphereOcclusion(b points, s Struct) V {
	center, radius := s.Field("Center"), s.Splat("Radius")
	d := minusTriple([3]V{splat(center), splat(center.Offset(4)), splat(center.Offset(8))}, b.p)
	distance := dot(d, d).Add(float(neverZero)).Sqrt()
	inverse := float(1).Div(distance)
	sine, height := radius.Mul(inverse).Min(float(1)), dot(d, b.n).Mul(inverse)
	squared := sine.Mul(sine)
	occlusion, clipped := height.Mul(squared), height.Abs().Less(sine)
	ifAny(clipped, func() {
		step("the horizon cuts it")
		cosine, cut := float(1).Sub(squared).Sqrt(), height.NegMulAdd(height, squared).Max(float(0)).Sqrt()
		arcs := cosine.NegMulAdd(cut, angleOf(cut, cosine)).Accumulate(occlusion, angleOf(cut, height.Mul(cosine).Neg()))
		occlusion.Set(clipped.Select(arcs.Mul(float(1/math.Pi)), occlusion))
	})
	inside := distance.Less(radius)
	ifAny(inside, func() {
		step("inside, unless on its surface")
		surface := height.Less(float(-sameWay)).And(distance.Add(b.skin).Greater(radius.Mul(float(meshInset))))
		occlusion.Set(inside.AndNot(surface).Select(float(1), occlusion))
	})
	return occlusion
}

func fadeBehind(k Struct) {
	blocker, center, radius := keptTriple(k.Field("Blocker")), keptTriple(k.Field("Center")), k.Splat("BlockerRadius")
	perRadius, perSine := float(1).Div(k.Splat("Radius")), float(1).Div(k.Splat("FullSine"))
	perFade := float(1).Div(float(1).Sub(k.Splat("FadeStart")))
	eachPoints(k, func(b points) {
		axis, v := minusTriple(b.p, blocker), minusTriple(b.p, center)
		distance := dot(axis, axis).Add(float(neverZero)).Sqrt()
		inverse := float(1).Div(distance)
		sine, along := radius.Mul(inverse).Min(float(1)), dot(axis, v).Mul(inverse)
		aside := along.NegMulAdd(along, dot(v, v))
		cone := sine.MulSub(along, sine.NegMulAdd(sine, float(1)).Mul(aside).Max(float(0)).Sqrt())
		depth := cone.Min(along.Sub(distance).Accumulate(radius, sine)).Mul(perRadius).Min(sine.Mul(perSine))
		t := float(1).Sub(depth).Mul(perFade).Saturate()
		b.weight.Set(t.Mul(t).Mul(t.NegMulAdd(float(2), float(3))).Mul(b.weight))
	})
}

// shapeFrame is kernel.Placement.
type shapeFrame struct {
	origin [3]V
	axes   [3][3]V
}

func loadShapeFrame(k Struct) shapeFrame {
	base := asm.GP64()
	asm.LEAQ(k.Field("Placement"), base)
	f := Struct{"Placement", base}
	return shapeFrame{keptTriple(f.Field("Origin")), keptMatrix(f.Field("Axes"))}
}

func (f shapeFrame) local(b points) (p, n [3]V) {
	d := minusTriple(b.p, f.origin)
	for axis := range p {
		p[axis], n[axis] = dot(d, f.axes[axis]), dot(b.n, f.axes[axis])
	}
	return p, n
}

// clippedOutline gathers the edges of one outline: their terms, and the points where it rises and sets.
type clippedOutline struct {
	sum, crosses V
	crossings    [2][3]V
}

func newClippedOutline() clippedOutline {
	o := clippedOutline{sum: zero().Keep(), crosses: zero().Keep()}
	for i := range 6 {
		o.crossings[i/3][i%3] = zero().Keep()
	}
	return o
}

// outlineEdge holds the arguments of simd's edgeAbove. Lanes outside used are left out.
type outlineEdge struct {
	start, end, from, to, q, z, normalQ, normalZ, used V
	backwards                                          bool
	pointAt                                            func(crossing V) [3]V
}

func (o clippedOutline) add(e outlineEdge) {
	start, end := e.start.Copy(), e.end.Copy()
	startUp, endUp := e.from.Greater(float(0)).And(e.used), e.to.Greater(float(0)).And(e.used)
	seen, crosses := startUp.Or(endUp).Keep(), startUp.Xor(endUp)
	ifAny(crosses, func() {
		step("clip to the horizon")
		o.crosses.Set(crosses)
		crossing := end.Sub(start).MulAdd(e.from.Div(e.from.Sub(e.to)).Saturate(), start)
		start.Set(startUp.Select(start, crossing))
		end.Set(endUp.Select(end, crossing))
		ends := [2]V{crosses.And(endUp), crosses.And(startUp)}
		if e.backwards {
			ends[0], ends[1] = ends[1], ends[0]
		}
		for axis, v := range e.pointAt(crossing) {
			for i, where := range ends {
				o.crossings[i][axis].Set(where.Select(v, o.crossings[i][axis]))
			}
		}
	})
	ifAny(seen, func() {
		step("the edge's angle, projected")
		squared := e.q.MulAdd(e.q, float(neverZero)).Accumulate(e.z, e.z)
		distance := squared.Sqrt()
		lean := e.normalZ.MulSub(e.q, e.normalQ.Mul(e.z)).Div(distance)
		term := angleOf(end.Sub(start).Abs().Mul(distance), start.MulAdd(end, squared)).Mul(lean).And(seen)
		if e.backwards {
			term = term.Neg()
		}
		o.sum.Set(term.Add(o.sum))
	})
}

func (o clippedOutline) occlusion() V {
	sum := o.sum.Reg()
	ifAny(o.crosses, func() {
		step("close the outline along the horizon")
		a, b := o.crossings[0], o.crossings[1]
		var cross [3]V
		for i := range cross {
			j, k := (i+1)%3, (i+2)%3
			cross[i] = a[j].MulSub(b[k], a[k].Mul(b[j]))
		}
		sum.Set(sum.Add(angleOf(dot(cross, cross).Sqrt(), dot(a, b))))
	})
	return sum.Mul(float(1 / (2 * math.Pi)))
}

// mirroredBox is a box seen from its positive side: the offsets to its near and far faces along each axis.
type mirroredBox struct{ n, near, far, facing [3]V }

func mirrorBox(b points, frame shapeFrame, half [3]V) (m mirroredBox) {
	step("into the box's frame, on its positive side")
	p, n := frame.local(b)
	for axis := range p {
		normal, distance := n[axis].Xor(p[axis].signBit()), p[axis].Abs()
		near := half[axis].Sub(distance)
		onFace := normal.Greater(float(sameWay)).And(near.Less(b.skin))
		near = onFace.Select(near.Min(b.skin.Mul(float(-clearance))), near)
		m.n[axis], m.near[axis], m.far[axis] = normal.Keep(), near.Keep(), distance.Add(half[axis]).Neg().Keep()
		m.facing[axis] = near.Less(float(0)).Keep()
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
	var heights [3]V
	heights[q], heights[z] = m.n[q].Mul(corner[q]), m.n[z].Mul(corner[z])
	height := func(end V) V {
		heights[along] = m.n[along].Mul(end)
		return heights[0].Add(heights[1]).Add(heights[2])
	}
	return outlineEdge{
		start: m.far[along], end: m.near[along], from: height(m.far[along]), to: height(m.near[along]),
		q: corner[q], z: corner[z], normalQ: m.n[q], normalZ: m.n[z], used: m.facing[q].Or(m.facing[z]), backwards: backwards,
		pointAt: func(crossing V) [3]V {
			corner[along] = crossing
			return corner
		},
	}
}

func shadeBox(k Struct) {
	frame, half := loadShapeFrame(k), keptTriple(k.Field("Half"))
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
	lastX, lastY := k.Splat("last").Keep(), splat(k.Field("last").Offset(4)).Keep()
	eachPoints(k, func(b points) {
		step("into the polygon's frame, on its upper side")
		p, n := frame.local(b)
		onFace := n[2].Abs().Greater(float(sameWay)).And(p[2].Abs().Less(b.skin))
		x, y, nx, ny := p[0].Keep(), p[1].Keep(), n[0].Keep(), n[1].Keep()
		nz, z := n[2].Xor(onFace.Select(n[2], p[2]).signBit()).Keep(), p[2].Abs().Max(b.skin.Mul(float(clearance))).Neg().Keep()
		level := nz.Mul(z).Keep()
		height := func(x, y V) V { return x.Mul(nx).Add(y.Mul(ny)).Add(level) }
		ax, ay, outline := lastX.Sub(x).Keep(), lastY.Sub(y).Keep(), newClippedOutline()
		from := height(ax, ay).Keep()
		eachStruct(k, "Edges", "PolygonEdge", func(e Struct) {
			bx, by, dx, dy := e.Splat("X").Sub(x), e.Splat("Y").Sub(y), e.Splat("DX"), e.Splat("DY")
			edge := outlineEdge{
				start: dx.Mul(ax).Accumulate(dy, ay), end: dx.Mul(bx).Accumulate(dy, by), from: from.Copy(), to: height(bx, by),
				q: dx.MulSub(by, dy.Mul(bx)), z: z, normalQ: dx.MulSub(ny, dy.Mul(nx)).Keep(), normalZ: nz, used: integer(1<<32 - 1),
			}
			edge.pointAt = func(s V) [3]V { return [3]V{s.MulSub(dx, edge.q.Mul(dy)), s.MulAdd(dy, edge.q.Mul(dx)), z} }
			ax.Set(bx)
			ay.Set(by)
			from.Set(edge.to)
			outline.add(edge)
		})
		b.occlude(outline.occlusion())
	})
}
