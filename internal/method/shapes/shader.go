package shapes

import (
	"context"
	"math"
	"math/bits"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/shapes/spheretree"
)

// Costs, in units of about a nanosecond. They steer only how far patches are divided, and are the
// same on every CPU so that the result is too.
const (
	sphereWork  = 4 // for one vector of points
	fadeWork    = 5
	edgeWork    = 10
	boxWork     = 50
	measureWork = 6
	regroupWork = 100
	surveyWork  = 40 // for one item
	patchWork   = 600
)

const (
	parts      = 4
	maxDepth   = 10
	maxWaiting = 64 // keeps a kernel call short
)

// Shader shades points with a scene. Each goroutine needs its own.
type Shader struct {
	scene     *Scene
	path      cpu.Path
	tolerance float64
	skipEach  float64 // what one skipped shape may occlude
	probes    probes
	waiting   []kernel.Spheres
	levels    [maxDepth + 1]level
}

// level is the scratch space of one depth of division.
type level struct {
	survey
	groups regrouping
}

// NewShader returns a shader whose result is within tolerance of evaluating every shape at every point.
func (s *Scene) NewShader(tolerance float64, path cpu.Path) *Shader {
	return &Shader{scene: s, path: path, tolerance: tolerance, skipEach: skipShare * tolerance / float64(len(s.flats))}
}

// Shade multiplies the scene's visibility into points. It is quickest when each quarter of them, and
// each quarter of those, is close together. It stops early when ctx is done.
func (s *Shader) Shade(ctx context.Context, points []kernel.Points) {
	if len(points) > 0 && len(s.scene.Nodes) > 0 {
		root := item{blockers: 1<<len(s.scene.Blockers) - 1}
		s.shade(ctx, points, []item{root}, (1-skipShare)*s.tolerance, 0)
	}
}

func (s *Shader) shade(ctx context.Context, points []kernel.Points, items []item, budget float64, depth int) {
	if len(items) == 0 || ctx.Err() != nil {
		return
	}
	v, bounds := &s.levels[depth].survey, measureExtent(points, s.path)
	v.start(s, measurePatch(points, &bounds, s.path), items)
	taken, spent := v.affordable(budget)
	divide := depth < maxDepth && v.worthDividing(taken, len(points))
	if divide { // the parts get more for the budget, since their errors are smaller
		taken, spent = v.affordable(budget * min(0.5, 4/math.Sqrt(float64(len(points)))))
	}
	rest := s.applyTrend(points, v, taken)
	switch {
	case !divide:
		s.applyExactly(points, rest)
	case len(rest)*surveyWork*parts > len(points)*regroupWork:
		groups := &s.levels[depth].groups
		for _, part := range groups.divide(points, &bounds, v.nearness/v.size) {
			s.shade(ctx, part, rest, budget-spent, depth+1)
		}
		groups.merge(points)
	default:
		for size := (len(points) + parts - 1) / parts; len(points) > 0; points = points[min(size, len(points)):] {
			s.shade(ctx, points[:min(size, len(points))], rest, budget-spent, depth+1)
		}
	}
}

// worthDividing weighs evaluating the classes from first on at every point against surveying the parts.
func (v *survey) worthDividing(first uint8, vectors int) bool {
	var work, left int
	for _, t := range v.byClass[first:] {
		work += t.work
	}
	for _, it := range v.items {
		if it.class+2 >= first {
			left++
		}
	}
	return vectors > 1 && v.Radius+v.tilt > 0 && vectors*work > 2*(parts*(patchWork+left*surveyWork)+vectors*measureWork)
}

// applyTrend applies the items of the first so many classes, and returns the others.
func (s *Shader) applyTrend(points []kernel.Points, v *survey, taken uint8) []item {
	var probes []kernel.Points
	rest := v.items[:0]
	for _, it := range v.items {
		if it.class >= taken {
			rest = append(rest, it)
			continue
		}
		if probes == nil {
			probes = s.probes.start(&v.patch)
		}
		s.apply(probes, int(it.node), it.blockers)
	}
	if probes != nil {
		s.flush(probes)
		trend := s.probes.trend(&v.patch)
		trend.Points = points
		trend.Run(s.path)
	}
	return rest
}

func (s *Shader) applyExactly(points []kernel.Points, items []item) {
	for _, it := range items {
		first := int(it.node)
		for i := first; i < first+2*s.scene.Nodes[first].Count-1; i++ {
			if s.scene.Nodes[i].Count == 1 {
				s.apply(points, i, it.blockers)
			}
		}
	}
	s.flush(points)
}

// apply runs the kernel of a shape, or of a group as one lump. Spheres in plain view wait for flush.
func (s *Shader) apply(points []kernel.Points, index int, blockers uint32) {
	node := &s.scene.Nodes[index]
	f := s.scene.flatOf(node)
	if f == nil && blockers == 0 {
		if s.waiting = append(s.waiting, s.scene.lumps[index].Spheres); len(s.waiting) == maxWaiting {
			s.flush(points)
		}
		return
	}
	for ; blockers != 0; blockers &= blockers - 1 {
		b := &s.scene.Blockers[bits.TrailingZeros32(blockers)]
		k := kernel.FadeBehind{
			Points: points, Blocker: kernel.Narrow(b.Center), BlockerRadius: float32(b.Radius),
			Center: kernel.Narrow(node.Center), Radius: float32(node.Radius),
			FullSine: spheretree.FullSine, FadeStart: spheretree.FadeStart,
		}
		k.Run(s.path)
	}
	switch {
	case f == nil:
		k := kernel.ShadeSpheres{Points: points, Spheres: []kernel.Spheres{s.scene.lumps[index].Spheres}}
		k.Run(s.path)
	case f.edges == nil:
		k := kernel.ShadeBox{Points: points, Placement: f.placement, Half: kernel.Narrow(f.half)}
		k.Run(s.path)
	default:
		k := kernel.ShadePolygon{Points: points, Placement: f.placement, Edges: f.edges}
		k.Run(s.path)
	}
}

func (s *Shader) flush(points []kernel.Points) {
	if len(s.waiting) > 0 {
		k := kernel.ShadeSpheres{Points: points, Spheres: s.waiting}
		k.Run(s.path)
		s.waiting = s.waiting[:0]
	}
}

// flatOf is nil for a sphere or a group.
func (s *Scene) flatOf(node *spheretree.Node) *flat {
	if node.Count > 1 {
		return nil
	}
	return s.flats[node.Shape]
}

// workOf is the cost of applying a node exactly to one vector.
func (s *Scene) workOf(node *spheretree.Node, blockers uint32) int {
	work := fadeWork * bits.OnesCount32(blockers)
	switch f := s.flatOf(node); {
	case f == nil:
		return work + sphereWork*node.Count
	case f.edges == nil:
		return work + boxWork
	default:
		return work + edgeWork*len(f.edges)
	}
}
