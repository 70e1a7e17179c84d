package calibrate

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
)

// patch is a small smooth piece of surface, in the shape of a cross: what depth and what the normals
// say of its tilt.
type patch struct {
	u, v           float64 // on the screen
	slopeU, slopeV float64 // of the logarithm of stored depth, per screen unit
	depth          float64 // as stored, over the sample's median
	normal         geom.Vec64
	// noise is the squared angle by which the two may differ even under the right model.
	noise, logNoise float64
	// depthNoise and normalNoise are the squared errors that each side is expected to bring.
	depthNoise, normalNoise float64
	// curved is 0 where the normals are all one, which tends to make them exact, and otherwise 1.
	curved int
	// bends are how the normal changes from the middle to the end of each arm.
	bends [2]geom.Vec64
}

const (
	// maxDoublings and maxArm, in screen units, bound an arm's reach.
	maxDoublings = 8
	maxArm       = 0.1
	// maxBend is the change of slope along an arm, in radians or so, from which it is not smooth.
	maxBend = 0.2
	// fineEnough is the error of depth, as an angle, at which an arm stops growing.
	fineEnough = 1.5e-3
	// tooCoarse is the error of depth, as an angle, from which a patch is useless.
	tooCoarse = 0.15
)

// The model of a patch's errors, chosen on the tests' scenes.
const (
	roundingError = 0.3 // of a step: 1/√12
	// An arm may bend, and its slope change as it doubles, by so many standard errors of depth.
	bendErrors, slopeErrors = 5, 3.2
	// biasPerCurvature gives the error of a mean of normals along a curve. An arm shrinks until that is
	// below maxBiasShare of the error from depth.
	biasPerCurvature, maxBiasShare = 0.1, 0.2
	// What is left of storage's noise and of curvature in a patch's mean normal.
	meanStorageShare, meanCurvatureShare = 0.1, 0.03
)

// arm is one direction of a patch.
type arm struct {
	slope    float64 // per screen unit
	variance float64 // the squared angle that noise in depth leaves open

	ends, bend geom.Vec64 // the sum of the normals at its ends, and half their difference
	// curvature is the squared second difference of the normals, and bias the squared angle by which
	// their mean may miss the arm's own.
	curvature, bias float64
}

// grow returns the arm with the least error: long enough to see past the noise in depth, but on one
// smooth surface. It grows on depth alone, which is one plane to read and not four, and then shrinks
// until the normals agree.
func (s *sampler) grow(i int, normal geom.Vec64, stride, room int, pixelSize float64) (a arm, ok bool) {
	z := s.Depth[i]
	noise := max(roundingError*float64(s.DepthStep.Constant/z+s.DepthStep.Linear+s.DepthStep.Quadratic*z), s.roughness)
	longest := min(room, max(4, int(maxArm/pixelSize)), 1<<maxDoublings)
	// The angle ignores the arm's own slope, or it would favour the arms that noise has steepened.
	variance := square(noise / (pixelSize * s.slope))
	var slopes [maxDoublings + 1]float64
	level := -1
	for reach, perLength := 1, 1/pixelSize; reach <= longest; reach, perLength = 2*reach, perLength/2 {
		c := s.chord(i, stride, reach)
		slope, uneven := c.rise*perLength, (math.Abs(c.secondDifference)-bendErrors*noise)*perLength
		smooth := c.solid && uneven < maxBend*(math.Abs(slope)+s.slope)
		if !smooth || level >= 0 && math.Abs(slope-slopes[level]) > slopeErrors*noise*perLength {
			break
		}
		level++
		slopes[level] = slope
		if variance /= 4; variance < square(fineEnough) {
			break
		}
	}
	for ; level >= 0; level, variance = level-1, 4*variance {
		before, okBefore := s.decoding.direction(geom.At(&s.Normal, i-stride<<level).Wide())
		after, okAfter := s.decoding.direction(geom.At(&s.Normal, i+stride<<level).Wide())
		a = arm{slope: slopes[level], variance: variance, ends: before.Add(after), bend: after.Sub(before).Scale(0.5)}
		curvature := a.ends.Sub(normal.Scale(2))
		a.curvature = curvature.Dot(curvature)
		a.bias = biasPerCurvature * (a.curvature + square(a.bend.Dot(a.bend)))
		if okBefore && okAfter && (level == 0 || a.bias < maxBiasShare*variance+s.decoding.noise) {
			return a, true
		}
	}
	return a, false
}

