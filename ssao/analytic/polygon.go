package analytic

import (
	"errors"
	"fmt"
	"math"

	"github.com/ssao/ssao/camera"
)

// flatness is how far a vertex may stray from a flat, convex outline, relative to the polygon's
// width. It allows for coordinates that were rounded to a few digits.
const flatness = 1e-3

// Polygon is flat, convex and two-sided. Its vertices go round it in either direction.
type Polygon struct{ Vertices []camera.Vec3 }

// Triangle returns the polygon with corners a, b and c.
func Triangle(a, b, c camera.Vec3) Polygon { return Polygon{[]camera.Vec3{a, b, c}} }

// Quad returns the polygon with corners a, b, c and d, in that order.
func Quad(a, b, c, d camera.Vec3) Polygon { return Polygon{[]camera.Vec3{a, b, c, d}} }

// Occlusion implements [Shape], by Lambert's sum over the edges of the part above the tangent plane.
// A point in the polygon's plane is not occluded.
func (g Polygon) Occlusion(p, n camera.Vec3) float64 {
	if len(g.Vertices) < 3 {
		return 0
	}
	first := g.Vertices[0]
	if math.Abs(g.Normal().Dot(p.Sub(first))) <= onSurface*(p.Length()+first.Length()) {
		return 0
	}
	return clippedOutline(g.Vertices, p, n)
}

// clippedOutline is the occlusion by the part of a convex outline that is above p's horizon.
func clippedOutline(vertices []camera.Vec3, p, n camera.Vec3) float64 {
	var sum float64
	var sets, rises camera.Vec3
	a := vertices[len(vertices)-1].Sub(p)
	for _, vertex := range vertices {
		b := vertex.Sub(p)
		heightA, heightB := n.Dot(a), n.Dot(b)
		switch {
		case heightA > 0 && heightB > 0:
			sum += edgeTerm(a, b, n)
		case heightA > 0:
			sets = a.Add(b.Sub(a).Scale(heightA / (heightA - heightB)))
			sum += edgeTerm(a, sets, n)
		case heightB > 0:
			rises = a.Add(b.Sub(a).Scale(heightA / (heightA - heightB)))
			sum += edgeTerm(rises, b, n)
		}
		a = b
	}
	return clampUnit(math.Abs(sum+edgeTerm(sets, rises, n)) / (2 * math.Pi))
}

// edgeTerm is the angle from a to b, projected on the tangent plane.
func edgeTerm(a, b, n camera.Vec3) float64 {
	axis := a.Cross(b)
	return n.Dot(axis.Unit()) * math.Atan2(axis.Length(), a.Dot(b))
}

// Normal returns the unit vector on the side from which the vertices run anticlockwise.
func (g Polygon) Normal() camera.Vec3 {
	var area camera.Vec3
	for i := 2; i < len(g.Vertices); i++ {
		area = area.Add(g.Vertices[i-1].Sub(g.Vertices[0]).Cross(g.Vertices[i].Sub(g.Vertices[0])))
	}
	return area.Unit()
}

// Bounds implements [Shape].
func (g Polygon) Bounds() Sphere {
	var s Sphere
	for _, v := range g.Vertices {
		s.Center = s.Center.Add(v.Scale(1 / float64(len(g.Vertices))))
	}
	for _, v := range g.Vertices {
		s.Radius = max(s.Radius, v.Sub(s.Center).Length())
	}
	return s
}

func (g Polygon) validate() error {
	if n := len(g.Vertices); n < 3 || n > MaxVertices {
		return fmt.Errorf("it has %d vertices; a polygon takes 3 to %d", n, MaxVertices)
	}
	for i, v := range g.Vertices {
		if err := checkNumbers(fmt.Sprintf("vertices[%d]", i), -maxLength, v[:]...); err != nil {
			return err
		}
	}
	normal, bounds := g.Normal(), g.Bounds()
	if normal == (camera.Vec3{}) {
		return errors.New("it has no area: its vertices lie on a line, or its edges cross; list them in order round the outline")
	}
	tolerance := flatness * 2 * bounds.Radius
	for i, v := range g.Vertices {
		if off := math.Abs(normal.Dot(v.Sub(bounds.Center))); off > tolerance {
			return fmt.Errorf("it is not flat: vertices[%d] is %.3g off its plane; split it into triangles", i, off)
		}
	}
	return g.checkConvex(normal, bounds.Center, tolerance)
}

// checkConvex refuses an outline that turns the wrong way, or goes round more than once.
func (g Polygon) checkConvex(normal, center camera.Vec3, tolerance float64) error {
	const remedy = "list the vertices in order round the outline, or split it into convex parts"
	var winding float64
	for i, a := range g.Vertices {
		next := (i + 1) % len(g.Vertices)
		b := g.Vertices[next]
		winding += edgeTerm(a.Sub(center), b.Sub(center), normal)
		if b.Sub(a).Length() <= tolerance {
			continue
		}
		inward := normal.Cross(b.Sub(a)).Unit()
		for j, v := range g.Vertices {
			if inward.Dot(v.Sub(a)) < -tolerance {
				return fmt.Errorf("it is not convex: vertices[%d] is outside the edge from vertices[%d] to vertices[%d]; %s",
					j, i, next, remedy)
			}
		}
	}
	if winding > 3*math.Pi {
		return errors.New("it is not convex: its outline goes round more than once; " + remedy)
	}
	return nil
}
