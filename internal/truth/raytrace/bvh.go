package raytrace

import (
	"math"
	"slices"

	"github.com/ssao/ssao/internal/geom"
)

// bvh is a bounding volume hierarchy, split by the surface area heuristic. Node 0 is its root.
type bvh struct {
	nodes  []node
	shapes []shape
}

// node holds shapes[first:first+count] or, if count is 0, the nodes first and first+1.
type node struct {
	bounds
	first, count int32
}

type bounds struct{ low, high geom.Vec32 }

const (
	leafShapes = 2
	splitBins  = 12
	maxDepth   = 60 // bounds the traversal stack
)

var noBounds = bounds{
	low:  geom.V[float32](math.MaxFloat32, math.MaxFloat32, math.MaxFloat32),
	high: geom.V[float32](-math.MaxFloat32, -math.MaxFloat32, -math.MaxFloat32),
}

func (b bounds) join(c bounds) bounds { return bounds{b.low.Min(c.low), b.high.Max(c.high)} }
func (b bounds) center() geom.Vec32   { return b.low.Add(b.high).Scale(0.5) }

func (b bounds) area() float32 {
	d := b.high.Sub(b.low)
	return d.X*d.Y + d.Y*d.Z + d.Z*d.X
}

func (s *shape) bounds() bounds {
	if s.radius > 0 {
		reach := geom.V(s.radius, s.radius, s.radius)
		return bounds{s.a.Sub(reach), s.a.Add(reach)}
	}
	return bounds{s.a.Min(s.b).Min(s.c), s.a.Max(s.b).Max(s.c)}
}

type boundedShape struct {
	bounds
	index int32
}

func newBVH(shapes []shape) *bvh {
	t := &bvh{}
	if len(shapes) == 0 {
		return t
	}
	items := make([]boundedShape, len(shapes))
	for i := range shapes {
		items[i] = boundedShape{shapes[i].bounds(), int32(i)}
	}
	t.nodes = slices.Grow([]node{{}}, 2*len(shapes))
	t.grow(0, items, 0, 0)
	t.shapes = make([]shape, len(shapes))
	for i, item := range items {
		t.shapes[i] = shapes[item.index]
	}
	return t
}

// grow makes node at the root of a tree over items, which start at index first.
func (t *bvh) grow(at int, items []boundedShape, first, depth int) {
	all, centers := noBounds, noBounds
	for _, item := range items {
		c := item.center()
		all, centers = all.join(item.bounds), centers.join(bounds{c, c})
	}
	if len(items) <= leafShapes || depth == maxDepth {
		t.nodes[at] = node{all, int32(first), int32(len(items))}
		return
	}
	left, children := partition(items, centers), len(t.nodes)
	t.nodes = append(t.nodes, node{}, node{})
	t.nodes[at] = node{all, int32(children), 0}
	t.grow(children, items[:left], first, depth+1)
	t.grow(children+1, items[left:], first+left, depth+1)
}

// split sends the shapes whose centres fall in the first few bins along an axis to the left.
type split struct {
	axis, leftBins int
	start, scale   float32
}

func (s split) bin(b bounds) int {
	return min(int((b.center().Axis(s.axis)-s.start)*s.scale), splitBins-1)
}

// partition reorders items about their cheapest split, and returns how many went left.
func partition(items []boundedShape, centers bounds) int {
	best, bestCost := split{}, float32(math.MaxFloat32)
	for axis := range 3 {
		extent := centers.high.Axis(axis) - centers.low.Axis(axis)
		if !(extent > 1e-30) {
			continue
		}
		trial := split{axis: axis, start: centers.low.Axis(axis), scale: splitBins / extent}
		if cost := trial.choose(items); cost < bestCost {
			best, bestCost = trial, cost
		}
	}
	if best.leftBins == 0 {
		return len(items) / 2
	}
	left := 0
	for i, item := range items {
		if best.bin(item.bounds) < best.leftBins {
			items[i], items[left] = items[left], item
			left++
		}
	}
	return left
}

// choose sets leftBins to the cheapest choice, and returns its cost.
func (s *split) choose(items []boundedShape) float32 {
	var (
		boxes     [splitBins]bounds
		counts    [splitBins]int
		rightCost [splitBins]float32
	)
	for i := range boxes {
		boxes[i] = noBounds
	}
	for _, item := range items {
		i := s.bin(item.bounds)
		boxes[i] = boxes[i].join(item.bounds)
		counts[i]++
	}
	box, count := noBounds, 0
	for i := splitBins - 1; i > 0; i-- {
		box, count = box.join(boxes[i]), count+counts[i]
		rightCost[i] = box.area() * float32(count)
	}
	best := float32(math.MaxFloat32)
	box, count = noBounds, 0
	for i := 1; i < splitBins; i++ {
		box, count = box.join(boxes[i-1]), count+counts[i-1]
		if cost := box.area()*float32(count) + rightCost[i]; count < len(items) && cost < best {
			best, s.leftBins = cost, i
		}
	}
	return best
}
