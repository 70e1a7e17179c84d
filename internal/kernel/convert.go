package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// The kernels here work in place, so the assembly covers whole vectors and the Go twin the rest. They
// use no fused or approximate arithmetic: both give the same bits.

// Depths outside this range are background.
const (
	NearestDepth  = 1e-15
	FarthestDepth = 1e9
)

// DecodeDepth turns stored values into depth, and background into 0.
type DecodeDepth struct {
	Values []float32
	// Depth is (v + Shift)·Gain + Bias or, if Inverse is not 0, one over that.
	Shift, Gain, Bias float32
	Inverse           int
	// A stored value is background unless Low < v < High, and also if its size is one of Markers.
	Low, High float32
	Markers   [2]float32
}

// Run converts Values.
func (k *DecodeDepth) Run(path cpu.Path) {
	done := decodeDepthVector(path, k, len(k.Values))
	for i, v := range k.Values[done:] {
		k.Values[done+i] = k.One(v)
	}
}

// One converts a single value.
func (k *DecodeDepth) One(v float32) float32 {
	z := float32((v+k.Shift)*k.Gain) + k.Bias
	if k.Inverse != 0 {
		z = 1 / z
	}
	if size := geom.Abs(v); v > k.Low && v < k.High && size != k.Markers[0] && size != k.Markers[1] &&
		z > NearestDepth && z < FarthestDepth {
		return z
	}
	return 0
}

// A normal that faces away from the camera by more than the root of this cosine belongs to the other
// side of its surface. Shading normals lean a little that way near silhouettes.
const backFacing = 0.1

// The squared lengths between which a vector can be normalised.
const (
	shortestNormal = 1e-12
	longestNormal  = 1e30
)

// OrientNormals turns a span's stored normals into unit vectors in view space that face the camera.
// On the background, and where there is no direction to be had, it leaves (0, 0, 1).
type OrientNormals struct {
	Span
	// Matrix is affine, by rows, and carries a stored normal into view space.
	Matrix [3][4]float32
	// Squares receives the squared length that each normal had: 0 if unusable, 1 on the background.
	Squares []float32
}

// Run converts Normal.
func (k *OrientNormals) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Squares)
	done := orientNormalsVector(path, k, n)
	m, depth, squares := k.Matrix, k.Depth, k.Squares[:n]
	xs, ys, zs := k.Normal[0][:n], k.Normal[1][:n], k.Normal[2][:n]
	v := (float32(float32(k.Y)*k.DY) + k.Y0) * k.Perspective
	for i := done; i < n; i++ {
		if depth[i] <= 0 {
			xs[i], ys[i], zs[i], squares[i] = 0, 0, 1, 1
			continue
		}
		x := unfusedDot(xs[i], ys[i], zs[i], m[0][0], m[0][1], m[0][2]) + m[0][3]
		y := unfusedDot(xs[i], ys[i], zs[i], m[1][0], m[1][1], m[1][2]) + m[1][3]
		z := unfusedDot(xs[i], ys[i], zs[i], m[2][0], m[2][1], m[2][2]) + m[2][3]
		square := unfusedDot(x, y, z, x, y, z)
		if !(square > shortestNormal && square < longestNormal) {
			xs[i], ys[i], zs[i], squares[i] = 0, 0, 1, 0
			continue
		}
		u := (float32(float32(int(k.X)+i)*k.DX) + k.X0) * k.Perspective
		scale, away := 1/geom.Sqrt(square), unfusedDot(x, y, z, u, v, -1)
		if away*geom.Abs(away) > unfusedDot(u, v, 1, u, v, 1)*square*backFacing {
			scale = -scale
		}
		xs[i], ys[i], zs[i], squares[i] = x*scale, y*scale, z*scale, square
	}
}

func unfusedDot(ax, ay, az, bx, by, bz float32) float32 {
	return float32(ax*bx) + float32(ay*by) + float32(az*bz)
}
