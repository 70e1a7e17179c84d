// Package analytic gives the exact ambient occlusion that spheres, boxes and convex polygons cast.
//
// Occlusion is the cosine-weighted share of the directions above a point's tangent plane that meet
// the shape, at any distance: 0 open, 1 covered. Normals must be unit vectors. Solids occlude a point
// inside them fully.
package analytic

import (
	"fmt"
	"math"

	"github.com/ssao/ssao/camera"
)

// Limits of a [Scene].
const (
	MaxShapes   = 100_000
	MaxVertices = 256 // of one polygon
	maxLength   = 1e9 // of any coordinate or size
)

// onSurface is the distance, relative to the coordinates involved, within which a point lies on a face.
const onSurface = 1e-13

// Shape is a [Sphere], a [Box] or a [Polygon].
type Shape interface {
	// Occlusion returns the occlusion at point p with normal n.
	Occlusion(p, n camera.Vec3) float64
	// Bounds returns a sphere that holds the shape.
	Bounds() Sphere
	validate() error
	entry() entry
}

func checkNumbers(key string, lowest float64, values ...float64) error {
	for _, v := range values {
		if v < 0 && lowest == 0 {
			return fmt.Errorf("%s holds %g, but cannot be negative", key, v)
		}
		if !(v >= lowest && v <= maxLength) {
			return fmt.Errorf("%s holds %g; the limit is ±%g", key, v, maxLength)
		}
	}
	return nil
}

func clampUnit(v float64) float64 { return math.Min(math.Max(v, 0), 1) }
