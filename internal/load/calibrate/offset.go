package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// What an offset must gain, in margins. Depth that was stretched to its range is presumed to have one.
const (
	likelyOffsetPenalty   = -2
	unlikelyOffsetPenalty = 4
	reversedPenalty       = 1
)

const (
	// exact is the unexplained error, in radians, that leaves an offset nothing to explain.
	exact = 0.004
	// exactResidual is the same for the median, in degrees, which smooth shading leaves alone.
	exactResidual = 0.15
	// negligible is the offset, as a share of the median, that changes no mask.
	negligible = 0.01
)

// withOffsets returns the perspective solutions with an offset set free, both ways round.
func (f *fitter) withOffsets(plain []solution) (offset []solution) {
	if best := cheapest(plain); best.unexplained < exact || best.residual(f.few) < exactResidual {
		return nil
	}
	for _, s := range plain {
		if s.orthographic || s.perRay && s.depth != Radial {
			continue
		}
		if s.offsetPenalty = unlikelyOffsetPenalty; f.known.Offset == Likely {
			s.offsetPenalty = likelyOffsetPenalty
		}
		s.priorPenalty += s.offsetPenalty
		reversed := f.freeOffset(s, -1)
		reversed.priorPenalty += reversedPenalty
		offset = append(offset, f.freeOffset(s, 1), reversed)
	}
	return offset
}

// freeOffset starts from the best of a coarse ladder of offsets, each with its own best rotation.
func (f *fitter) freeOffset(s solution, sign float64) solution {
	if s.free.spread {
		s.spread = f.assumedSpread()
	}
	t := s.trial
	for i, rung := range spreadLadder {
		t.offset = sign*f.slope*rung/t.spread - 1
		if t.boundOffset(f.few); s.free.rotation {
			t.align(f.few)
		}
		if t.measure(f.few); i == 0 || t.cost < s.cost {
			s.trial = t
		}
	}
	s.free.offset = true
	s.refine(f.few, s.free, 2*fullSteps)
	return s
}

// withoutNeedlessOffset drops an offset that is tiny, or gains too little on these patches.
func (s solution) withoutNeedlessOffset(patches []patch, margin float64) solution {
	if !s.free.offset || s.reversed() {
		return s
	}
	plain := s
	plain.offset, plain.free.offset = 0, false
	plain.refine(patches, plain.free, fullSteps)
	if math.Abs(s.offset) < negligible || plain.cost < s.cost+s.offsetPenalty*margin {
		return plain
	}
	return s
}

// decidesOffset reports whether the patches hold the offset in place.
func (f *fitter) decidesOffset(s solution) bool {
	return f.decides(s, freedom{rotation: s.free.rotation}, func(o *optics, by float64) { o.offset = (1+o.offset)*by - 1 })
}

// lensIfLogarithmic reports whether logarithmic depth fits clearly better than the best solution, which
// would bend its lens to make up for it, and returns its own lens.
func (f *fitter) lensIfLogarithmic(best solution) (camera.Camera, bool) {
	if f.known.Offset == Excluded || best.cost < 2*math.Log(noisy) {
		return camera.Camera{}, false
	}
	plain := solution{free: freedom{rotation: true, spread: true}}
	plain.optics = optics{kind: kind{depth: Planar}, stretch: 1, logarithmic: true}
	s := f.freeOffset(plain, 1)
	s.refine(f.all, s.free, fullSteps)
	const clearShift = 0.15 // in screen units; the logarithm of 1 + z passes for a smaller one
	shifted := s
	if shifted.free.axis = best.free.axis; shifted.free.axis {
		if shifted.refine(f.all, shifted.free, fullSteps); math.Hypot(shifted.axisU, shifted.axisV) > clearShift {
			s = shifted
		}
	}
	// On a rough plane any new freedom gains something.
	convincing := s.noiseToSignal(f.all)*max(1, square(s.spread)) < roughPlane/10
	return f.lensOf(s.optics), convincing && s.cost < best.cost-changed.margins*s.margin(f.all)
}

// boundOffset keeps every patch in front of the camera, and the relief from vanishing.
func (o *optics) boundOffset(patches []patch) {
	const clearance, flattest = 1e-3, 1e3
	nearest, farthest := 1.0, 1.0
	for i := 0; i < len(patches) && !o.logarithmic; i++ {
		nearest, farthest = min(nearest, patches[i].depth), max(farthest, patches[i].depth)
	}
	if o.reversed() {
		o.offset = min(max(o.offset, -flattest), -1-(farthest-1)*(1+clearance)-minSpread)
	} else {
		o.offset = max(min(o.offset, flattest), -1+(1-nearest)*(1+clearance)+minSpread)
	}
}
