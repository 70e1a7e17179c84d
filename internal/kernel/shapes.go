package kernel

import (
	"math"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// The kernels in this file multiply the Open of Points by a shape's visibility. Package analytic has
// the plain forms of their maths.

const (
	// sameWay is the cosine of the angle within which a normal agrees with a face's.
	sameWay = 0.9
	// clearance, times the skin, is how far above a face a point on it is put.
	clearance = 1e-3
	// meshInset is the share of a sphere's radius that a mesh of it may keep within.
	meshInset = 0.985
	// neverZero keeps a divisor above 0.
	neverZero = 1e-30
)

// angleOf is atan2(y, x) for y ≥ 0, within 3e-6, and with no error in proportion to a small angle.
func angleOf(y, x float32) float32 {
	size := geom.Abs(x)
	t := atMost(y, size) / atLeast(atLeast(y, size), neverZero)
	s := t * t
	angle := t * (1 + s*(-0.33296594+s*(0.19518253+s*(-0.11981781+s*(0.05580482+s*-0.012807794)))))
	if y > size {
		angle = math.Pi/2 - angle
	}
	if x < 0 {
		return math.Pi - angle
	}
	return angle
}

// Spheres are Count equal spheres in one place, whose occlusions add.
type Spheres struct {
	Center        [3]float32
	Radius, Count float32
}

// ShadeSpheres is a list of spheres. Weight applies to each.
type ShadeSpheres struct {
	Points  []Points
	Spheres []Spheres
}

// Run updates Open and Weight.
func (k *ShadeSpheres) Run(path cpu.Path) {
	if shadeSpheresVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		b := &k.Points[j]
		for s := range k.Spheres {
			k.Spheres[s].shade(b)
		}
		b.Weight = [BlockPoints]float32{1, 1, 1, 1, 1, 1, 1, 1}
	}
}

func (s *Spheres) shade(b *Points) {
	for i := range BlockPoints {
		x, y, z := s.Center[0]-b.P[0][i], s.Center[1]-b.P[1][i], s.Center[2]-b.P[2][i]
		distance := geom.Sqrt(x*x + y*y + z*z + neverZero)
		inverse := 1 / distance
		sine, height := atMost(s.Radius*inverse, 1), (x*b.N[0][i]+y*b.N[1][i]+z*b.N[2][i])*inverse
		occlusion := height * sine * sine
		if geom.Abs(height) < sine {
			cosine, cut := geom.Sqrt(1-sine*sine), geom.Sqrt(atLeast(sine*sine-height*height, 0))
			occlusion = (occlusion*angleOf(cut, -height*cosine) - cosine*cut + angleOf(cut, cosine)) * (1 / math.Pi)
		}
		if distance < s.Radius && (height >= -sameWay || distance+b.Skin[i] <= meshInset*s.Radius) {
			occlusion = 1
		}
		b.Open[i] -= b.Open[i] * b.Weight[i] * saturate(occlusion*s.Count)
	}
}

// FadeBehind lowers the Weight of a shape as its bounding sphere sinks into a blocker's shadow.
// Package spheretree has the rule.
type FadeBehind struct {
	Points                []Points
	Blocker, Center       [3]float32
	BlockerRadius, Radius float32
	FullSine, FadeStart   float32
}

// Run updates Weight.
func (k *FadeBehind) Run(path cpu.Path) {
	if fadeBehindVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		b := &k.Points[j]
		for i := range BlockPoints {
			axis, v := b.offset(i, &k.Blocker), b.offset(i, &k.Center)
			distance := geom.Sqrt(scalarProduct(&axis, &axis) + neverZero)
			sine, along := atMost(k.BlockerRadius/distance, 1), scalarProduct(&axis, &v)/distance
			cone := sine*along - geom.Sqrt(atLeast((1-sine*sine)*(scalarProduct(&v, &v)-along*along), 0))
			depth := atMost(atMost(cone, along-distance+k.BlockerRadius*sine)/k.Radius, sine/k.FullSine)
			t := saturate((1 - depth) / (1 - k.FadeStart))
			b.Weight[i] *= t * t * (3 - 2*t)
		}
	}
}

// Placement is a shape's own frame.
type Placement struct {
	Origin [3]float32
	Axes   [3][3]float32
}

func (f *Placement) local(b *Points, i int) (p, n [3]float32) {
	d, normal := b.offset(i, &f.Origin), b.normal(i)
	for axis := range p {
		p[axis], n[axis] = scalarProduct(&d, &f.Axes[axis]), scalarProduct(&normal, &f.Axes[axis])
	}
	return p, n
}

// edgeAbove clips an edge to the horizon and returns its term, and where it crosses. In a frame whose
// first axis is along the edge, it runs from (start, q, z) to (end, q, z), at heights from and to.
func edgeAbove(start, end, from, to, q, z, normalQ, normalZ float32) (term, crossing float32) {
	switch {
	case from <= 0 && to <= 0:
		return 0, 0
	case from <= 0:
		start += (end - start) * from / (from - to)
		crossing = start
	case to <= 0:
		end = start + (end-start)*from/(from-to)
		crossing = end
	}
	squared := q*q + z*z + neverZero
	distance := geom.Sqrt(squared)
	return angleOf(distance*geom.Abs(end-start), squared+start*end) * (normalZ*q - normalQ*z) / distance, crossing
}

