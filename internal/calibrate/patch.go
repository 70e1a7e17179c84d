package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// patch is a small smooth piece of surface: what depth and what the normals say of its tilt.
type patch struct {
	u, v           float64 // on the screen
	slopeU, slopeV float64 // of the logarithm of stored depth, per screen unit
	depth          float64 // as stored, over the sample's median
	normal         camera.Vec3
	// noise is the squared angle by which the two may differ even under the right model.
	noise float64
	// curved is 0 where the normals are all one, which tends to make them exact, and otherwise 1.
	curved int
}

// sampler cuts patches out of a frame.
type sampler struct {
	Frame
	screen   screen
	decoding decoding
	// spots are foreground pixels, and stored their normals.
	spots  []pixel
	stored []camera.Vec3

	medianDepth float64
	// slope is that of a moderately tilted surface. It stands in for the lens, not yet known, in
	// turning errors of depth into angles.
	slope float64
	// roughness is the noise in depth, as a share of it.
	roughness float64
}

const (
	// surveyed is how many pixels the frame's typical values are taken from.
	surveyed = 256
	// maxBend is the change of slope across a patch, in radians or so, from which it is not smooth.
	maxBend = 0.25
	// fineEnough is the error of depth, as an angle, at which a patch stops growing.
	fineEnough = 1.5e-3
	// tooCoarse is the error of depth, as an angle, from which a patch is useless.
	tooCoarse = 0.15
)

func newSampler(f Frame, known Known, spots int) *sampler {
	s := &sampler{Frame: f, screen: f.screen()}
	s.findSpots(spots)
	s.decoding = chooseDecoding(s.stored[:min(len(s.stored), surveyed)], known)
	s.survey()
	return s
}

// findSpots reads depth first and normals after, so that the cache misses overlap.
func (s *sampler) findSpots(count int) {
	s.spots = make([]pixel, 0, count)
	for p := range s.probes() {
		if s.Depth[p.y*s.W+p.x] > 0 {
			if s.spots = append(s.spots, p); len(s.spots) == count {
				break
			}
		}
	}
	s.stored = make([]camera.Vec3, 0, len(s.spots))
	if s.Normal[0] == nil {
		return
	}
	kept := s.spots[:0]
	for _, p := range s.spots {
		if n := vectorAt(&s.Normal, p.y*s.W+p.x); isValue(n) {
			kept, s.stored = append(kept, p), append(s.stored, n)
		}
	}
	if len(kept) > 0 {
		s.spots = kept
	}
}

// survey measures the typical depth, slope and noise.
func (s *sampler) survey() {
	var depths, slopes, roughness []float64
	var stored precision
	for _, p := range s.spots[:min(len(s.spots), surveyed)] {
		i := p.y*s.W + p.x
		z := float64(s.Depth[i])
		depths = append(depths, z)
		stored.see(s.Depth[i])
		if !s.fits(p, 2) {
			continue
		}
		across, down := s.chord(i, 1, 2), s.chord(i, s.W, 2)
		if across.solid && down.solid {
			slopes = append(slopes, math.Hypot(across.rise/s.screen.pixelW, down.rise/s.screen.pixelH)/2)
			// A third difference is blind to slope and curvature, and √10 times the noise.
			roughness = append(roughness,
				math.Abs(2*across.rise-4*s.chord(i, 1, 1).rise)/math.Sqrt(10),
				math.Abs(2*down.rise-4*s.chord(i, s.W, 1).rise)/math.Sqrt(10))
		}
	}
	if s.medianDepth = quantile(depths, 0.5); !(s.medianDepth > 0) {
		s.medianDepth = 1
	}
	if s.slope = min(quantile(slopes, 0.5), 0.6); !(s.slope > 0) {
		s.slope = 0.3
	}
	s.roughness = max(3*quantile(roughness, 0.3), 1e-7)
	if s.DepthStep == (Step{}) {
		s.DepthStep.Linear = float32(stored.step())
	}
}

func (s *sampler) fits(p pixel, reach int) bool {
	return p.x >= reach && p.y >= reach && p.x+reach < s.W && p.y+reach < s.H
}

// chord compares the depths on either side of a pixel with its own.
type chord struct {
	// rise is half their difference and sag their second difference, both over their mean. Taken so,
	// rise is exact on a plane of any size, for planar, inverse and orthographic depth alike.
	rise, sag float64
	solid     bool
}

