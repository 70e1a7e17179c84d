package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// Combine is the sum of two rows, each times its gain.
type Combine struct {
	A, B         []float32
	GainA, GainB float32
	Out          []float32
}

// Run fills Out.
func (k *Combine) Run(path cpu.Path) {
	need(len(k.Out), k.A, k.B)
	for i := combineVector(path, k, len(k.Out)); i < len(k.Out); i++ {
		k.Out[i] = k.GainA*k.A[i] + k.GainB*k.B[i]
	}
}

// Median is the median of nine values.
type Median struct {
	Values [9][]float32
	Out    []float32
}

// Run fills Out, which must not be among Values.
func (k *Median) Run(path cpu.Path) {
	need(len(k.Out), k.Values[:]...)
	for i := medianVector(path, k, len(k.Out)); i < len(k.Out); i++ {
		var values [9]float32
		for t := range values {
			values[t] = k.Values[t][i]
		}
		k.Out[i] = MedianOfNine(&values)
	}
}

// MedianOfNine is the middle one of: the greatest low, the middle middle and the least high of three triples.
func MedianOfNine(v *[9]float32) float32 {
	low0, middle0, high0 := sortThree(v[0], v[1], v[2])
	low1, middle1, high1 := sortThree(v[3], v[4], v[5])
	low2, middle2, high2 := sortThree(v[6], v[7], v[8])
	_, middle, _ := sortThree(middle0, middle1, middle2)
	_, middle, _ = sortThree(max(low0, low1, low2), middle, min(high0, high1, high2))
	return middle
}

func sortThree(a, b, c float32) (low, middle, high float32) {
	a, b = min(a, b), max(a, b)
	return min(a, c), max(a, min(b, c)), max(b, c)
}

// DropStrays replaces nearness by the median where that is more than Gain·Tolerance away, and Variance
// is at least MinVariance.
type DropStrays struct {
	Nearness, Median, Variance, Tolerance []float32
	MinVariance, Gain                     float32
}

// Run rewrites Nearness.
func (k *DropStrays) Run(path cpu.Path) {
	n := len(k.Nearness)
	need(n, k.Median, k.Variance, k.Tolerance)
	for i := dropStraysVector(path, k, n); i < n; i++ {
		if k.Variance[i] >= k.MinVariance && geom.Abs(k.Nearness[i]-k.Median[i]) > k.Gain*k.Tolerance[i] {
			k.Nearness[i] = k.Median[i]
		}
	}
}

// Soften is one pass of a blur whose width varies. Passes at spacings 1, 2, 4 and so on each add what
// they can of the variance that is still wanted.
type Soften struct {
	// Before and After are the values one spacing to either side.
	Before, Values, After []float32
	// Variance is in pixels squared. The earlier passes gave up to Spent.
	Variance []float32
	Spent    float32
	// Gain is 1/(2·spacing²).
	Gain float32
	Out  []float32
}

// Run fills Out.
func (k *Soften) Run(path cpu.Path) {
	need(len(k.Out), k.Before, k.Values, k.After, k.Variance)
	for i := softenVector(path, k, len(k.Out)); i < len(k.Out); i++ {
		weight := atMost(atLeast((k.Variance[i]-k.Spent)*k.Gain, 0), .25)
		k.Out[i] = k.Values[i] + weight*(k.Before[i]+k.After[i]-2*k.Values[i])
	}
}

// Planes is a tangent plane for each pixel, in terms of nearness: one over depth, and 0 on the
// background. In perspective a plane's nearness is linear in the pixel's coordinates.
type Planes struct {
	Nearness []float32
	// Right and Down are the change of nearness from one pixel to the next.
	Right, Down []float32
}

func (p *Planes) check(n int) { need(n, p.Nearness, p.Right, p.Down) }

// Nearness converts depth for [Planes].
type Nearness struct{ Depth, Out []float32 }

// Run fills Out.
func (k *Nearness) Run(path cpu.Path) {
	need(len(k.Depth), k.Out)
	for i := nearnessVector(path, k, len(k.Depth)); i < len(k.Depth); i++ {
		if k.Out[i] = 0; k.Depth[i] > 0 {
			k.Out[i] = 1 / k.Depth[i]
		}
	}
}

// minPlaneFacing keeps the slope of a surface that is seen edge-on finite.
const minPlaneFacing = .02

// ToPlanes finds the slopes of Planes from their nearness and the span's normals.
type ToPlanes struct {
	Span
	Planes
}