// closedOutline adds the stretch of horizon between two crossings to the edges' terms. The stretch always
// counts as positive, which matters when it is so near a half turn that rounding could flip it.
func closedOutline(sum float32, a, b *[3]float32) float32 {
	cross := [3]float32{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
	return (sum + angleOf(geom.Sqrt(scalarProduct(&cross, &cross)), scalarProduct(a, b))) * (1 / (2 * math.Pi))
}

// ShadeBox is a box round its frame's origin.
type ShadeBox struct {
	Points []Points
	Placement
	Half [3]float32
}

// Run updates Open and Weight.
func (k *ShadeBox) Run(path cpu.Path) {
	if shadeBoxVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		for i := range BlockPoints {
			k.Points[j].occlude(i, k.occlusion(&k.Points[j], i))
		}
	}
}

// occlusion mirrors the point to the positive side, and goes round the silhouette: two edges along each axis.
func (k *ShadeBox) occlusion(b *Points, i int) float32 {
	p, n := k.local(b, i)
	var near, far [3]float32
	for axis, half := range k.Half {
		if math.Signbit(float64(p[axis])) {
			n[axis] = -n[axis]
		}
		near[axis], far[axis] = half-geom.Abs(p[axis]), -half-geom.Abs(p[axis])
		if n[axis] > sameWay && near[axis] < b.Skin[i] {
			near[axis] = atMost(near[axis], -clearance*b.Skin[i])
		}
	}
	if near[0] >= 0 && near[1] >= 0 && near[2] >= 0 {
		return 1
	}
	// A corner must have the same height in every edge, so the conversions forbid fusing.
	height := func(c *[3]float32) float32 { return float32(n[0]*c[0]) + float32(n[1]*c[1]) + float32(n[2]*c[2]) }
	var sum float32
	var crossings [2][3]float32
	for _, axes := range [3][3]int{{0, 1, 2}, {1, 2, 0}, {2, 0, 1}} {
		along, q, z := axes[0], axes[1], axes[2]
		if near[q] >= 0 && near[z] >= 0 {
			continue
		}
		for side, pair := range [2][2]int{{z, q}, {q, z}} {
			c := near
			if near[pair[0]] < 0 {
				c[pair[1]] = far[pair[1]]
			}
			to := height(&c)
			c[along] = far[along]
			from := height(&c)
			term, crossing := edgeAbove(far[along], near[along], from, to, c[q], c[z], n[q], n[z])
			sum += term * float32(1-2*side) // the second edge is walked backwards
			if (from > 0) != (to > 0) {
				c[along] = crossing
				crossings[side^btoi(from > 0)] = c
			}
		}
	}
	return closedOutline(sum, &crossings[0], &crossings[1])
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// PolygonEdge ends at (X, Y) in its polygon's frame, and runs along the unit vector (DX, DY).
type PolygonEdge struct{ X, Y, DX, DY float32 }

// ShadePolygon is a convex polygon in its frame's xy plane.
type ShadePolygon struct {
	Points []Points
	Placement
	// Edges go round anticlockwise.
	Edges []PolygonEdge
	// last is the end of the last edge.
	last [2]float32
}

// Run updates Open and Weight.
func (k *ShadePolygon) Run(path cpu.Path) {
	k.last = [2]float32{k.Edges[len(k.Edges)-1].X, k.Edges[len(k.Edges)-1].Y}
	if shadePolygonVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		for i := range BlockPoints {
			k.Points[j].occlude(i, k.occlusion(&k.Points[j], i))
		}
	}
}

func (k *ShadePolygon) occlusion(b *Points, i int) float32 {
	p, n := k.local(b, i)
	side := p[2]
	if geom.Abs(n[2]) > sameWay && geom.Abs(side) < b.Skin[i] {
		side = n[2]
	}
	if math.Signbit(float64(side)) {
		n[2] = -n[2]
	}
	z := -atLeast(geom.Abs(p[2]), clearance*b.Skin[i])
	ax, ay := k.last[0]-p[0], k.last[1]-p[1]
	height := func(x, y float32) float32 { return float32(n[0]*x) + float32(n[1]*y) + float32(n[2]*z) }
	var sum float32
	var crossings [2][3]float32
	from := height(ax, ay)
	for _, e := range k.Edges {
		bx, by := e.X-p[0], e.Y-p[1]
		to, q := height(bx, by), e.DX*by-e.DY*bx
		term, crossing := edgeAbove(e.DX*ax+e.DY*ay, e.DX*bx+e.DY*by, from, to, q, z, e.DX*n[1]-e.DY*n[0], n[2])
		sum += term
		if (from > 0) != (to > 0) {
			crossings[btoi(from > 0)] = [3]float32{crossing*e.DX - q*e.DY, crossing*e.DY + q*e.DX, z}
		}
		ax, ay, from = bx, by, to
	}
	return closedOutline(sum, &crossings[0], &crossings[1])
}
