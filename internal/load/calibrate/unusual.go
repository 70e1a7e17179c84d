package calibrate

import "math"

// What an unusual lens must gain, in margins. A room seen without roll cannot tell a vertical shift
// from a stretch; then a stretch wins only if it is one that anamorphic lenses have.
const (
	anamorphicPenalty = 1
	shiftPenalty      = 1.5
	stretchPenalty    = 2.5
)

// nearlyExact is the residual, in degrees, that doubles a stretch's penalty. Pixels of any odd shape are so
// rare that one which leaves much unexplained is making up for something else, such as a coarse mesh.
const nearlyExact = 0.5

// centred is how far, in screen units, the axis may seem from the centre without being shifted.
const centred = 0.008

// squeezes are the usual shapes of pixels that are not square. Blender writes none to its files.
var squeezes = []float64{2, 1.8, 1.5, 4.0 / 3, 1 / 2.0, 1 / 1.8, 1 / 1.5, 3.0 / 4}

// squeezeReach is how far a stretch may be from one of them, as a share, and still be it.
const squeezeReach = 0.03

// unusualLenses returns the plain solutions that gain from a shift or a stretch, with it.
func (f *fitter) unusualLenses(solutions []solution, leastCost float64) (better []solution) {
	// try keeps a variation that is worth a closer look.
	try := func(s solution, free freedom, priorPenalty, toBeat float64) (solution, bool) {
		s.free = free
		s.refine(f.few, free, 2*trialSteps)
		if free.stretch {
			priorPenalty *= 1 + square(s.residual(f.few)/nearlyExact)
		}
		s.priorPenalty += priorPenalty - s.lensPenalty
		s.lensPenalty = priorPenalty
		if s.cost < toBeat {
			better = append(better, s)
		}
		return s, s.cost < toBeat
	}
	limit := leastCost + maxRecoverableCost
	for _, plain := range solutions {
		if plain.cost > limit {
			continue
		}
		toBeat := plain.cost - plain.margin(f.few)/2
		shift, stretch, both := plain.free, plain.free, plain.free
		shift.axis, stretch.stretch, both.axis, both.stretch = true, true, true, true
		// A shift takes up part of any stretch, so where it gains nothing there is none.
		if !plain.orthographic {
			if _, gains := try(plain, shift, shiftPenalty, toBeat); !gains {
				continue
			}
		}
		stretched, gains := try(plain, stretch, stretchPenalty, toBeat)
		if !gains {
			continue
		}
		if !plain.orthographic {
			try(stretched, both, shiftPenalty+stretchPenalty, stretched.cost-stretched.margin(f.few))
		}
		for _, squeeze := range squeezes {
			if math.Abs(stretched.stretch/squeeze-1) < squeezeReach {
				stretched.stretch = squeeze
				try(stretched, plain.free, anamorphicPenalty, toBeat)
			}
		}
	}
	return better
}

// plainIfAsGood drops a shift and a stretch that are tiny, or gain too little on these patches.
func (s solution) plainIfAsGood(patches []patch, margin float64) solution {
	if s.lensPenalty == 0 {
		return s
	}
	plain := s
	plain.axisU, plain.axisV, plain.stretch = 0, 0, 1
	plain.free.axis, plain.free.stretch = false, false
	plain.refine(patches, plain.free, fullSteps)
	tiny := math.Hypot(s.axisU, s.axisV) < centred && math.Abs(s.stretch-1) < centred
	if tiny || plain.cost < s.cost+max(s.lensPenalty, shiftPenalty)*margin {
		return plain
	}
	return s
}
