package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

// trial is a model in the fit's own terms.
type trial struct {
	optics
	rotation camera.Mat4
	// cost is the mean logarithm of the squared error, on the patches last measured. Where errors are
	// above the noise, halving them all takes 1.4 off it, and outliers count for little.
	cost float64
	// unexplained is about how many radians of that error noise does not account for.
	unexplained float64
}

// stored returns a patch's stored normal, rotated.
func (t *trial) stored(p *patch) geom.Vec64 { return p.normal.Turned(&t.rotation) }

// outlier is the error, in radians, beyond which a patch is simply wrong and favours no model.
const outlier = 0.45

// noiseAllowance is the geometric mean of error and noise, over the noise, when there is no other error.
const noiseAllowance = 1.3

// errorSums sums the logarithms of squared errors, for flat and for curved patches.
type errorSums struct{ errors, noise, count [2]float64 }

func (s *errorSums) add(p *patch, squaredError float64) {
	class := p.curved & 1
	s.errors[class] += roughLog(min(squaredError, square(outlier)) + p.noise)
	s.noise[class] += p.logNoise
	s.count[class]++
}

func (s *errorSums) cost() float64 {
	return (s.errors[0] + s.errors[1]) / max(s.count[0]+s.count[1], 1)
}

// unexplained returns each class's typical squared error beyond the patches' own noise. A class with
// few patches borrows from the other.
func (s *errorSums) unexplained() (squaredError [2]float64) {
	for class := range 2 {
		typical := func(sums [2]float64) float64 {
			const borrowed = 0.02
			return math.Exp((sums[class] + borrowed*sums[1-class]) / (s.count[class] + borrowed*s.count[1-class] + 1e-9))
		}
		// A geometric mean of squared errors is about half their plain mean.
		squaredError[class] = 2 * max(0, typical(s.errors)-noiseAllowance*typical(s.noise))
	}
	return squaredError
}

// noiseCost is the cost of a model whose errors are the patches' noise.
func noiseCost(patches []patch) (cost float64) {
	for i := range patches {
		cost += (patches[i].logNoise + math.Log(noiseAllowance)) / float64(len(patches))
	}
	return cost
}

// roughLog is within 0.001 of the natural logarithm of a positive number, and much quicker.
func roughLog(x float64) float64 {
	bits := math.Float64bits(x)
	m := math.Float64frombits(bits&(1<<52-1)|1023<<52) - 1
	return (float64(int64(bits>>52)-1023) + m + m*(1-m)*(0.4229-0.1563*m)) * math.Ln2
}

// measure sets the cost.
func (t *trial) measure(patches []patch) errorSums {
	var s errorSums
	for i := range patches {
		p := &patches[i]
		e := t.stored(p).Sub(t.implied(p))
		s.add(p, e.Dot(e))
	}
	t.cost = s.cost()
	squared := s.unexplained()
	t.unexplained = (s.count[0]*math.Sqrt(squared[0]) + s.count[1]*math.Sqrt(squared[1])) / float64(max(len(patches), 1))
	return s
}

// clean is the noise, in radians, below which a patch is fit to judge a model by.
const clean = 0.07

// residual returns the median angle between stored and implied normals, in degrees. It goes by the
// patches that should agree, if there are enough: in foliage most straddle several leaves.
func (t *trial) residual(patches []patch) float64 {
	if angle, count := t.medianAngle(patches, func(p *patch) bool { return p.noise < square(clean) }); count >= minPatches {
		return angle
	}
	angle, _ := t.medianAngle(patches, func(*patch) bool { return true })
	return angle
}

func (t *trial) medianAngle(patches []patch, counts func(*patch) bool) (angle float64, count int) {
	errors := make([]float64, 0, surveyed)
	for i := 0; i < len(patches) && len(errors) < surveyed; i += 1 + len(patches)/(2*surveyed) {
		if p := &patches[i]; counts(p) {
			e := t.stored(p).Sub(t.implied(p))
			errors = append(errors, e.Dot(e))
		}
	}
	return degrees(2 * math.Asin(min(1, math.Sqrt(quantile(errors, 0.5))/2))), len(errors)
}

