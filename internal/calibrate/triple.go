package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// triple is the inner loops' vector: the compiler keeps it in registers, which it does for no array.
type triple struct{ x, y, z float64 }

func (a triple) add(b triple) triple    { return triple{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a triple) sub(b triple) triple    { return triple{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a triple) scale(s float64) triple { return triple{a.x * s, a.y * s, a.z * s} }
func (a triple) dot(b triple) float64   { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a triple) cross(b triple) triple {
	return triple{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func (a triple) length() float64   { return math.Sqrt(a.dot(a)) }
func (a triple) unit() triple      { return a.scale(1 / a.length()) }
func (a triple) vec3() camera.Vec3 { return camera.Vec3{a.x, a.y, a.z} }

// by returns m·a, without m's translation.
func (a triple) by(m *camera.Mat4) triple {
	return triple{
		m[0][0]*a.x + m[0][1]*a.y + m[0][2]*a.z,
		m[1][0]*a.x + m[1][1]*a.y + m[1][2]*a.z,
		m[2][0]*a.x + m[2][1]*a.y + m[2][2]*a.z,
	}
}

// isValue reports whether a pixel of a vector pass holds something other than background.
func (a triple) isValue() bool {
	squared := a.dot(a)
	return squared > 0 && squared < 1e18
}

func tripleAt(planes *[3][]float32, i int) triple {
	return triple{float64(planes[0][i]), float64(planes[1][i]), float64(planes[2][i])}
}
