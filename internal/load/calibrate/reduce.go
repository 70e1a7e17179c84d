package calibrate

import (
	"math"
	"slices"
)

// Standard errors of the spread, as shares of it. On renders with motion blur, defocus and coarse meshes,
// fits within trusted were right to a degree, and those beyond it often ten degrees too wide.
const precise, trusted = 0.005, 0.015

const (
	// agreeing is how closely, as a share, two resolutions must agree on a spread that neither is sure of.
	// That shows nothing where there is an offset, for an estimator's errors are smooth.
	agreeing = 0.04
	// noisy is the typical error, in radians, from which averaging pixels may show more.
	noisy = 0.02
	// hopeless is the residual, in degrees, that more patches will not bring into agreement.
	hopeless = 1.5 * disagreement
)

// reducedSizes are about how many pixels the longer side of a noisy frame is averaged down to.
var reducedSizes = []int{200, 100}

// solveFreely finds what the pixels alone say, and reports false if too few are smooth. A noisy frame
// is also tried at lower resolutions. It leaves the fitter with the patches that gave the answer.
func (f *fitter) solveFreely() (s solution, usable bool) {
	if f.effort != fitting {
		f.resample(f.full, fitting)
	}
	s, spreadError := f.solvePrecisely()
	sure, clean := spreadError < trusted, len(f.all) >= fewPatches && s.cost < 2*math.Log(noisy) && s.unexplained < noisy
	if f.full.Normal[0] == nil || (sure || clean) && !f.starved() || len(f.all) >= fewPatches && s.disagrees(f.all, manyFlatOutliers) {
		return s, len(f.all) >= minPatches
	}
	longer := max(f.full.W, f.full.H)
	// Clean foliage starves the fit too, and is right. Scatter that spares only the floor gives a very wide lens.
	usual := s.orthographic || s.spread < 1
	full, confirmed := *f, sure && usual || longer < 2*slices.Min(reducedSizes)
	for _, size := range reducedSizes {
		side := longer / size
		if side < 2 {
			continue
		}
		coarse := full
		coarse.resample(f.full.reduced(side), fitting)
		other, otherError := coarse.solvePrecisely()
		if otherError < trusted {
			*f = coarse
			return other, true
		}
		confirmed = confirmed || !other.assumed.Lens && !s.free.offset && math.Abs(other.spread/s.spread-1) < agreeing
		if (len(f.all) < fewPatches || f.sampler == full.sampler && f.starved() && !usual) && len(coarse.all) > len(f.all) {
			*f = coarse
		}
	}
	if confirmed && len(full.all) >= minPatches {
		*f = full
	} else if f.sampler != full.sampler {
		// Those patches at least show the normals' space.
		c := f.known.loosest()
		c.assumeLens = true
		s = f.solve(c)
	}
	// A lens that is not confirmed is still the best guess.
	s.assumed.Lens = s.assumed.Lens || !confirmed
	return s, len(f.all) >= minPatches
}

// starved reports whether most of the frame's surfaces were too rough to give patches.
func (f *fitter) starved() bool {
	const share = 3
	return len(f.spots) >= fitting.spots && len(f.all) < len(f.spots)*fitting.patches/fitting.spots/share
}

func (s solution) isSure(patches []patch) bool {
	return !s.assumed.Lens && s.spreadError(patches, s.free) < trusted
}

// solvePrecisely solves with more patches if they help, and returns the spread's standard error.
func (f *fitter) solvePrecisely() (s solution, spreadError float64) {
	if len(f.all) < minPatches {
		return s, math.Inf(1)
	}
	s = f.solve(f.known.loosest())
	residual := s.residual(f.all)
	moreToRead := len(f.spots) > fitting.spots/2 && residual < hopeless
	switch {
	case s.assumed.Lens && residual > agreement && moreToRead:
		f.resample(f.Frame, thorough)
		s = f.solve(f.known.loosest())
	case !s.assumed.Lens && moreToRead && s.spreadError(f.all, s.free) > precise:
		f.resample(f.Frame, thorough)
	}
	if s.assumed.Lens {
		return s, math.Inf(1)
	}
	s.debiasNormals(f.all)
	s.refine(f.all, s.free, trialSteps)
	return s, s.spreadError(f.all, s.free)
}

// maxTaps bounds the pixels that are read along each side of a block.
const maxTaps = 6

// reduced returns the frame with each square block of pixels averaged into one. Scatter in depth, bump
// maps and the facets of a coarse mesh all average out, while the slopes of the surfaces stay.
func (f Frame) reduced(side int) Frame {
	screen, small := f.screen(), f
	small.W, small.H = f.W/side, f.H/side
	// Taps are evenly spaced, so their middle may miss the block's by a little.
	gap := (side + maxTaps - 1) / maxTaps
	taps := (side + gap - 1) / gap
	miss := float64((taps-1)*gap-(side-1)) / 2
	small.CenterX, small.CenterY = (screen.centerX-miss)/float64(side), (screen.centerY-miss)/float64(side)
	small.DisplayWidth = 2 / screen.pixelW / float64(side)
	mean := func(plane []float32, isDepth bool) []float32 {
		means := make([]float32, small.W*small.H)
		for i := range means {
			var sum float32
			solid, corner := 0, (i/small.W*f.W+i%small.W)*side
			for row := range taps {
				for x, values := 0, plane[corner+row*gap*f.W:][:side]; x < side; x += gap {
					sum += values[x]
					solid += oneIf(values[x] != 0)
				}
			}
			if !isDepth || solid == taps*taps {
				means[i] = sum / float32(taps*taps)
			}
		}
		return means
	}
	small.Depth = mean(f.Depth, true)
	for axis, plane := range f.Normal {
		small.Normal[axis] = mean(plane, false)
	}
	return small
}
