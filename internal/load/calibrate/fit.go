package calibrate

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/camera"
)

// effort is how much of a frame a fit reads.
type effort struct{ spots, patches int }

var (
	verifying = effort{spots: 768, patches: 192}
	fitting   = effort{spots: 2560, patches: 512}
	thorough  = effort{spots: 8192, patches: 2048}
)

const (
	// fewPatches is how many patches every kind of model is tried on.
	fewPatches = 96
	// minPatches is how many it takes to believe a lens or a depth type.
	minPatches = 16
	// disagreement is the residual, in degrees, that no bump map explains.
	disagreement = 25
	// agreement is the residual, in degrees, below which no other kind of model need be tried.
	agreement = 2
)

// Fit completes what is known from the pixels, and checks it against them.
func Fit(frame Frame, known Known) Result {
	if prior := known.Prior; prior != nil {
		// How a sequence is stored does not change along it.
		known.Packing = cmp.Or(known.Packing, prior.Packing)
		if prior.Offset == 0 {
			known.Offset = Excluded
		}
	}
	first := fitting
	if known.Lens != nil || known.Prior != nil {
		first = verifying
	}
	f := newFitter(frame, known, first)
	if known.Packing == 0 && hasTwoChannels(f.stored) {
		f = likelierPacking(frame, known)
	}
	given := f.known.constraints()
	if known.ShiftUnknown && known.Prior != nil {
		given.lens = withShiftOf(*known.Lens, known.Prior.Lens)
	}
	expected := given.withPrior(known.Prior)
	if expected.lens != nil && len(f.all) >= fewPatches {
		if s := f.solve(expected); f.holds(s) {
			return f.result(s, expected)
		}
	}
	free, usable := f.solveFreely()
	if !usable {
		return f.result(f.assume(expected), expected)
	}
	if lens, ok := f.lensIfLogarithmic(free); ok {
		expected.lens = cmp.Or(expected.lens, &lens)
		result := f.result(f.solve(expected), expected)
		result.Logarithmic, result.Assumed.Lens = true, known.Lens == nil
		return result
	}
	if free.disagrees(f.all, fewFlatOutliers) && (free.disagrees(f.all, manyFlatOutliers) || !free.isSure(f.all)) {
		result := f.result(f.assume(expected), expected)
		result.Disagree = true
		return result
	}
	if known.ShiftUnknown && !free.assumed.Lens {
		given.lens = f.shifted(*known.Lens, free)
		expected.lens = given.lens
	}
	return f.reconcile(given, expected, free)
}

// likelierPacking returns the fitter of the packing that fits better.
func likelierPacking(frame Frame, known Known) (best *fitter) {
	leastCost := math.Inf(1)
	for _, known.Packing = range []Packing{XY, Octahedral} {
		f := newFitter(frame, known, verifying)
		if cost := f.search(known.loosest()).cost; best == nil || cost < leastCost {
			best, leastCost = f, cost
		}
	}
	return best
}

// loosest returns the constraints that the pixels are never asked about.
func (k Known) loosest() constraints {
	c := constraints{notInverse: k.NotInverse}
	if k.Offset == Excluded {
		c.offset = new(0.0)
	}
	return c
}

func (k Known) constraints() constraints {
	c := k.loosest()
	c.lens, c.depth = k.Lens, k.Depth
	if k.Space != nil {
		c.rotation, c.perRay = &k.Space.ViewFromStored, &k.Space.PerRay
	} else if k.PerRay {
		c.perRay = &k.PerRay
	}
	return c
}

// shifted returns a lens with the shift that a free solution found, if any.
func (f *fitter) shifted(lens camera.Camera, free solution) *camera.Camera {
	if !free.free.axis {
		return &lens
	}
	given := f.opticsOf(lens, free.kind)
	free.spread, free.stretch, free.free.spread, free.free.stretch = given.spread, given.stretch, false, false
	free.refine(f.all, free.free, fullSteps)
	return withShiftOf(lens, f.lensOf(free.optics))
}

func withShiftOf(lens, other camera.Camera) *camera.Camera {
	lens.CX, lens.CY = other.CX, other.CY
	return &lens
}

// reconcile keeps what is expected if the free solution is no different, and otherwise what is given.
func (f *fitter) reconcile(given, expected constraints, free solution) Result {
	if f.known.Prior != nil {
		// A zoom changes the lens alone, and an estimator's every frame has its own offset.
		restretched, zoomed := expected, expected
		restretched.offset, zoomed.lens = given.offset, given.lens
		for _, c := range []constraints{expected, restretched, zoomed} {
			if s := f.solveNear(free, c); f.differences(s, free, changed) == (Parts{}) {
				return f.result(s, c)
			}
		}
	}
	return f.obey(given, free)
}

func newFitter(frame Frame, known Known, e effort) *fitter {
	f := &fitter{full: frame, known: known}
	f.resample(frame, e)
	return f
}

func (f *fitter) resample(frame Frame, e effort) {
	const fewOfAll = 12
	f.sampler, f.effort = newSampler(frame, f.known, e.spots), e
	f.all = f.patches(e.patches)
	f.few = thin(f.all, max(fewPatches, e.patches/fewOfAll))
}

