package calibrate

import (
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
	// maxStrayFlats is the share of flat patches that may disagree: glass, say, or billboards.
	maxStrayFlats = 0.1
	// agreement is the residual, in degrees, below which no other kind of model need be tried.
	agreement = 2
)

// Fit completes what is known from the pixels, and checks it against them.
func Fit(frame Frame, known Known) Result {
	given := constraints{lens: known.Lens, depth: known.Depth}
	if known.Space != nil {
		given.rotation, given.perRay = &known.Space.ViewFromStored, &known.Space.PerRay
	}
	expected := given.withPrior(known.Prior)
	if expected.lens != nil {
		if f := newFitter(frame, known, verifying); len(f.all) >= fewPatches {
			if s := f.solve(expected); f.holds(s) {
				return f.result(s, expected)
			}
		}
	}
	f := newFitter(frame, known, fitting)
	if len(f.all) < minPatches {
		return f.result(f.assume(expected), expected)
	}
	free := f.solveFreely()
	if free.residual(f.all) > disagreement {
		result := f.result(f.assume(expected), expected)
		result.Disagree = true
		return result
	}
	result := f.reconcile(given, expected, free)
	result.Disagree = free.strayFlats(f.all) > maxStrayFlats
	return result
}

// reconcile keeps what is expected if the free solution is no different, and otherwise what is given.
func (f *fitter) reconcile(given, expected constraints, free solution) Result {
	if f.known.Prior != nil {
		// A zoom changes the lens alone.
		zoomed := expected
		zoomed.lens = given.lens
		for _, c := range []constraints{expected, zoomed} {
			if s := f.solveNear(free, c); f.differences(s, free, changed) == (Parts{}) {
				return f.result(s, c)
			}
		}
	}
	return f.obey(given, free)
}

func newFitter(frame Frame, known Known, e effort) *fitter {
	f := &fitter{sampler: &sampler{Frame: frame}, known: known}
	f.resample(e)
	return f
}

func (f *fitter) resample(e effort) {
	f.sampler = newSampler(f.Frame, f.known, e.spots)
	f.all = f.patches(e.patches)
	f.few = thin(f.all, max(fewPatches, e.patches/12))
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
	if c.perRay == nil {
		c.perRay = &prior.Space.PerRay
	}
	return c
}

// holds reports whether a solution fits, and not noticeably better with everything set free.
func (f *fitter) holds(s solution) bool {
	residual := s.residual(f.all)
	if residual > disagreement || s.strayFlats(f.all) > maxStrayFlats {
		return false
	}
	freed := s
	if residual > agreement {
		freed = f.search(constraints{})
	} else {
		freed.refine(f.all, freedom{rotation: true, spread: true, axis: true, stretch: true}, 3)
	}
	return f.differences(s, freed, noticeable) == Parts{}
}

// solveFreely finds what the pixels alone say, from more of them if they are noisy.
func (f *fitter) solveFreely() solution {
	const precise = 0.005 // of the spread
	s := f.solve(constraints{})
	residual := s.residual(f.all)
	moreToRead := len(f.spots) > fitting.spots/2 && residual < 1.5*disagreement
	switch {
	case s.assumed.Lens && residual > agreement && moreToRead:
		f.resample(thorough)
		return f.solve(constraints{})
	case s.assumed.Lens:
		return s
	case moreToRead && s.spreadError(f.all, s.free) > precise:
		f.resample(thorough)
	}
	s.lean(f.all)
	s.refine(f.all, s.free, 4)
	return s
}

// solveNear is solve, spared if the constraints hold nothing that the free solution lacks.
func (f *fitter) solveNear(free solution, c constraints) solution {
	if c.lens == nil && c.rotation == nil && c.allow(free.kind) {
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
		c.depth = Planar
	}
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

// likeliestRotation returns the first known space in which the normals face the camera and suit
// what patches there are.
func (f *fitter) likeliestRotation(c constraints) camera.Mat4 {
	best, leastFault := camera.Identity(), math.Inf(1)
	for _, rotation := range f.knownRotations() {
		c.rotation = &rotation
		s := f.solve(c)
		fault := s.residual(f.all) / 90
		for i, stored := range f.stored {
			p := f.spots[i]
			x, y := float64(p.X)+0.5, float64(p.Y)+0.5
			ray := c.lens.Unproject(x, y, 2).Sub(c.lens.Unproject(x, y, 1)).Unit()
			if n, ok := f.decoding.direction(stored); ok && rotation.Direction(n.Vec3()).Dot(ray) > 0.1 {
				fault += 1 / float64(len(f.stored))
			}
		}
		if fault < leastFault-0.1 {
			best, leastFault = rotation, fault
		}
	}
	return best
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
	result.Contradicted.Space = given.rotation != nil && !sameSpace(*f.known.Space, free)
	return result
}

func (f *fitter) isKnown(rotation camera.Mat4) bool {
	for _, known := range f.knownRotations() {
		if known == rotation {
			return true
		}
	}
	return false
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
		Lens:  s.orthographic != freer.orthographic || otherLens && !freer.assumed.Lens,
		Depth: s.depth != freer.depth,
		Space: !sameSpace(Space{s.rotation, s.perRay}, freer),
	}
}

func sameSpace(space Space, s solution) bool {
	const tolerance = 0.05 // radians
	return (space.PerRay == s.perRay || s.orthographic) && separation(space.ViewFromStored, s.rotation) < tolerance
}
