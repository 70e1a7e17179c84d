package raytrace

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
)

// ray is a camera ray. It is float64, so that depth is exact to float32's last bit on huge triangles.
type ray struct{ origin, direction geom.Vec64 }

func (r ray) at(t float64) geom.Vec64 { return r.origin.Add(r.direction.Scale(t)) }

// hit is where a ray meets a shape; u and v are the weights of a triangle's corners b and c.
type hit struct {
	shape   *shape
	t, u, v float64
}

// nearest returns the ray's first hit, whose shape is nil if there is none.
func (t *bvh) nearest(r ray) hit {
	var first hit
	t.walk(r, func(h hit) float64 {
		first = h
		return h.t
	})
	return first
}

// walk reports hits, roughly nearest first. Each call returns how far the ray is still of interest.
func (t *bvh) walk(r ray, report func(hit) float64) {
	if len(t.nodes) == 0 {
		return
	}
	type pending struct {
		node  int32
		entry float64
	}
	var stack [maxDepth + 2]pending
	// The nudge keeps 0 · ∞ out of the slab test.
	inverse, limit := r.direction.Add(geom.V(1e-30, 1e-30, 1e-30)).Reciprocal(), math.MaxFloat64
	for size := 1; size > 0; {
		size--
		if stack[size].entry > limit {
			continue
		}
		n := &t.nodes[stack[size].node]
		if n.count == 0 {
			near := pending{n.first, t.nodes[n.first].entry(r.origin, inverse)}
			far := pending{n.first + 1, t.nodes[n.first+1].entry(r.origin, inverse)}
			if far.entry < near.entry {
				near, far = far, near
			}
			stack[size], stack[size+1] = far, near
			size += 2
			continue
		}
		for i := n.first; i < n.first+n.count; i++ {
			for _, h := range t.shapes[i].intersect(r) {
				if h.t > 0 && h.t < limit {
					limit = report(h)
				}
			}
		}
	}
}

// entry is where a ray enters the box, or infinity if it misses.
func (b *bounds) entry(origin, inverse geom.Vec64) float64 {
	low, high := b.low.Wide().Sub(origin).Mul(inverse), b.high.Wide().Sub(origin).Mul(inverse)
	if inverse.X < 0 {
		low.X, high.X = high.X, low.X
	}
	if inverse.Y < 0 {
		low.Y, high.Y = high.Y, low.Y
	}
	if inverse.Z < 0 {
		low.Z, high.Z = high.Z, low.Z
	}
	in, out := max(low.X, low.Y, low.Z, 0), min(high.X, high.Y, high.Z)
	if in > out*(1+1e-12) {
		return math.Inf(1)
	}
	return in
}

// intersect returns the ray's hits on s. Those that do not exist have a t of 0.
func (s *shape) intersect(r ray) [2]hit {
	offset := r.origin.Sub(s.a.Wide())
	if s.radius > 0 {
		length2, along := r.direction.Dot(r.direction), offset.Dot(r.direction)
		square := along*along - length2*(offset.Dot(offset)-float64(s.radius)*float64(s.radius))
		if square <= 0 {
			return [2]hit{}
		}
		root := math.Sqrt(square)
		return [2]hit{{shape: s, t: (-along - root) / length2}, {shape: s, t: (root - along) / length2}}
	}
	const overlap = 1e-9 // closes the cracks that rounding would leave between triangles
	ab, ac := s.b.Wide().Sub(s.a.Wide()), s.c.Wide().Sub(s.a.Wide())
	p, q := r.direction.Cross(ac), offset.Cross(ab)
	scale := 1 / ab.Dot(p)
	u, v := offset.Dot(p)*scale, r.direction.Dot(q)*scale
	if u >= -overlap && v >= -overlap && u+v <= 1+overlap {
		return [2]hit{{s, ac.Dot(q) * scale, u, v}}
	}
	return [2]hit{}
}