// withPrior fills the gaps with what does not change along a sequence.
func (c constraints) withPrior(prior *Model) constraints {
	if prior == nil {
		return c
	}
	if c.lens == nil {
		c.lens = &prior.Lens
	}
	if c.depth == 0 {
		c.depth = prior.Depth
	}
	if c.offset == nil {
		c.offset = &prior.Offset
	}
	if c.perRay == nil {
		c.perRay = &prior.Space.PerRay
	}
	return c
}

// holds reports whether a solution fits, and not noticeably better with everything set free.
func (f *fitter) holds(s solution) bool {
	if s.disagrees(f.all, fewFlatOutliers) {
		return false
	}
	freed := s
	if s.residual(f.all) > agreement {
		freed = f.search(f.known.loosest())
	} else {
		freed.refine(f.all, freedom{rotation: true, spread: true, offset: s.offset != 0, axis: true, stretch: true}, polishSteps)
	}
	return f.differences(s, freed, noticeable) == Parts{}
}

// solveNear is solve, spared if the constraints hold nothing that the free solution lacks.
func (f *fitter) solveNear(free solution, c constraints) solution {
	if c.lens == nil && c.rotation == nil && c.allow(free.kind) && (c.offset == nil || *c.offset == 0 && free.offset == 0) {
		return free
	}
	return f.solve(c)
}

// assume makes do without a fit of the lens or the depth type.
func (f *fitter) assume(c constraints) solution {
	assumed := Parts{Lens: c.lens == nil, Depth: c.depth == 0, Space: c.rotation == nil}
	if assumed.Lens {
		lens := f.lensOf(optics{spread: f.assumedSpread(), stretch: 1})
		c.lens = &lens
	}
	if assumed.Depth {
		c.depth = cmp.Or(f.known.AssumedDepth, Planar)
	}
	c.offset = cmp.Or(c.offset, new(0.0))
	if c.perRay == nil {
		c.perRay = new(false)
	}
	if c.rotation == nil && len(f.all) < minPatches {
		c.rotation = new(f.likeliestRotation(c))
	}
	s := f.solve(c)
	s.assumed = assumed
	return s
}

// obey returns the best model within what is known, and says where the pixels prefer another.
func (f *fitter) obey(given constraints, free solution) Result {
	s := f.solveNear(free, given)
	differences := f.differences(s, free, wrong)
	if differences == (Parts{}) {
		return f.result(s, given)
	}
	// What is unknown must not bend to make up for a wrong flag.
	c := given
	if c.depth == 0 && !free.assumed.Depth {
		c.depth = free.depth
	}
	if c.perRay == nil {
		c.perRay = &free.perRay
	}
	if c.offset == nil && (free.offset == 0 || differences.Depth) {
		c.offset = new(0.0)
	}
	if c.lens == nil && !free.assumed.Lens && (c.rotation != nil || free.depth != Inverse && c.depth != Inverse) {
		c.lens = new(f.lensOf(free.optics))
	}
	if c.rotation == nil && !free.assumed.Space && !differences.Depth && f.isKnown(free.rotation) {
		c.rotation = &free.rotation
	}
	result := f.result(f.solve(c), c)
	result.Suggested = f.model(free.trial)
	result.Contradicted.Lens = differences.Lens && given.lens != nil
	result.Contradicted.Depth = differences.Depth && given.depth != 0
	result.Contradicted.Space = given.rotation != nil && !sameSpace(*f.known.Space, free) || f.known.PerRay && !free.perRay
	result.WrongPose = result.WrongPose || result.World && result.Contradicted.Space
	return result
}

// threshold is how much better a freer solution must fit, in margins, and how far its lens must be
// from another, as a share of the spread, for the two to count as different.
type threshold struct{ margins, lens float64 }

var (
	noticeable = threshold{1, 0.004} // worth a closer look
	changed    = threshold{2, 0.004} // a sequence follows it
	wrong      = threshold{3, 0.03}  // worth a warning
)

// differences returns the parts in which a freer solution differs.
func (f *fitter) differences(s, freer solution, t threshold) Parts {
	if freer.cost > s.cost-t.margins*freer.margin(f.all) {
		return Parts{}
	}
	lensTolerance := t.lens + freer.unexplained/2
	shift := math.Hypot(s.axisU-freer.axisU, s.axisV-freer.axisV)
	otherLens := math.Abs(math.Log(s.spread/freer.spread)) > lensTolerance ||
		math.Abs(math.Log(s.stretch/freer.stretch)) > lensTolerance || !s.orthographic && shift > 2*lensTolerance
	return Parts{
		Lens:   s.orthographic != freer.orthographic || otherLens && !freer.assumed.Lens,
		Depth:  s.depth != freer.depth,
		Offset: !(math.Abs(math.Log((1+s.offset)/(1+freer.offset))) <= lensTolerance),
		Space:  !sameSpace(Space{s.rotation, s.perRay}, freer),
	}
}

func sameSpace(space Space, s solution) bool {
	const tolerance = 0.05 // radians
	return (space.PerRay == s.perRay || s.orthographic) && separation(space.ViewFromStored, s.rotation) < tolerance
}
