// Package spheretree is a hierarchy of bounding spheres, and the rule by which a sphere hides what
// lies behind it.
package spheretree

import (
	"cmp"
	"slices"

	"github.com/ssao/ssao/camera"
)

// Ball is a solid sphere.
type Ball struct {
	Center camera.Vec3
	Radius float64
}

func (b *Ball) squaredDistance(other *Ball) float64 {
	x, y, z := other.Center[0]-b.Center[0], other.Center[1]-b.Center[1], other.Center[2]-b.Center[2]
	return x*x + y*y + z*z
}

// Node bounds one shape or a group of them.
type Node struct {
	Ball
	// Cover is the sum of the shapes' squared bounding radii. From a gap g away they occlude at most Cover/g².
	Cover float64
	// Count is the number of shapes. A group's nodes are itself and the 2·Count − 2 that follow it.
	Count int
	// Shape is the index of the shape, where Count is 1.
	Shape int
}

// Tree is the hierarchy.
type Tree struct {
	// Nodes are in depth-first order, the root first.
	Nodes []Node
	// Blockers are the spheres that may hide other shapes, largest first.
	Blockers []Blocker
}

// New arranges shapes with the given bounds. Those that isSphere picks fill their bounds, and so can hide others.
func New(bounds []Ball, isSphere func(shape int) bool) Tree {
	var t Tree
	leaves := make([]Node, len(bounds))
	for i, b := range bounds {
		leaves[i] = Node{Ball: b, Cover: b.Radius * b.Radius, Count: 1, Shape: i}
		if isSphere(i) && b.Radius > 0 {
			t.Blockers = append(t.Blockers, Blocker{b, i})
		}
	}
	slices.SortStableFunc(t.Blockers, func(a, b Blocker) int { return cmp.Compare(b.Radius, a.Radius) })
	t.Blockers = slices.Clone(t.Blockers[:min(len(t.Blockers), MaxBlockers)])
	if len(leaves) > 0 {
		t.Nodes = make([]Node, 0, 2*len(leaves)-1)
		t.add(leaves)
	}
	return t
}

// add appends a group, halved along its longest axis.
func (t *Tree) add(leaves []Node) {
	if len(leaves) == 1 {
		t.Nodes = append(t.Nodes, leaves[0])
		return
	}
	low, high := leaves[0].Center, leaves[0].Center
	for _, leaf := range leaves {
		for axis, c := range leaf.Center {
			low[axis], high[axis] = min(low[axis], c-leaf.Radius), max(high[axis], c+leaf.Radius)
		}
	}
	group := Node{Ball: Ball{Center: low.Add(high).Scale(0.5)}, Count: len(leaves)}
	for _, leaf := range leaves {
		group.Radius = max(group.Radius, leaf.Center.Sub(group.Center).Length()+leaf.Radius)
		group.Cover += leaf.Cover
	}
	t.Nodes = append(t.Nodes, group)

	size := high.Sub(low)
	axis := slices.Index(size[:], slices.Max(size[:]))
	slices.SortFunc(leaves, func(a, b Node) int {
		return cmp.Or(cmp.Compare(a.Center[axis], b.Center[axis]), cmp.Compare(a.Shape, b.Shape))
	})
	t.add(leaves[:len(leaves)/2])
	t.add(leaves[len(leaves)/2:])
}

// Walk visits the nodes from the root down, and passes over the inside of each group for which open is false.
func (t *Tree) Walk(open func(*Node) bool) {
	for i := 0; i < len(t.Nodes); {
		if node := &t.Nodes[i]; open(node) {
			i++
		} else {
			i += 2*node.Count - 1
		}
	}
}

// Halves returns the indices of the two nodes that make up group i.
func (t *Tree) Halves(i int) [2]int { return [2]int{i + 1, i + 2*t.Nodes[i+1].Count} }
