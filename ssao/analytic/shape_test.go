package analytic_test

import (
	"math"
	"testing"

	"github.com/ssao/ssao/internal/method/shapes/shapetest"
	"github.com/ssao/ssao/ssao/analytic"
)

func rounds(n uint64) uint64 {
	if testing.Short() {
		return n / 10
	}
	return n
}

func TestShapesMatchRayCasting(t *testing.T) {
	for seed := range rounds(450) {
		random := shapetest.New(seed)
		shape, p, n := random.Shape(int(seed), random.Point(1), random.Between(0.3, 2.5)), random.Point(2), random.Direction()
		if got, want := shape.Occlusion(p, n), castOcclusion(p, n, 6000, shape); !(math.Abs(got-want) < 0.004) {
			t.Errorf("seed %d: %+v occludes %v with normal %v by %g, and rays give %g", seed, shape, p, n, got, want)
		}
	}
}

func TestKnownOcclusions(t *testing.T) {
	const far = 1e7
	cube := analytic.Box{Center: vec{0, 0, 1}, Size: vec{2, 2, 2}}
	// A cube's face, from its centre.
	face := 4 / math.Pi / math.Sqrt2 * math.Atan(1/math.Sqrt2)
	for name, c := range map[string]struct {
		shape analytic.Shape
		p, n  vec
		want  float64
	}{
		"sphere overhead":         {analytic.Sphere{Center: vec{0, 0, 2}, Radius: 1}, vec{}, up, 0.25},
		"sphere on the horizon":   {analytic.Sphere{Center: vec{2, 0, 0}, Radius: 1}, vec{}, up, (math.Pi/6 - math.Sqrt(3)/4) / math.Pi},
		"on top of a sphere":      {analytic.Sphere{Radius: 1}, up, up, 0},
		"touching a sphere":       {analytic.Sphere{Center: up, Radius: 1}, vec{}, up, 1},
		"at a sphere's centre":    {analytic.Sphere{Radius: 1}, vec{}, up, 1},
		"at a sphere of no size":  {analytic.Sphere{}, vec{}, up, 0},
		"under a cube":            {cube, vec{0, 0, -1}, up, face},
		"inside a box":            {cube, vec{0.5, 0, 1}, up, 1},
		"on top of a box":         {cube, vec{0.5, 0, 2}, vec{0.6, 0, 0.8}, 0},
		"on the floor under it":   {cube, vec{0.5, 0, 0}, up, 1},
		"at the foot of its wall": {cube, vec{1, 0, 0}, up, 0.5},
		"on its top corner":       {cube, vec{1, 1, 2}, up, 0},
		"an endless wall":         {analytic.Box{Center: vec{2, 0, 0}, Size: vec{1, far, far}}, vec{}, up, 0.5},
		"a quad overhead":         {analytic.Quad(vec{-1, -1, 1}, vec{1, -1, 1}, vec{1, 1, 1}, vec{-1, 1, 1}), vec{}, up, face},
		"an octant":               {analytic.Triangle(vec{1, 0, 0}, vec{0, 1, 0}, up), vec{}, up, 0.25},
		"on a triangle":           {analytic.Triangle(vec{-1, -1, 0}, vec{1, -1, 0}, vec{0, 1, 0}), vec{}, vec{0.6, 0, 0.8}, 0},
		"a polygon of nothing":    {analytic.Polygon{}, vec{}, up, 0},
	} {
		if got := c.shape.Occlusion(c.p, c.n); !(math.Abs(got-c.want) < 1e-6) {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

// Whole coordinates put points on faces, edges, corners and planes, and the horizon through vertices.
func TestDegeneratePlacesGiveAShare(t *testing.T) {
	shapes := []analytic.Shape{
		analytic.Sphere{Radius: 1}, analytic.Box{Size: vec{2, 2, 2}}, analytic.Box{Size: vec{2, 2, 0}}, analytic.Box{},
		analytic.Box{Size: vec{2, 4, 2}, RotationDeg: vec{90, 0, 180}},
		analytic.Quad(vec{-1, -1, 0}, vec{1, -1, 0}, vec{1, 1, 0}, vec{-1, 1, 0}),
		analytic.Quad(vec{1, 0, 0}, vec{1, 0, 0}, vec{0, 1, 0}, up),
	}
	lattice := func(i, side int) vec {
		return vec{float64(i%side - side/2), float64(i/side%side - side/2), float64(i/side/side - side/2)}
	}
	for _, shape := range shapes {
		for i := range 125 * 27 {
			if p, n := lattice(i%125, 5), lattice(i/125, 3).Unit(); n != (vec{}) {
				if got := shape.Occlusion(p, n); !(got >= 0 && got <= 1) {
					t.Fatalf("%+v occludes %v with normal %v by %g", shape, p, n, got)
				}
			}
		}
	}
}

func TestHidesAgreesWithRayCasting(t *testing.T) {
	var hidden, missed uint64
	for seed := range rounds(4000) {
		random := shapetest.New(seed)
		p, blocker := random.Point(0.5), analytic.Sphere{Center: random.Point(3), Radius: random.Between(0.2, 2)}
		other := analytic.Sphere{Center: blocker.Center.Scale(random.Between(-1, 4)).Add(random.Point(1)), Radius: random.Between(0.05, 1.5)}
		toOther := other.Center.Sub(p)
		sine, shows := other.Radius/toOther.Length(), false
		rays := spiral(toOther.Unit(), min(sine, 1), 200)
		for i := range 60 { // its outline
			side := rays[len(rays)-1-i]
			side = side.Sub(toOther.Unit().Scale(side.Dot(toOther.Unit()))).Unit()
			rays = append(rays, toOther.Unit().Scale(math.Sqrt(1-sine*sine)).Add(side.Scale(sine*(1-1e-9))).Unit())
		}
		for _, d := range rays {
			shows = shows || sphereEntry(other, p, d) < sphereEntry(blocker, p, d)
		}
		apart := other.Center.Sub(blocker.Center).Length() > other.Radius+blocker.Radius && blocker.Center.Sub(p).Length() > blocker.Radius
		switch hides := blocker.Hides(other, p); {
		case hides && shows:
			t.Fatalf("seed %d: %v is said to hide %v from %v, but a ray meets it first", seed, blocker, other, p)
		case hides:
			hidden++
		case !shows && apart:
			missed++
		}
	}
	if hidden < rounds(400) || missed > hidden/100 {
		t.Errorf("%d spheres were found hidden, and %d hidden ones were missed", hidden, missed)
	}
}