// cut returns the patch round a pixel, and false if the surface is not smooth there.
func (s *sampler) cut(p pixel, stored geom.Vec64) (patch, bool) {
	i := p.Y*s.W + p.X
	normal, ok := s.decoding.direction(stored)
	if !ok {
		return patch{}, false
	}
	across, ok := s.grow(i, normal, 1, min(p.X, s.W-1-p.X), s.screen.pixelW)
	if !ok || !(across.variance < square(tooCoarse)) {
		return patch{}, false
	}
	down, ok := s.grow(i, normal, s.W, min(p.Y, s.H-1-p.Y), s.screen.pixelH)
	depthNoise, ends := across.variance+down.variance, across.ends.Add(down.ends)
	mean := normal.Scale(2).Add(ends)
	if !ok || !(depthNoise < square(tooCoarse)) || !isValue(mean) {
		return patch{}, false
	}
	u, v := s.screen.fromPixel(p)
	noise := s.decoding.noise + 2*depthNoise + across.bias + down.bias
	return patch{
		u: u, v: v,
		slopeU: across.slope, slopeV: -down.slope,
		depth:  float64(s.Depth[i]) / s.medianDepth,
		normal: mean.Unit(),
		noise:  noise, logNoise: roughLog(noise),
		depthNoise: depthNoise, normalNoise: meanStorageShare*s.decoding.noise + meanCurvatureShare*(across.curvature+down.curvature),
		curved: oneIf(8-2*ends.Dot(normal) > 4*s.decoding.noise),
		bends:  [2]geom.Vec64{across.bend, down.bend},
	}, true
}

// Spots are sorted into groups: a cube of cells for flat surfaces, by normal, and one for the rest.
const (
	cellsASide  = 9
	curvedGroup = cellsASide * cellsASide * cellsASide
)

func (s *sampler) group(spot int) int16 {
	if !s.isFlat(s.spots[spot], 1) {
		return curvedGroup
	}
	n, ok := s.decoding.direction(s.stored[spot])
	if !ok {
		return curvedGroup
	}
	cell := func(c float64) int16 { return int16((c + 1) * (cellsASide - 0.01) / 2) }
	return (cell(n.X)*cellsASide+cell(n.Y))*cellsASide + cell(n.Z)
}

// patches returns about the given number. A floor may fill the frame and yet say nothing of the
// lens, so each direction of flat surface gets a share that grows only as the root of its area.
// Curved surfaces are not chosen by their normals, for that would favour the normals' errors.
func (s *sampler) patches(count int) []patch {
	var area, quota [curvedGroup + 1]int32
	groups := make([]int16, len(s.stored))
	for i := range groups {
		groups[i] = s.group(i)
		area[groups[i]]++
	}
	const curvedDirections = 12
	area[curvedGroup] *= curvedDirections
	var roots float64
	for _, a := range area {
		roots += math.Sqrt(float64(a))
	}
	for group, a := range area {
		quota[group] = int32(math.Ceil(float64(count) * math.Sqrt(float64(a)) / max(roots, 1)))
	}
	patches := make([]patch, 0, count+count/8)
	for i, group := range groups {
		if quota[group] == 0 {
			continue
		}
		if p, ok := s.cut(s.spots[i], s.stored[i]); ok {
			patches = append(patches, p)
			quota[group]--
		}
	}
	return patches
}
