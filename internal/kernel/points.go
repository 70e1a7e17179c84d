package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// Rays is a camera in some other space. Each coordinate of the point at a depth in pixel (x, y) is
// Start + Along·depth, where both are (1, x, y) times their three coefficients.
type Rays struct {
	Start, Along [3][3]float32
	// Turn carries normals from view space.
	Turn [3][3]float32
}

// Narrow rounds a vector to float32.
func Narrow(v [3]float64) [3]float32 { return [3]float32{float32(v[0]), float32(v[1]), float32(v[2])} }

// BlockPoints is the number of points in [Points].
const BlockPoints = 8

// Points are a block of surface points that shapes shade.
type Points struct {
	P, N [3][BlockPoints]float32
	// Skin is how far a point may be out. A point that close under a face that looks its own way is on that face.
	Skin [BlockPoints]float32
	// Weight is how much the next shape counts. Each shape sets it back to 1.
	Weight [BlockPoints]float32
	// Open is the visibility so far.
	Open [BlockPoints]float32
}

func (b *Points) offset(i int, from *[3]float32) [3]float32 {
	return [3]float32{b.P[0][i] - from[0], b.P[1][i] - from[1], b.P[2][i] - from[2]}
}

func (b *Points) normal(i int) [3]float32 { return [3]float32{b.N[0][i], b.N[1][i], b.N[2][i]} }

func (b *Points) occlude(i int, occlusion float32) {
	b.Open[i] -= b.Open[i] * b.Weight[i] * saturate(occlusion)
	b.Weight[i] = 1
}

func scalarProduct(a, b *[3]float32) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Errors of a point, relative to its distance from the origin.
const (
	pointRoundoff = 4e-6
	poseError     = 2e-4 // a pose or a shape that was written to four or five digits
)

// PlacePoints starts Points that hold a pixel's x, y and depth in P, and a view-space normal in N.
// It moves each toward the camera by a little over its depth's rounding, so that none is inside the surface it is on.
type PlacePoints struct {
	Points []Points
	Rays
	Step geom.DepthStep
}

// Run rewrites Points.
func (k *PlacePoints) Run(path cpu.Path) {
	if placePointsVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		b := &k.Points[j]
		for i := range BlockPoints {
			pixel, depth, n := [3]float32{1, b.P[0][i], b.P[1][i]}, b.P[2][i], b.normal(i)
			step := k.Step.At(depth)
			depth -= 0.6*step + pointRoundoff*depth
			var p [3]float32
			for axis := range p {
				p[axis] = scalarProduct(&k.Start[axis], &pixel) + scalarProduct(&k.Along[axis], &pixel)*depth
				b.P[axis][i], b.N[axis][i] = p[axis], scalarProduct(&k.Turn[axis], &n)
			}
			b.Skin[i], b.Weight[i], b.Open[i] = step+poseError*geom.Sqrt(scalarProduct(&p, &p)), 1, 1
		}
	}
}

// PointRange finds the least and greatest of each coordinate of P and then of N, lane by lane.
type PointRange struct {
	Points    []Points
	Low, High [6][BlockPoints]float32
}

// Run fills Low and High. There must be some Points.
func (k *PointRange) Run(path cpu.Path) {
	first := &k.Points[0]
	k.Low = [6][BlockPoints]float32{first.P[0], first.P[1], first.P[2], first.N[0], first.N[1], first.N[2]}
	k.High = k.Low
	if pointRangeVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		b := &k.Points[j]
		for c, values := range [6]*[BlockPoints]float32{&b.P[0], &b.P[1], &b.P[2], &b.N[0], &b.N[1], &b.N[2]} {
			for i, v := range values {
				k.Low[c][i], k.High[c][i] = atMost(v, k.Low[c][i]), atLeast(v, k.High[c][i])
			}
		}
	}
}

// PointSpread finds how far Points stray from one point and normal, lane by lane.
type PointSpread struct {
	Points         []Points
	Center, Normal [3]float32
	// The greatest squared distance, distance along Normal, squared difference of normals, and skin.
	Distance2, Height, Tilt2, Skin [BlockPoints]float32
}

// Run raises the four maxima.
func (k *PointSpread) Run(path cpu.Path) {
	if pointSpreadVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		b := &k.Points[j]
		for i := range BlockPoints {
			d, tilt := b.offset(i, &k.Center), b.tilt(i, &k.Normal)
			k.Distance2[i] = atLeast(scalarProduct(&d, &d), k.Distance2[i])
			k.Height[i] = atLeast(geom.Abs(scalarProduct(&d, &k.Normal)), k.Height[i])
			k.Tilt2[i] = atLeast(scalarProduct(&tilt, &tilt), k.Tilt2[i])
			k.Skin[i] = atLeast(b.Skin[i], k.Skin[i])
		}
	}
}

func (b *Points) tilt(i int, from *[3]float32) [3]float32 {
	return [3]float32{b.N[0][i] - from[0], b.N[1][i] - from[1], b.N[2][i] - from[2]}
}

// PointTrend multiplies Open by a visibility whose logarithm is linear in the point and its normal.
type PointTrend struct {
	Points              []Points
	Center, Normal      [3]float32
	PerPoint, PerNormal [3]float32
	AtCenter            float32
}

// Run updates Open.
func (k *PointTrend) Run(path cpu.Path) {
	if pointTrendVector(path, k, len(k.Points)) > 0 {
		return
	}
	for j := range k.Points {
		b := &k.Points[j]
		for i := range BlockPoints {
			d, tilt := b.offset(i, &k.Center), b.tilt(i, &k.Normal)
			t := scalarProduct(&d, &k.PerPoint) + scalarProduct(&tilt, &k.PerNormal)
			b.Open[i] *= saturate(k.AtCenter * (1 + t*(1+t/2)))
		}
	}
}
