package analytic_test

import (
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/ssao/analytic"
)

type vec = camera.Vec3

var up = vec{0, 0, 1}

// spiral yields n directions round axis, evenly spread over the part of the projected disc within reach.
// With a reach of 1 they are cosine-weighted over the hemisphere.
func spiral(axis vec, reach float64, n int) []vec {
	u := axis.Cross(vec{0.31, 0.57, 0.76}).Unit()
	v, directions := axis.Cross(u), make([]vec, n)
	for i := range directions {
		ring := reach * math.Sqrt((float64(i)+0.5)/float64(n))
		sin, cos := math.Sincos(float64(i) * math.Pi * (3 - math.Sqrt(5)))
		directions[i] = u.Scale(ring * cos).Add(v.Scale(ring * sin)).Add(axis.Scale(math.Sqrt(1 - ring*ring)))
	}
	return directions
}

// castOcclusion is the oracle: the share of cosine-weighted rays that meet any of the shapes.
func castOcclusion(p, n vec, rays int, shapes ...analytic.Shape) float64 {
	open := spiral(n, 1, rays)
	for _, shape := range shapes {
		open = slices.DeleteFunc(open, rayTest(shape, p))
	}
	return 1 - float64(len(open))/float64(rays)
}

func rayTest(shape analytic.Shape, p vec) func(direction vec) bool {
	switch s := shape.(type) {
	case analytic.Sphere:
		return func(d vec) bool { return !math.IsInf(sphereEntry(s, p, d), 1) }
	case analytic.Box:
		return boxTest(s, p)
	default:
		return polygonTest(shape.(analytic.Polygon).Vertices, p)
	}
}

// sphereEntry is how far a ray goes before it is in s, and infinite if it misses.
func sphereEntry(s analytic.Sphere, p, d vec) float64 {
	toCenter := s.Center.Sub(p)
	along := toCenter.Dot(d)
	half := math.Sqrt(along*along - toCenter.Dot(toCenter) + s.Radius*s.Radius)
	if along+half > 0 {
		return max(along-half, 0)
	}
	return math.Inf(1)
}

func boxTest(b analytic.Box, p vec) func(vec) bool {
	// Undo the turns one at a time, the last first.
	local := func(v vec) vec {
		for axis := 2; axis >= 0; axis-- {
			sin, cos := math.Sincos(-b.RotationDeg[axis] * math.Pi / 180)
			i, j := (axis+1)%3, (axis+2)%3
			v[i], v[j] = cos*v[i]-sin*v[j], sin*v[i]+cos*v[j]
		}
		return v
	}
	origin, x, y, z := local(p.Sub(b.Center)), local(vec{1, 0, 0}), local(vec{0, 1, 0}), local(up)
	return func(d vec) bool {
		enter, leave := 0.0, math.Inf(1)
		for axis, size := range b.Size {
			speed := x[axis]*d[0] + y[axis]*d[1] + z[axis]*d[2]
			low, high := (-size/2-origin[axis])/speed, (size/2-origin[axis])/speed
			enter, leave = max(enter, min(low, high)), min(leave, max(low, high))
		}
		return enter <= leave
	}
}

func polygonTest(vertices []vec, p vec) func(vec) bool {
	// The ray must be inside each plane through p and an edge.
	inward := make([]vec, len(vertices))
	for i, a := range vertices {
		inward[i] = a.Sub(p).Cross(vertices[(i+1)%len(vertices)].Sub(p))
		if inward[i].Dot(vertices[(i+2)%len(vertices)].Sub(p)) < 0 {
			inward[i] = inward[i].Scale(-1)
		}
	}
	return func(d vec) bool {
		for _, normal := range inward {
			if normal.Dot(d) < 0 {
				return false
			}
		}
		return true
	}
}