func (s *sampler) chord(i, stride, reach int) chord {
	before, after := float64(s.Depth[i-stride*reach]), float64(s.Depth[i+stride*reach])
	scale := 1 / (before + after)
	return chord{(after - before) * scale, 2 - 4*float64(s.Depth[i])*scale, before > 0 && after > 0}
}

// arm is one direction of a patch.
type arm struct {
	reach  int     // in pixels
	slope  float64 // per screen unit
	blur   float64 // the slope's standard error
	uneven float64 // the change of slope that noise does not explain
}

// grow returns the shortest arm that sees past the noise in depth, or failing that the longest that
// stays on a smooth surface.
func (s *sampler) grow(p pixel, stride, room int, pixelSize float64) (best arm, ok bool) {
	i := p.y*s.W + p.x
	z := s.Depth[i]
	step := float64(s.DepthStep.Constant/z + s.DepthStep.Linear + s.DepthStep.Quadratic*z)
	noise := max(0.3*step, s.roughness)
	longest := min(room, max(4, int(0.06/pixelSize)))
	for reach := 1; reach <= longest; reach *= 2 {
		c, length := s.chord(i, stride, reach), float64(reach)*pixelSize
		a := arm{reach, c.rise / length, noise / math.Sqrt2 / length, max(0, math.Abs(c.sag)-5*noise) / length}
		steepness := math.Abs(a.slope) + s.slope
		if !c.solid || !(a.uneven < maxBend*steepness) {
			break
		}
		if ok && (a.uneven > 8*best.blur || math.Abs(a.slope-best.slope) > 3*best.blur) {
			break
		}
		best, ok = a, true
		if a.blur < fineEnough*steepness {
			break
		}
	}
	return best, ok
}

// cut returns the patch round a pixel, and false if the surface is not smooth there.
func (s *sampler) cut(p pixel, normal camera.Vec3) (patch, bool) {
	across, ok := s.grow(p, 1, min(p.x, s.W-1-p.x), s.screen.pixelW)
	if !ok {
		return patch{}, false
	}
	down, ok := s.grow(p, s.W, min(p.y, s.H-1-p.y), s.screen.pixelH)
	steepness := square(across.slope) + square(down.slope) + square(s.slope)
	depthNoise := (square(across.blur) + square(down.blur)) / steepness
	if !ok || !(depthNoise < square(tooCoarse)) {
		return patch{}, false
	}
	i := p.y*s.W + p.x
	sum, kink, spread := normal.Scale(2), 0.0, 0.0
	for _, offset := range [2]int{across.reach, down.reach * s.W} {
		before, okBefore := s.decoding.direction(vectorAt(&s.Normal, i-offset))
		after, okAfter := s.decoding.direction(vectorAt(&s.Normal, i+offset))
		if !okBefore || !okAfter {
			return patch{}, false
		}
		ends := before.Add(after)
		sum = sum.Add(ends)
		kink += square(ends.Sub(normal.Scale(2)).Length())
		spread += 4 - 2*ends.Dot(normal)
	}
	result := patch{
		slopeU: across.slope, slopeV: -down.slope,
		depth:  float64(s.Depth[i]) / s.medianDepth,
		normal: sum.Unit(),
		noise:  s.decoding.noise + 2*depthNoise + 0.05*kink,
	}
	result.u, result.v = s.screen.fromPixel(p)
	if spread > 4*s.decoding.noise {
		result.curved = 1
	}
	return result, true
}

// patches returns about the given number. A floor may fill the frame and yet say nothing of the
// lens, so each direction of normal gets a share that grows only as the root of its area.
func (s *sampler) patches(count int) []patch {
	const side = 9
	var area, taken [side * side * side]int32
	cells := make([]int16, len(s.stored))
	for i, stored := range s.stored {
		cells[i] = -1
		if n, ok := s.decoding.direction(stored); ok {
			cell := func(c float64) int16 { return int16((c + 1) * (side - 0.01) / 2) }
			cells[i] = (cell(n[0])*side+cell(n[1]))*side + cell(n[2])
			area[cells[i]]++
		}
	}
	var roots float64
	for _, a := range area {
		roots += math.Sqrt(float64(a))
	}
	share := square(float64(count) / roots)
	patches := make([]patch, 0, count+count/4)
	for i, cell := range cells {
		if cell < 0 || square(float64(taken[cell])) >= share*float64(area[cell]) {
			continue
		}
		normal, _ := s.decoding.direction(s.stored[i])
		if p, ok := s.cut(s.spots[i], normal); ok {
			patches = append(patches, p)
			taken[cell]++
		}
	}
	return patches
}
