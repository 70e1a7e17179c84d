package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
)

// kinds lists every reading of the passes, with what it must gain over the commonest to be believed,
// in margins. Without perspective, radial depth is planar and every ray's frame is the view's.
var kinds = []struct {
	kind
	priorPenalty float64
}{
	{kind{depth: Planar}, 0},
	{kind{depth: Planar, orthographic: true}, 0.5},
	{kind{depth: Radial}, 0.7},
	{kind{depth: Inverse}, 1},
	{kind{depth: Radial, perRay: true}, 1.2},
	{kind{depth: Planar, perRay: true}, 1.5},
	{kind{depth: Inverse, orthographic: true}, 2},
	{kind{depth: Inverse, perRay: true}, 2.5},
}

// constraints are what a search may not change.
type constraints struct {
	lens     *camera.Camera
	depth    DepthType
	rotation *camera.Mat4
	perRay   *bool
	// assumeLens holds the lens at the assumed field of view, in either projection.
	assumeLens bool
}

func (c constraints) allow(k kind) bool {
	depth := c.depth
	if depth == Radial && k.orthographic {
		depth = Planar
	}
	if c.assumeLens && depth == 0 && k.orthographic && k.depth == Inverse {
		return false // too rare to guess, and on one plane it mimics the commonest kind
	}
	return (c.lens == nil || c.lens.Orthographic == k.orthographic) &&
		(depth == 0 || depth == k.depth) &&
		(c.perRay == nil || *c.perRay == k.perRay || k.orthographic)
}

func (c constraints) freedom() freedom {
	return freedom{rotation: c.rotation == nil, spread: c.lens == nil && !c.assumeLens}
}

// solution is the outcome of a search.
type solution struct {
	trial
	free    freedom
	assumed Parts
	// priorPenalty is what it must gain over the commonest model to be believed, in margins.
	priorPenalty float64
	// lensPenalty is the part of it that is for a shift or a stretch.
	lensPenalty float64
}

func cheapest(solutions []solution) solution {
	return slices.MinFunc(solutions, func(a, b solution) int { return cmp.Compare(a.cost, b.cost) })
}

// maxRecoverableCost is an excess of cost that no tuning makes up for: twice the error.
const maxRecoverableCost = 1.5

// rank sorts solutions by cost and priorPenalty, and returns the margin that it used.
func rank(solutions []solution, patches []patch) float64 {
	margin := cheapest(solutions).margin(patches)
	slices.SortStableFunc(solutions, func(a, b solution) int {
		return cmp.Compare(a.cost+a.priorPenalty*margin, b.cost+b.priorPenalty*margin)
	})
	return margin
}

// fitter searches one frame's models.
type fitter struct {
	*sampler
	known Known
	// all patches settle the numbers; few are enough to weed out the kinds.
	all, few []patch
}

// The terms of a margin, chosen so that the fit's tests on random scenes pick no wrong model.
const (
	sharedErrorMargin = 0.015 // what no number of patches averages out
	samplingMargin    = 8     // over the number of patches
	marginPerResidual = 0.25  // a fit that explains less must win by more,
	maxMarginResidual = 0.3   // up to this unexplained share
)

func noiseMargin(patches []patch) float64 {
	return sharedErrorMargin + samplingMargin/float64(max(len(patches), 1))
}

// margin is the least difference in cost that means something. Besides chance, it allows for errors
// that neighbours share, such as those of a coarse mesh, which no number of patches averages out.
func (t trial) margin(patches []patch) float64 {
	return noiseMargin(patches) + marginPerResidual*min(t.unexplained, maxMarginResidual)
}

// solve returns the best model within the constraints.
func (f *fitter) solve(c constraints) solution {
	best := f.search(c)
	if c.freedom().spread && !f.decidesLens(best) {
		// A lens that nothing holds drifts to wherever noise looks smallest, and takes the kind with it.
		c.assumeLens = true
		best = f.search(c)
		best.assumed.Lens = true
	}
	if best.free.rotation {
		f.settleRotation(&best)
	}
	return best
}