// The shares of flat patches that may disagree: a few billboards or, if the rest gives a sure fit, a pane
// of glass. One over a sixth of the frame gave up to 0.26.
const fewFlatOutliers, manyFlatOutliers = 0.1, 0.33

// disagrees reports whether the normals seem to be of another scene. Two scenes often share a floor, so
// that the median is not enough. Patches that merely face backwards, as the far sides of open meshes may,
// do not count.
func (t *trial) disagrees(patches []patch, maxFlatOutliers float64) bool {
	const reach = 0.87       // the cosine of 30°
	const maxOutliers = 0.45 // a very coarse mesh gave 0.22, and another scene 0.56 or more
	var flats, flatOutliers, outliers float64
	for i := range patches {
		p := &patches[i]
		far := float64(oneIf(math.Abs(t.stored(p).Dot(t.implied(p))) < reach))
		outliers += far
		if p.curved == 0 && p.noise < square(clean) {
			flats++
			flatOutliers += far
		}
	}
	return t.residual(patches) > disagreement || flatOutliers > maxFlatOutliers*(flats+minPatches) || outliers > maxOutliers*float64(len(patches))
}

// noiseToSignal compares the squared error with the variance of the stored normals. Where it is large the
// scene is one rough plane, and whatever flattens the relief seems to fit better.
func (t *trial) noiseToSignal(patches []patch) float64 {
	var sum geom.Vec64
	for i := range patches {
		sum = sum.Add(patches[i].normal)
	}
	variance := 1 - sum.Dot(sum)/square(float64(max(len(patches), 1)))
	return square(t.unexplained) / (variance + square(noisy))
}

// isEdgeOn reports whether nearly every patch seems to be seen from the side. A vanishing spread does
// that to any depth, and so fits normals that are wrong.
func (t *trial) isEdgeOn(patches []patch) bool {
	const sideways = 0.05 // the cosine of 87°
	count := 0
	for i := range patches {
		count += oneIf(t.facing(&patches[i], t.implied(&patches[i])) < square(sideways))
	}
	return count*10 > len(patches)*8
}

// debiasNormals corrects curved patches' normals once the camera is roughly known. An arm's slope is the mean
// of the slopes along it, in which its steeper end counts for more than in a mean of normals.
func (t *trial) debiasNormals(patches []patch) {
	const minFacing = 0.15 // a cosine, below which the correction's first term no longer holds
	storedFromView := t.rotation.Transpose()
	for i := range patches {
		p := &patches[i]
		if p.curved == 0 {
			continue
		}
		back := t.toCamera(p).Turned(&storedFromView).Unit()
		facing := max(p.normal.Dot(back), minFacing)
		for _, bend := range p.bends {
			p.normal = p.normal.Sub(bend.Scale(bend.Dot(back) / (3 * facing)))
		}
		p.normal, p.bends = p.normal.Unit(), [2]geom.Vec64{}
	}
}

// align sets the rotation that best carries the stored normals onto the implied ones (Kabsch).
func (t *trial) align(patches []patch) {
	const startError = 0.003 // squared radians: the lens is still rough, so no patch may count for much more than another
	var x, y, z geom.Vec64
	for i := range patches {
		p := &patches[i]
		m := t.implied(p).Scale(1 / (p.noise + startError))
		x, y, z = x.Add(p.normal.Scale(m.X)), y.Add(p.normal.Scale(m.Y)), z.Add(p.normal.Scale(m.Z))
	}
	t.rotation = nearestOrthogonal(fromRows(x.Vec3(), y.Vec3(), z.Vec3()))
}

// mirrored returns the trial with the normals reflected along the direction that they use least,
// which for those of one or two planes changes nothing.
func (t trial) mirrored(patches []patch) trial {
	const leastError = 1e-4 // squared radians
	var moments symmetric
	for i := range patches {
		n := patches[i].normal.Vec3()
		moments.addOuter(n[:], 1/(patches[i].noise+leastError))
	}
	_, axes := moments.eigen(3)
	t.rotation = t.rotation.Mul(reflection(axes[2].Vec3()))
	return t
}
