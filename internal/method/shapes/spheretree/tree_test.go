package spheretree_test

import (
	"math"
	"testing"

	"github.com/ssao/ssao/internal/method/shapes/shapetest"
	"github.com/ssao/ssao/internal/method/shapes/spheretree"
	"github.com/ssao/ssao/ssao/analytic"
)

func TestGroupsHoldTheirHalves(t *testing.T) {
	random, balls := shapetest.New(1), make([]spheretree.Ball, 101)
	for i := range balls {
		balls[i] = spheretree.Ball{Center: random.Point(5), Radius: random.Float64()}
	}
	tree, seen := spheretree.New(balls, func(i int) bool { return i%2 == 0 }), map[int]bool{}
	for i, node := range tree.Nodes {
		if node.Count == 1 {
			seen[node.Shape] = true
			continue
		}
		halves := tree.Halves(i)
		a, b := tree.Nodes[halves[0]], tree.Nodes[halves[1]]
		if a.Count+b.Count != node.Count || math.Abs(a.Cover+b.Cover-node.Cover) > 1e-9 {
			t.Errorf("node %d is not the sum of its halves", i)
		}
		for _, inner := range tree.Nodes[i+1 : i+2*node.Count-1] {
			if inner.Count == 1 && inner.Center.Sub(node.Center).Length()+inner.Radius > node.Radius+1e-9 {
				t.Errorf("shape %d sticks out of node %d", inner.Shape, i)
			}
		}
	}
	if len(seen) != len(balls) || len(tree.Blockers) != spheretree.MaxBlockers {
		t.Errorf("the tree has %d shapes and %d blockers", len(seen), len(tree.Blockers))
	}
}

func TestShadowDepthIsBoundedAndAgreesWithHides(t *testing.T) {
	random, hidden := shapetest.New(2), 0
	for range 50_000 {
		blocker := spheretree.Blocker{Ball: spheretree.Ball{Center: random.Point(2), Radius: random.Between(0.1, 1.5)}}
		other := spheretree.Ball{Center: blocker.Center.Scale(random.Between(0.5, 4)).Add(random.Point(1)), Radius: random.Between(0.05, 1)}
		region := spheretree.Ball{Radius: random.Between(0, 0.8)}
		p := random.Direction().Scale(region.Radius * random.Float64())
		exact, casts := blocker.Shadow(spheretree.Ball{Center: p})
		if !casts || blocker.Center.Sub(p).Length() < blocker.Radius {
			continue
		}
		_, depth := exact.Depth(&other)
		bounded, _ := blocker.Shadow(region)
		weight := spheretree.Weight(depth)
		if least, most := bounded.Depth(&other); weight > spheretree.Weight(least)+1e-9 || weight < spheretree.Weight(most)-1e-9 {
			t.Fatalf("from %v, %v is at depth %g behind %v, outside %g to %g", p, other, depth, blocker, least, most)
		}
		large := blocker.Radius >= spheretree.FullSine*blocker.Center.Sub(p).Length()
		if hides := analytic.Sphere(blocker.Ball).Hides(analytic.Sphere(other), p); (depth >= 1) != (hides && large) {
			t.Fatalf("from %v, %v is at depth %g behind %v, but Hides is %t", p, other, depth, blocker, hides)
		}
		if depth >= 1 {
			hidden++
		}
	}
	if hidden < 1000 {
		t.Errorf("only %d spheres were hidden", hidden)
	}
}