// Run fills Right and Down.
func (k *ToPlanes) Run(path cpu.Path) {
	k.Span.check(len(k.Depth))
	k.Planes.check(len(k.Depth))
	for i := toPlanesVector(path, k, len(k.Depth)); i < len(k.Depth); i++ {
		q := k.Nearness[i]
		scale := q * (k.Perspective + k.Orthographic*q) / atMost(k.facing(i), -minPlaneFacing)
		k.Right[i], k.Down[i] = k.Normal[0][i]*k.DX*scale, k.Normal[1][i]*k.DY*scale
	}
}

// FromPlanes turns Planes back into a span's depth and normals, where Tolerance is above 0.
type FromPlanes struct {
	Span
	Planes
	Tolerance []float32
}

// Run rewrites Depth and Normal.
func (k *FromPlanes) Run(path cpu.Path) {
	k.Span.check(len(k.Depth))
	k.Planes.check(len(k.Depth))
	need(len(k.Depth), k.Tolerance)
	v := k.Y0 + float32(k.Y)*k.DY
	for i := fromPlanesVector(path, k, len(k.Depth)); i < len(k.Depth); i++ {
		if !(k.Tolerance[i] > 0) {
			continue
		}
		q := k.Nearness[i]
		if !(q > 0) {
			k.Depth[i], k.Normal[0][i], k.Normal[1][i], k.Normal[2][i] = 0, 0, 0, 1
			continue
		}
		scale := q * (k.Perspective + k.Orthographic*q)
		x, y := -k.Right[i]/(scale*k.DX), -k.Down[i]/(scale*k.DY)
		z := 1 + k.Perspective*(x*(k.X0+float32(int(k.X)+i)*k.DX)+y*v)
		unit := 1 / geom.Sqrt(x*x+y*y+z*z)
		k.Depth[i], k.Normal[0][i], k.Normal[1][i], k.Normal[2][i] = 1/q, x*unit, y*unit, z*unit
	}
}

// PlaneTap is the planes of the pixels that lie some way off.
type PlaneTap struct {
	Planes
	Trust  []float32
	DX, DY float32 // in pixels
}

// SmoothPlanes moves each pixel's plane to a robust mean of its neighbours' planes, carried to its own ray.
type SmoothPlanes struct {
	Planes
	// Trust, from 0 to 1, is how far a pixel's slopes are known. Those at 1 are kept.
	Trust []float32
	Taps  [8]PlaneTap
	// A neighbour has no say if it misses the pixel by Gain·Tolerance.
	Tolerance []float32
	Gain      float32
	Out       Planes
}

// A pixel counts as half a neighbour, and the slopes of one with no trust still count a little.
const ownWeight, leastTrust = .5, .02

// Run fills Out.
func (k *SmoothPlanes) Run(path cpu.Path) {
	n := len(k.Nearness)
	k.check(n)
	k.Out.check(n)
	need(n, k.Trust, k.Tolerance)
	for t := range k.Taps {
		k.Taps[t].check(n)
		need(n, k.Taps[t].Trust)
	}
	for i := smoothPlanesVector(path, k, n); i < n; i++ {
		q, right, down, trust := k.Nearness[i], k.Right[i], k.Down[i], k.Trust[i]
		perTolerance := 1 / atLeast(k.Gain*k.Tolerance[i], 1e-30)
		moves, weights := float32(0), float32(ownWeight)
		slopeWeights := ownWeight * (trust + leastTrust)
		rights, downs := right*slopeWeights, down*slopeWeights
		for t := range k.Taps {
			tap := &k.Taps[t]
			theirs := tap.Right[i]*tap.DX + tap.Down[i]*tap.DY
			// The mean of the two slopes is exact for a parabola.
			bend := (right*tap.DX + down*tap.DY - theirs) * trust * .5
			move := tap.Nearness[i] - theirs - bend - q
			miss := move * perTolerance
			weight := atLeast(1-miss*miss, 0)
			if weight *= weight; !(tap.Nearness[i] > 0) {
				weight = 0
			}
			moves, weights = moves+weight*move, weights+weight
			weight *= tap.Trust[i] + leastTrust
			rights, downs, slopeWeights = rights+weight*tap.Right[i], downs+weight*tap.Down[i], slopeWeights+weight
		}
		if k.Out.Nearness[i] = 0; q > 0 {
			k.Out.Nearness[i] = atLeast(q+moves/weights, q/2)
		}
		share := (1 - trust) / slopeWeights
		k.Out.Right[i], k.Out.Down[i] = trust*right+share*rights, trust*down+share*downs
	}
}
