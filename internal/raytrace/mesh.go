package raytrace

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// Triangle has three corners and, unless it is flat, a normal at each. It has no front or back.
type Triangle struct{ P, N [3]Vec }

// Mesh is a surface. Its methods return changed copies.
type Mesh []Triangle

// Transform applies an affine transform.
func (m Mesh) Transform(to camera.Mat4) Mesh {
	inverse, _ := to.Inverse()
	forNormals, moved := inverse.Transpose(), make(Mesh, len(m))
	for i := range m {
		for c := range 3 {
			moved[i].P[c] = to.Point(m[i].P[c])
			if m[i].N[c] != (Vec{}) {
				moved[i].N[c] = forNormals.Direction(m[i].N[c]).Unit()
			}
		}
	}
	return moved
}

// Move adds an offset.
func (m Mesh) Move(by Vec) Mesh { return m.Transform(translation(by)) }

// Scale stretches along each axis.
func (m Mesh) Scale(by Vec) Mesh { return m.Transform(scaling(by)) }

// Turn rotates about x, then y, then z, in degrees.
func (m Mesh) Turn(degrees Vec) Mesh { return m.Transform(turning(degrees)) }

// Smooth blends the normals of triangles that share a corner and meet at under 50°.
func (m Mesh) Smooth() Mesh {
	const creaseCosine = 0.64
	type key [3]int64
	keyOf := func(p Vec) key {
		return key{int64(math.Round(p[0] * 1e6)), int64(math.Round(p[1] * 1e6)), int64(math.Round(p[2] * 1e6))}
	}
	flat, meeting := make([]Vec, len(m)), make(map[key][]int32, len(m)/2)
	for i, t := range m {
		flat[i] = t.P[1].Sub(t.P[0]).Cross(t.P[2].Sub(t.P[0])).Unit()
		for _, p := range t.P {
			k := keyOf(p)
			meeting[k] = append(meeting[k], int32(i))
		}
	}
	smooth := make(Mesh, len(m))
	for i, t := range m {
		for c, p := range t.P {
			var sum Vec
			for _, j := range meeting[keyOf(p)] {
				if n := facing(flat[j], flat[i]); n.Dot(flat[i]) > creaseCosine {
					sum = sum.Add(n.Scale(m[j].angleNearest(p)))
				}
			}
			smooth[i].P[c], smooth[i].N[c] = p, sum.Unit()
		}
	}
	return smooth
}

// angleNearest is the triangle's angle at the corner nearest to p. As a weight, it makes a smoothed
// normal independent of how the faces were cut into triangles.
func (t *Triangle) angleNearest(p Vec) float64 {
	c := 0
	for i := 1; i < 3; i++ {
		if d, e := t.P[i].Sub(p), t.P[c].Sub(p); d.Dot(d) < e.Dot(e) {
			c = i
		}
	}
	a, b := t.P[(c+1)%3].Sub(t.P[c]), t.P[(c+2)%3].Sub(t.P[c])
	return math.Atan2(a.Cross(b).Length(), a.Dot(b))
}

func translation(by Vec) camera.Mat4 { return frame(Vec{1, 0, 0}, Vec{0, 1, 0}, Vec{0, 0, 1}, by) }

func scaling(by Vec) camera.Mat4 {
	return frame(Vec{by[0], 0, 0}, Vec{0, by[1], 0}, Vec{0, 0, by[2]}, Vec{})
}

func turning(degrees Vec) camera.Mat4 {
	return rotation(2, degrees[2]).Mul(rotation(1, degrees[1])).Mul(rotation(0, degrees[0]))
}
