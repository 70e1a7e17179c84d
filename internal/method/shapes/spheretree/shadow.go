package spheretree

import (
	"math"

	"github.com/ssao/ssao/camera"
)

const (
	// MaxBlockers is how many of a scene's largest spheres hide other shapes. Every pair of a blocker
	// and a shape may need a test in every pixel.
	MaxBlockers = 32
	// FullSine is the sine of the angular radius from which a blocker hides in full; at half of it, it
	// hides nothing. What a smaller one could hide occludes less than FullSine².
	FullSine = 0.07
	// FadeStart is the shadow depth at which a shape starts to fade. Dropping it all at once, at depth 1,
	// would draw a contour in the mask.
	FadeStart = 0.5
)

// Blocker is a sphere that may hide other shapes.
type Blocker struct {
	Ball
	Shape int
}

// MayHide is false for the blocker itself, and for a larger ball that holds its centre: such a pair
// would otherwise fade each other out.
func (b *Blocker) MayHide(node *Node) bool {
	outranks := b.Radius > node.Radius || b.Radius == node.Radius && b.Shape < node.Shape
	return outranks || b.squaredDistance(&node.Ball) >= node.Radius*node.Radius
}

// Shadow is the space that a sphere hides from points within some distance of a viewpoint: inside the
// cone of its silhouette, and behind the silhouette's plane.
type Shadow struct {
	Blocker
	from         Ball
	axis         camera.Vec3
	narrow, wide cone
	plane        float64 // the distance along axis to the silhouette's plane
	planeSlack   float64 // how far the plane can move, for a point at the blocker's centre
	turn         float64 // how far the axis can turn, in radians
}

type cone struct{ sine, cosine float64 }

func newCone(radius, distance float64) cone {
	sine := min(max(radius, 0)/distance, 1)
	return cone{sine, math.Sqrt(1 - sine*sine)}
}

// Shadows appends the shadows of the blockers that are near enough to hide anything from a point in from.
func (t *Tree) Shadows(shadows []Shadow, from Ball) []Shadow {
	for _, b := range t.Blockers {
		if shadow, ok := b.Shadow(from); ok {
			shadows = append(shadows, shadow)
		}
	}
	return shadows
}

// Shadow returns what b hides from the points in from, and false if it is too far to hide anything there.
func (b *Blocker) Shadow(from Ball) (Shadow, bool) {
	axis := b.Center.Sub(from.Center)
	distance := max(axis.Length(), b.Radius*1e-9)
	if b.Radius <= FadeStart*FullSine*(distance-from.Radius) {
		return Shadow{}, false
	}
	s := Shadow{Blocker: *b, from: from, axis: axis.Scale(1 / distance), turn: 2}
	// Moving the viewpoint changes the cone by no more than growing or shrinking the blocker as much.
	s.narrow, s.wide = newCone(b.Radius-from.Radius, distance), newCone(b.Radius+from.Radius, distance)
	s.plane = distance - b.Radius*min(b.Radius/distance, 1)
	s.planeSlack = b.Radius
	if nearest := distance - from.Radius; nearest > 0 {
		s.turn = min(from.Radius/nearest, 2)
		s.planeSlack = b.Radius * min(b.Radius/distance*s.turn, 1)
	}
	return s, true
}

// Depth bounds how deep in the shadow other's centre lies, in units of its radius. From 1 on it is hidden,
// and up to −1 no part of it is.
func (s *Shadow) Depth(other *Ball) (least, most float64) {
	x, y, z := other.Center[0]-s.from.Center[0], other.Center[1]-s.from.Center[1], other.Center[2]-s.from.Center[2]
	along := x*s.axis[0] + y*s.axis[1] + z*s.axis[2]
	aside := math.Sqrt(math.Abs(x*x + y*y + z*z - along*along))
	most = s.wide.sine*along - s.wide.cosine*aside + s.from.Radius
	if s.wide.sine == 1 && s.from.Radius > 0 { // a viewpoint may be on any side of the blocker
		most = math.Inf(1)
	}
	if most <= FadeStart*other.Radius {
		return math.Inf(-1), most / other.Radius
	}
	least = s.narrow.sine*along - s.narrow.cosine*aside - s.from.Radius
	behind, slack := along-s.plane, s.planeSlack+s.turn*math.Sqrt(s.squaredDistance(other))
	least = min(min(least, behind-slack)/other.Radius, s.narrow.sine/FullSine)
	return least, min(min(most, behind+slack)/other.Radius, s.wide.sine/FullSine)
}

// Weight is how much a shape at the given shadow depth counts: 1 up to FadeStart, and 0 once hidden.
func Weight(depth float64) float64 {
	t := min(max((1-depth)/(1-FadeStart), 0), 1)
	return t * t * (3 - 2*t)
}
