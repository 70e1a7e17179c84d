// Package shapes shades many points with many analytic shapes, within a stated error.
//
// Points are taken a patch at a time. The shapes that vary little across a patch are evaluated at a
// few probes and applied as one linear trend; the others pass to the patch's parts, and those left at
// the end are evaluated at every point. Each approximation spends part of an error budget.
package shapes

import (
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/shapes/spheretree"
	"github.com/ssao/ssao/ssao/analytic"
)

// Scene is a set of shapes, ready for the kernels.
type Scene struct {
	spheretree.Tree
	// flats has an entry for each shape, which is nil for a sphere.
	flats []*flat
	// lumps has an entry for each node.
	lumps []lump
}

// flat is a box or a polygon, and the box that holds it.
type flat struct {
	center, half camera.Vec3
	axes         [3]camera.Vec3
	faces        camera.Vec3 // its area across each axis, over π
	area         float64     // the most that it shows from any side, over π
	radius       float64
	placement    kernel.Placement
	edges        []kernel.PolygonEdge // nil for a box
}

// lump is how a group of spheres looks from afar: like several equal spheres in one place.
type lump struct {
	kernel.Spheres
	center camera.Vec3
	// spread is the root mean square distance of the spheres' surfaces from center, weighted by their
	// area, and infinite if the group holds another kind of shape.
	spread float64
}

// NewScene prepares shapes for points that are measured from origin, which keeps float32 precise
// far from the world's own.
func NewScene(shapes []analytic.Shape, origin camera.Vec3) *Scene {
	s := &Scene{flats: make([]*flat, len(shapes))}
	bounds := make([]spheretree.Ball, len(shapes))
	for i, shape := range shapes {
		bounds[i] = spheretree.Ball(shape.Bounds())
		bounds[i].Center = bounds[i].Center.Sub(origin)
		switch shape := shape.(type) {
		case analytic.Box:
			s.flats[i] = newBox(shape, origin)
		case analytic.Polygon:
			s.flats[i] = newPolygon(shape, origin)
		}
	}
	s.Tree = spheretree.New(bounds, func(i int) bool { return s.flats[i] == nil })
	s.lumps = make([]lump, len(s.Nodes))
	for i := len(s.Nodes) - 1; i >= 0; i-- {
		l, count := s.newLump(i), float64(s.Nodes[i].Count)
		l.Spheres = kernel.Spheres{Center: kernel.Narrow(l.center), Radius: float32(math.Sqrt(s.Nodes[i].Cover / count)), Count: float32(count)}
		s.lumps[i] = l
	}
	return s
}

func (s *Scene) newLump(i int) lump {
	node := &s.Nodes[i]
	if node.Count == 1 {
		if s.flats[node.Shape] != nil {
			return lump{center: node.Center, spread: math.Inf(1)}
		}
		return lump{center: node.Center, spread: node.Radius}
	}
	var l lump
	var variance float64
	halves := s.Halves(i)
	share := func(half int) float64 { return s.Nodes[half].Cover / max(node.Cover, math.SmallestNonzeroFloat64) }
	for _, half := range halves {
		l.center = l.center.Add(s.lumps[half].center.Scale(share(half)))
	}
	for _, half := range halves {
		if share(half) > 0 {
			apart := s.lumps[half].center.Sub(l.center)
			variance += share(half) * (apart.Dot(apart) + s.lumps[half].spread*s.lumps[half].spread)
		}
	}
	l.spread = math.Sqrt(variance)
	return l
}

func newBox(b analytic.Box, origin camera.Vec3) *flat {
	f := &flat{center: b.Center.Sub(origin), half: b.Size.Scale(0.5), axes: b.Axes()}
	f.faces = camera.Vec3{b.Size[1] * b.Size[2], b.Size[2] * b.Size[0], b.Size[0] * b.Size[1]}.Scale(1 / math.Pi)
	f.area = f.faces.Length()
	f.place()
	return f
}

func newPolygon(g analytic.Polygon, origin camera.Vec3) *flat {
	center, normal := g.Bounds().Center, g.Normal()
	var longest camera.Vec3
	for i, v := range g.Vertices {
		if edge := g.Vertices[(i+1)%len(g.Vertices)].Sub(v); edge.Length() > longest.Length() {
			longest = edge
		}
	}
	across := normal.Cross(longest).Unit()
	f := &flat{center: center.Sub(origin), axes: [3]camera.Vec3{across.Cross(normal), across, normal}}
	flatten := func(v camera.Vec3) camera.Vec3 {
		return camera.Vec3{f.axes[0].Dot(v.Sub(center)), f.axes[1].Dot(v.Sub(center))}
	}
	a := flatten(g.Vertices[len(g.Vertices)-1])
	for _, v := range g.Vertices {
		b := flatten(v)
		if along := b.Sub(a).Unit(); along != (camera.Vec3{}) {
			f.edges = append(f.edges, kernel.PolygonEdge{X: float32(b[0]), Y: float32(b[1]), DX: float32(along[0]), DY: float32(along[1])})
		}
		f.half = camera.Vec3{max(f.half[0], math.Abs(b[0])), max(f.half[1], math.Abs(b[1]))}
		f.area += a.Cross(b)[2] / (2 * math.Pi)
		a = b
	}
	f.faces[2] = f.area
	f.place()
	return f
}

func (f *flat) place() {
	f.radius, f.placement.Origin = f.half.Length(), kernel.Narrow(f.center)
	for i, axis := range f.axes {
		f.placement.Axes[i] = kernel.Narrow(axis)
	}
}
