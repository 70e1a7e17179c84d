package analytic

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/method/shapes/spheretree"
)

// skipError bounds the total occlusion of the groups that Visibility skips.
const skipError = 0.0005

// Scene is a set of valid shapes in a hierarchy of bounding spheres. It is safe for concurrent use.
type Scene struct {
	shapes []Shape
	tree   func() *spheretree.Tree // built on first use
}

// NewScene checks and arranges shapes, which the caller must not change afterwards. An error names
// the first bad one by its index.
func NewScene(shapes ...Shape) (*Scene, error) {
	if len(shapes) > MaxShapes {
		return nil, fmt.Errorf("occluders[%d]: there are %d shapes, and the limit is %d", MaxShapes, len(shapes), MaxShapes)
	}
	for i, shape := range shapes {
		switch shape.(type) {
		case Sphere, Box, Polygon:
		default:
			return nil, fmt.Errorf("occluders[%d] is a %T; pass a Sphere, Box or Polygon by value", i, shape)
		}
		if err := shape.validate(); err != nil {
			return nil, fmt.Errorf("occluders[%d] (%s): %w", i, shape.entry().Type, err)
		}
	}
	s := &Scene{shapes: slices.Clone(shapes)}
	s.tree = sync.OnceValue(s.newTree)
	return s, nil
}

func (s *Scene) newTree() *spheretree.Tree {
	bounds := make([]spheretree.Ball, len(s.shapes))
	for i, shape := range s.shapes {
		bounds[i] = spheretree.Ball(shape.Bounds())
	}
	return new(spheretree.New(bounds, func(i int) bool { _, ok := s.shapes[i].(Sphere); return ok }))
}

// Shapes returns the shapes in the order in which they were given.
func (s *Scene) Shapes() []Shape { return slices.Clone(s.shapes) }

// Visibility returns the product of the shapes' visibilities at point p with normal n: 1 open, 0 occluded.
//
// A shape or group that a sphere hides is dropped, and a shape fades out over the last quarter of its
// bounding sphere's width, so that the result has no jump. The 32 largest spheres can hide, where their
// angular radius is at least 4°. Groups too small or far to matter are skipped; together they occlude at most 0.0005.
func (s *Scene) Visibility(p, n camera.Vec3) float64 {
	if len(s.shapes) == 0 {
		return 1
	}
	tree, skipEach := s.tree(), skipError/float64(len(s.shapes))
	shadows := tree.Shadows(make([]spheretree.Shadow, 0, 8), spheretree.Ball{Center: p})
	visibility := 1.0
	tree.Walk(func(node *spheretree.Node) bool {
		toNode := node.Center.Sub(p)
		gap := max(toNode.Length()-node.Radius, 0)
		if n.Dot(toNode) < -node.Radius || node.Cover <= skipEach*float64(node.Count)*gap*gap {
			return false
		}
		weight := 1.0
		for i := range shadows {
			if shadows[i].MayHide(node) {
				depth, _ := shadows[i].Depth(&node.Ball)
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
