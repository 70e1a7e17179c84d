// Package shapetest draws random analytic shapes for tests.
package shapetest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/ssao/analytic"
)

// Source is a seeded stream of geometry.
type Source struct{ *rand.Rand }

// New returns the stream for a seed.
func New(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 1))} }

// Between returns a number from low to high.
func (s Source) Between(low, high float64) float64 { return low + (high-low)*s.Float64() }

// Within returns a point in the box between two corners.
func (s Source) Within(low, high camera.Vec3) camera.Vec3 {
	return camera.Vec3{s.Between(low[0], high[0]), s.Between(low[1], high[1]), s.Between(low[2], high[2])}
}

// Point returns a point within reach of the origin along each axis.
func (s Source) Point(reach float64) camera.Vec3 {
	return s.Within(camera.Vec3{-reach, -reach, -reach}, camera.Vec3{reach, reach, reach})
}

// Direction returns a unit vector.
func (s Source) Direction() camera.Vec3 {
	return camera.Vec3{s.NormFloat64(), s.NormFloat64(), s.NormFloat64()}.Unit()
}

// Shape returns a sphere, a box or a polygon, as kind counts on, with a radius of about size.
func (s Source) Shape(kind int, center camera.Vec3, size float64) analytic.Shape {
	switch kind % 3 {
	case 0:
		return analytic.Sphere{Center: center, Radius: size * s.Between(0.4, 1)}
	case 1:
		sides := s.Within(camera.Vec3{0.1, 0.1, 0.1}, camera.Vec3{2, 2, 2})
		return analytic.Box{Center: center, Size: sides.Scale(size), RotationDeg: s.Point(180)}
	}
	u, v := s.Direction().Scale(1.5*size), s.Direction().Scale(size)
	angles := make([]float64, 3+s.IntN(4))
	for i := range angles {
		angles[i] = s.Between(0, 2*math.Pi)
	}
	slices.Sort(angles)
	var g analytic.Polygon
	for _, angle := range angles {
		g.Vertices = append(g.Vertices, center.Add(u.Scale(math.Cos(angle))).Add(v.Scale(math.Sin(angle))))
	}
	return g
}
