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

// halfTurnPenalty is for normals with x and y negated, which nothing writes. On a shallow scene they
// fit reversed depth.
const halfTurnPenalty = 2

// constraints are what a search may not change.
type constraints struct {
	lens     *camera.Camera
	depth    DepthType
	rotation *camera.Mat4
	perRay   *bool
	// offset is in the units of the frame's depth. Nil leaves it to the search.
	offset *float64
	// notInverse rules out one depth type.
	notInverse bool
	// assumeLens holds the lens at the assumed field of view, in either projection.
	assumeLens bool
}

func (c constraints) allow(k kind) bool {
	depth := c.depth
	if depth == Radial && k.orthographic {
		depth = Planar
	}
	if depth == 0 && c.notInverse && k.depth == Inverse || c.lens == nil && c.offset != nil && *c.offset != 0 && k.orthographic {
		return false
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
	// lensPenalty is the part of it that is for a shift or a stretch, and offsetPenalty for an offset.
	lensPenalty, offsetPenalty float64
}

func cheapest(solutions []solution) solution {
	return slices.MinFunc(solutions, func(a, b solution) int { return cmp.Compare(a.cost, b.cost) })
}

// The most steps of a refinement: to polish what is close, to judge a start, and to converge.
const polishSteps, trialSteps, fullSteps = 3, 4, 6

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
	// sampler reads full, or a reduced copy of it.
	*sampler
	full   Frame
	effort effort
	known  Known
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

// roughPlane is the noise-to-signal ratio from which the patches show only one plane. Heavy bump maps gave
// up to 0.19 and the right lens; coarse smooth-shaded ground 0.34 or more, and a lens twice too wide.
const roughPlane = 0.25

// solve returns the best model within the constraints. A number that nothing holds drifts to wherever noise
// looks smallest, and takes the kind with it, so it is assumed instead.
func (f *fitter) solve(c constraints) solution {
	best := f.search(c)
	limit := roughPlane
	if best.free.spread && !best.orthographic {
		limit /= max(1, square(best.spread)) // a lens of over 90° is rare, and flattens most
	}
	rough := best.noiseToSignal(f.all) > limit
	if c.freedom().spread && (rough || !f.decidesLens(best)) {
		c.assumeLens = true
		best = f.search(c)
		rough = rough || best.noiseToSignal(f.all) > roughPlane
	}
	stretched := f.known.Offset == Likely
	if best.free.offset && !stretched && (rough || !f.decidesOffset(best)) {
		c.offset, c.assumeLens = new(0.0), c.assumeLens && rough
		return f.solve(c)
	}
	usual := f.known.AssumedDepth
	if rough && c.depth == 0 && !stretched {
		usual, best.assumed.Depth = cmp.Or(usual, Planar), true
	}
	if best.assumed.Depth && usual != 0 && usual != best.depth {
		c.depth, c.assumeLens = usual, c.assumeLens && rough
		best = f.solve(c)
		best.assumed.Depth = true
		return best
	}
	best.assumed.Lens = c.assumeLens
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
			if k.orthographic && f.known.Offset == Likely {
				s.priorPenalty -= likelyOffsetPenalty // its free width would stand in for the offset
			}
			s.refine(f.few, s.free, trialSteps)
			contenders = append(contenders, s)
		}
	}
	plain := len(contenders)
	if c.offset == nil {
		contenders = append(contenders, f.withOffsets(contenders)...)
	}
	if c.freedom().spread {
		contenders = append(contenders, f.unusualLenses(contenders[:plain], cheapest(contenders).cost)...)
	}
	if c.perRay == nil {
		// No renderer turns world normals with the ray, and the freedom would soak up other errors.
		contenders = slices.DeleteFunc(contenders, func(s solution) bool { return s.perRay && !nearAxisFlip(s.rotation) })
	}
	// So many go on to more patches, if they are within so many margins of the best.
	const finalists, within, morePatches = 4, 3, 7
	for i, s := range contenders {
		contenders[i].priorPenalty += halfTurnPenalty * float64(oneIf(separation(s.rotation, diagonal(-1, -1, 1)) < outlier))
	}
	margin := rank(contenders, f.few)
	count := 1
	for count < min(finalists, len(contenders)) && contenders[count].cost < contenders[0].cost+within*margin {
		count++
	}
	contenders = contenders[:count]
	patches := thin(f.all, morePatches*len(f.few))
	for i := range contenders {
		contenders[i].refine(patches, contenders[i].free, fullSteps)
		if c.assumeLens {
			// With so little to go on, fitting better than the noise allows is luck.
			contenders[i].cost = max(contenders[i].cost, noiseCost(patches))
		}
	}
	margin = rank(contenders, patches)
	best := contenders[0]
	for _, rival := range contenders[1:] {
		if rival.depth != best.depth && (rival.offset == 0) == (best.offset == 0) && rival.cost < best.cost+margin/2 {
			best.assumed.Depth = true
		}
	}
	best.measure(patches)
	best = best.plainIfAsGood(patches, margin).withoutNeedlessOffset(patches, margin)
	if len(patches) < len(f.all) {
		best.refine(f.all, best.free, polishSteps-1)
	}
	return best
}

// spreadLadder is in typical slopes. Its rungs are a factor of 3 apart, which refinement bridges.
var spreadLadder = []float64{0.2, 0.6, 1.8, 5}

// start returns the best of a coarse ladder of lenses, each with its own best rotation.
func (f *fitter) start(k kind, c constraints) trial {
	t := trial{optics: optics{kind: k, spread: f.assumedSpread(), stretch: 1}}
	if c.lens != nil {
		t.optics = f.opticsOf(*c.lens, k)
	}
	if c.offset != nil {
		t.offset = *c.offset / f.medianDepth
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
		for _, rung := range spreadLadder {
			t.setSpread(f.slope * rung / math.Abs(1+t.offset))
			if try(); t.cost < best.cost {
				best = t
			}
		}
	}
	return best
}

// decidesLens reports whether the patches hold the spread in place. One plane fits under any lens, and
// so do a floor and a wall seen square on.
func (f *fitter) decidesLens(s solution) bool {
	rest := s.free
	rest.spread = false
	return !s.isEdgeOn(f.few) && f.decides(s, rest, func(o *optics, by float64) {
		if o.spread *= by; rest.offset {
			o.offset = (1+o.offset)/by - 1 // which keeps the relief
		}
	})
}

// decides reports whether a number fits worse both when it is clearly larger and when it is clearly
// smaller, however the rest adapts.
func (f *fitter) decides(s solution, rest freedom, scale func(o *optics, by float64)) bool {
	const clearly = 1.35
	patches := thin(f.all, 2*len(f.few))
	s.measure(patches)
	var rises [2]float64
	for i, by := range [2]float64{clearly, 1 / clearly} {
		other := s.trial
		scale(&other.optics, by)
		other.refine(patches, rest, fullSteps-1)
		rises[i] = other.cost - s.cost
	}
	return min(rises[0], rises[1]) > 0 && rises[0]+rises[1] > 2*noiseMargin(patches)
}
