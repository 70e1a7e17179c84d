package calibrate

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
)

// sampler cuts patches out of a frame.
type sampler struct {
	Frame
	screen   screen
	decoding decoding
	// spots are foreground pixels, and stored their normals.
	spots  []pixel
	stored []geom.Vec64

	medianDepth float64
	// slope is that of a moderately tilted surface. It stands in for the lens, not yet known, in
	// turning errors of depth into angles.
	slope float64
	// roughness is the noise in depth, as a share of it.
	roughness float64
}

// surveyed is how many pixels the frame's typical values are taken from.
const surveyed = 192

// Slopes of log depth per screen unit: the most that counts as moderate, and what a flat frame is given.
const maxTypicalSlope, defaultSlope = 0.6, 0.3

// roughness is measured by a low quantile, which passes over edges, times what makes that a standard error.
// It is capped in pixels' worth of slope, because in foliage all is edges. Flat surfaces allow a higher cap.
type roughness struct{ quantile, toStandardError, maxPixels float64 }

var anywhere, onFlats = roughness{0.1, 2, 0.1}, roughness{0.25, 0.45, 2}

func (r roughness) of(differences []float64, onePixel float64) float64 {
	return min(r.toStandardError*quantile(differences, r.quantile), r.maxPixels*onePixel)
}

func newSampler(f Frame, known Known, spots int) *sampler {
	s := &sampler{Frame: f, screen: f.screen()}
	s.findSpots(spots)
	s.decoding = chooseDecoding(s.stored[:min(len(s.stored), surveyed)], known)
	s.survey()
	return s
}

// findSpots reads one plane after another with no branch on what it reads, so that the cache misses
// overlap.
func (s *sampler) findSpots(count int) {
	spots, found := make([]pixel, count), 0
	for p := range s.probes() {
		spots[found] = p
		if found += oneIf(s.Depth[p.Y*s.W+p.X] > 0); found == count {
			break
		}
	}
	s.spots = spots[:found]
	if s.Normal[0] == nil {
		return
	}
	stored := make([]geom.Vec64, found)
	for i, p := range s.spots {
		stored[i] = geom.At(&s.Normal, p.Y*s.W+p.X).Wide()
	}
	found = 0
	for i, n := range stored {
		spots[found], stored[found] = spots[i], n
		found += oneIf(isValue(n))
	}
	if s.stored = stored[:found]; found > 0 {
		s.spots = spots[:found]
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// survey measures the typical depth, slope and noise.
func (s *sampler) survey() {
	var depths, slopes, rough, roughOnFlats []float64
	var stored precision
	for _, p := range s.spots[:min(len(s.spots), surveyed)] {
		i := p.Y*s.W + p.X
		depths = append(depths, float64(s.Depth[i]))
		stored.see(s.Depth[i])
		if !s.fits(p, 2) {
			continue
		}
		across, down := s.chord(i, 1, 2), s.chord(i, s.W, 2)
		if !across.solid || !down.solid {
			continue
		}
		slopes = append(slopes, math.Hypot(across.rise/s.screen.pixelW, down.rise/s.screen.pixelH)/2)
		rough = append(rough, s.thirdDifference(i, 1, 1)+s.thirdDifference(i, s.W, 1))
		// Short chords fall between the stairs of coarse depth, but long ones need a plane.
		if s.isFlat(p, 1) && s.isFlat(p, 6) && s.chord(i, 1, 6).rise != 0 {
			roughOnFlats = append(roughOnFlats, s.thirdDifference(i, 1, 1)+s.thirdDifference(i, 1, 2)+s.thirdDifference(i, 1, 3)+s.thirdDifference(i, s.W, 1))
		}
	}
	if s.medianDepth = quantile(depths, 0.5); !(s.medianDepth > 0) {
		s.medianDepth = 1
	}
	if s.slope = min(quantile(slopes, 0.5), maxTypicalSlope); !(s.slope > 0) {
		s.slope = defaultSlope
	}
	const floatRounding = 1e-7
	onePixel := s.slope * s.screen.pixelW
	s.roughness = max(floatRounding, anywhere.of(rough, onePixel))
	if len(roughOnFlats) >= minPatches {
		s.roughness = max(s.roughness, onFlats.of(roughOnFlats, onePixel))
	}
	if s.DepthStep == (geom.DepthStep{}) {
		s.DepthStep.Linear = float32(stored.step())
	}
}

// thirdDifference of depth is blind to slope and curvature. It is scaled to the noise.
func (s *sampler) thirdDifference(i, stride, reach int) float64 {
	return math.Abs(2*s.chord(i, stride, 2*reach).rise-4*s.chord(i, stride, reach).rise) / math.Sqrt(10)
}

func (s *sampler) fits(p pixel, reach int) bool {
	return p.X >= reach && p.Y >= reach && p.X+reach < s.W && p.Y+reach < s.H
}

// chord compares the depths on either side of a pixel with its own.
type chord struct {
	// rise is half their difference. It and secondDifference are over their mean. Taken so,
	// rise is exact on a plane of any size, for planar, inverse and orthographic depth alike.
	rise, secondDifference float64
	solid                  bool
}

func (s *sampler) chord(i, stride, reach int) chord {
	before, after := float64(s.Depth[i-stride*reach]), float64(s.Depth[i+stride*reach])
	scale := 1 / (before + after)
	return chord{(after - before) * scale, 2 - 4*float64(s.Depth[i])*scale, before > 0 && after > 0}
}

// isFlat compares a normal with two in its row, which are near it in the cache.
func (s *sampler) isFlat(p pixel, reach int) bool {
	if !s.fits(p, reach) || s.Normal[0] == nil {
		return false
	}
	i := p.Y*s.W + p.X
	const sameNormal = 1e-4
	var change float64
	for _, plane := range &s.Normal {
		change += math.Abs(float64(plane[i-reach]-plane[i])) + math.Abs(float64(plane[i+reach]-plane[i]))
	}
	return change < sameNormal
}
