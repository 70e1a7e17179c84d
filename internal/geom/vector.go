// Package geom holds the one vector, lens and depth step that the inner packages share.
package geom

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// Vec is the inner loops' vector: the compiler keeps a struct in registers, which it does for no array.
type Vec[T float32 | float64] struct{ X, Y, Z T }

// The two precisions.
type (
	Vec32 = Vec[float32]
	Vec64 = Vec[float64]
)

// V returns the vector (x, y, z).
func V[T float32 | float64](x, y, z T) Vec[T] { return Vec[T]{x, y, z} }

// From converts the library's public form.
func From[T float32 | float64](v camera.Vec3) Vec[T] { return Vec[T]{T(v[0]), T(v[1]), T(v[2])} }

// At reads element i of three planes.
func At(planes *[3][]float32, i int) Vec32 { return Vec32{planes[0][i], planes[1][i], planes[2][i]} }

func (a Vec[T]) Add(b Vec[T]) Vec[T] { return Vec[T]{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }
func (a Vec[T]) Sub(b Vec[T]) Vec[T] { return Vec[T]{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }
func (a Vec[T]) Mul(b Vec[T]) Vec[T] { return Vec[T]{a.X * b.X, a.Y * b.Y, a.Z * b.Z} }
func (a Vec[T]) Min(b Vec[T]) Vec[T] { return Vec[T]{min(a.X, b.X), min(a.Y, b.Y), min(a.Z, b.Z)} }
func (a Vec[T]) Max(b Vec[T]) Vec[T] { return Vec[T]{max(a.X, b.X), max(a.Y, b.Y), max(a.Z, b.Z)} }
func (a Vec[T]) Scale(s T) Vec[T]    { return Vec[T]{a.X * s, a.Y * s, a.Z * s} }
func (a Vec[T]) Dot(b Vec[T]) T      { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }
func (a Vec[T]) Length() T           { return T(math.Sqrt(float64(a.Dot(a)))) }
func (a Vec[T]) Reciprocal() Vec[T]  { return Vec[T]{1 / a.X, 1 / a.Y, 1 / a.Z} }
func (a Vec[T]) Wide() Vec64         { return Vec64{float64(a.X), float64(a.Y), float64(a.Z)} }
func (a Vec[T]) Vec3() camera.Vec3   { return camera.Vec3{float64(a.X), float64(a.Y), float64(a.Z)} }

// Packed is the kernels' form.
func (a Vec[T]) Packed() [3]T { return [3]T{a.X, a.Y, a.Z} }

// Unit is a at length 1, and NaN for the zero vector.
func (a Vec[T]) Unit() Vec[T] { return a.Scale(1 / a.Length()) }

func (a Vec[T]) Cross(b Vec[T]) Vec[T] {
	return Vec[T]{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X}
}

// Axis is X, Y or Z, for 0, 1 or 2.
func (a Vec[T]) Axis(axis int) T {
	switch axis {
	case 0:
		return a.X
	case 1:
		return a.Y
	default:
		return a.Z
	}
}

// Turned is m·a, without m's translation.
func (a Vec[T]) Turned(m *camera.Mat4) Vec[T] {
	return Vec[T]{
		T(m[0][0])*a.X + T(m[0][1])*a.Y + T(m[0][2])*a.Z,
		T(m[1][0])*a.X + T(m[1][1])*a.Y + T(m[1][2])*a.Z,
		T(m[2][0])*a.X + T(m[2][1])*a.Y + T(m[2][2])*a.Z,
	}
}