// search tries every allowed kind on a few patches, and the close contenders on all.
func (f *fitter) search(c constraints) solution {
	var contenders []solution
	for _, k := range kinds {
		if c.allow(k.kind) {
			s := solution{trial: f.start(k.kind, c), free: c.freedom(), priorPenalty: k.priorPenalty}
			s.refine(f.few, s.free, 4)
			contenders = append(contenders, s)
		}
	}
	if c.freedom().spread {
		contenders = append(contenders, f.unusualLenses(contenders)...)
	}
	if c.perRay == nil {
		// No renderer turns world normals with the ray, and the freedom would soak up other errors.
		contenders = slices.DeleteFunc(contenders, func(s solution) bool { return s.perRay && !nearAxisFlip(s.rotation) })
	}
	const finalists = 4
	margin := rank(contenders, f.few)
	count := 1
	for count < min(finalists, len(contenders)) && contenders[count].cost < contenders[0].cost+3*margin {
		count++
	}
	contenders = contenders[:count]
	patches := thin(f.all, 7*len(f.few))
	for i := range contenders {
		contenders[i].refine(patches, contenders[i].free, 6)
	}
	margin = rank(contenders, patches)
	best := contenders[0]
	for _, rival := range contenders[1:] {
		if rival.depth != best.depth && rival.cost < best.cost+margin/2 {
			best.assumed.Depth = true
		}
	}
	best = best.plainIfAsGood(patches, margin)
	if len(patches) < len(f.all) {
		best.refine(f.all, best.free, 2)
	}
	return best
}

// start returns the best of a coarse ladder of lenses, each with its own best rotation.
func (f *fitter) start(k kind, c constraints) trial {
	t := trial{optics: optics{kind: k, spread: f.assumedSpread(), stretch: 1}}
	if c.lens != nil {
		t.optics = f.opticsOf(*c.lens, k)
	}
	try := func() {
		if c.rotation != nil {
			t.rotation = *c.rotation
		} else {
			t.align(f.few)
		}
		t.measure(f.few)
	}
	try()
	best := t
	if c.freedom().spread {
		for _, rung := range []float64{0.2, 0.6, 1.8, 5} {
			t.setSpread(f.slope * rung)
			if try(); t.cost < best.cost {
				best = t
			}
		}
	}
	return best
}

// decidesLens reports whether a clearly wider and a clearly narrower lens both fit worse, however
// the rest adapts. One plane fits under any lens, and so do a floor and a wall seen square on.
func (f *fitter) decidesLens(s solution) bool {
	const factor = 1.35
	patches := thin(f.all, 2*len(f.few))
	if s.isEdgeOn(patches) {
		return false
	}
	s.measure(patches)
	free := s.free
	free.spread = false
	var rises [2]float64
	for i, change := range [2]float64{factor, 1 / factor} {
		other := s.trial
		other.spread *= change
		other.refine(patches, free, 5)
		rises[i] = other.cost - s.cost
	}
	return min(rises[0], rises[1]) > 0 && rises[0]+rises[1] > 2*noiseMargin(patches)
}

// settleRotation picks the handedness, and snaps to a known space that fits as well.
func (f *fitter) settleRotation(s *solution) {
	patches := thin(f.all, 2*len(f.few))
	own, other := s.trial, s.mirrored(patches)
	own.measure(patches)
	other.refine(patches, freedom{rotation: true}, 3)
	gap := other.cost - own.cost
	s.assumed.Space = math.Abs(gap) < own.margin(patches)
	if (s.assumed.Space && isMirrored(s.rotation)) || (!s.assumed.Space && gap < 0) {
		s.trial = other
		s.refine(f.all, s.free, 6)
	}
	fixed := s.free
	fixed.rotation = false
	for _, rotation := range f.knownRotations() {
		if !s.assumed.Space && separation(rotation, s.rotation) > 0.1 {
			continue
		}
		snapped := s.trial
		snapped.rotation = rotation
		if snapped.measure(patches); snapped.cost > own.cost+maxRecoverableCost && !fixed.spread {
			continue
		}
		if snapped.refine(f.all, fixed, 3); snapped.cost < s.cost+s.margin(f.all) {
			s.trial, s.free = snapped, fixed
			return
		}
	}
}

// knownRotations lists the spaces to snap to, the likeliest first.
func (f *fitter) knownRotations() []camera.Mat4 {
	var rotations []camera.Mat4
	if world, ok := f.known.worldRotation(); ok {
		rotations = append(rotations, world)
	}
	if f.known.Prior != nil {
		rotations = append(rotations, f.known.Prior.Space.ViewFromStored)
	}
	return append(rotations, axisFlips...)
}

// worldRotation is the rotation in the camera's pose, free of any scale.
func (k Known) worldRotation() (camera.Mat4, bool) {
	if k.ViewFromWorld == nil {
		return camera.Mat4{}, false
	}
	return nearestOrthogonal(*k.ViewFromWorld), true
}

func nearAxisFlip(rotation camera.Mat4) bool {
	return slices.ContainsFunc(axisFlips, func(flip camera.Mat4) bool { return separation(flip, rotation) < 0.2 })
}
