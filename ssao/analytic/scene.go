package analytic

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/spheretree"
)

// skipError bounds the total occlusion of the groups that Visibility skips.
const skipError = 0.0005

// Scene is a set of valid shapes in a hierarchy of bounding spheres. It is safe for concurrent use.
type Scene struct {
	shapes []Shape
	tree   spheretree.Tree
}

// NewScene checks and arranges shapes, which the caller must not change afterwards. An error names
// the first bad one by its index.
func NewScene(shapes ...Shape) (*Scene, error) {
	if len(shapes) > MaxShapes {
		return nil, fmt.Errorf("occluders[%d]: there are %d shapes, and the limit is %d", MaxShapes, len(shapes), MaxShapes)
	}
	bounds := make([]spheretree.Ball, len(shapes))
	for i, shape := range shapes {
		switch shape.(type) {
		case Sphere, Box, Polygon:
		default:
			return nil, fmt.Errorf("occluders[%d] is a %T; pass a Sphere, Box or Polygon by value", i, shape)
		}
		if err := shape.validate(); err != nil {
			return nil, fmt.Errorf("occluders[%d] (%s): %w", i, shape.entry().Type, err)
		}
		bounds[i] = spheretree.Ball(shape.Bounds())
	}
	isSphere := func(i int) bool { _, ok := shapes[i].(Sphere); return ok }
	return &Scene{slices.Clone(shapes), spheretree.New(bounds, isSphere)}, nil
}

// Shapes returns the shapes in the order in which they were given.
func (s *Scene) Shapes() []Shape { return slices.Clone(s.shapes) }

// Visibility returns the product of the shapes' visibilities at point p with normal n: 1 open, 0 occluded.
//
// A shape or group that a sphere hides is dropped, and a shape fades out over the last quarter of its
// bounding sphere's width, so that the result has no jump. The 64 largest spheres can hide, where their
// angular radius is at least 3°. Groups too small or far to matter are skipped; together they occlude at most 0.0005.
func (s *Scene) Visibility(p, n camera.Vec3) float64 {
	from := spheretree.Ball{Center: p}
	shadows := s.tree.Shadows(make([]spheretree.Shadow, 0, 8), from)
	visibility := 1.0
	s.tree.Walk(func(node *spheretree.Node) bool {
		if n.Dot(node.Center.Sub(p)) < -node.Radius || s.tree.Negligible(node, from, skipError) {
			return false
		}
		weight := 1.0
		for i := range shadows {
			if shadows[i].MayHide(node) {
				depth, _ := shadows[i].Depth(node.Ball)
				weight *= spheretree.Weight(depth)
			}
		}
		if node.Count == 1 && weight > 0 {
			visibility *= 1 - weight*s.shapes[node.Shape].Occlusion(p, n)
		}
		return weight > 0
	})
	return visibility
}

// String counts the shapes, as in "2 spheres, 1 box".
func (s *Scene) String() string {
	counts := map[string]int{}
	for _, shape := range s.shapes {
		counts[shape.entry().Type]++
	}
	var parts []string
	for _, name := range [][2]string{{"sphere", "spheres"}, {"box", "boxes"}, {"polygon", "polygons"}} {
		if n := counts[name[0]]; n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, name[min(n, 2)-1]))
		}
	}
	if parts == nil {
		return "no shapes"
	}
	return strings.Join(parts, ", ")
}
