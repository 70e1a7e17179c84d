package raytrace

import (
	"math"
	"slices"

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
func (m Mesh) Move(by Vec) Mesh { return m.Transform(Translation(by)) }

// Scale stretches along each axis.
func (m Mesh) Scale(by Vec) Mesh { return m.Transform(Scaling(by)) }

// Turn rotates about x, then y, then z, in degrees.
func (m Mesh) Turn(degrees Vec) Mesh { return m.Transform(turning(degrees)) }

// Smooth blends the normals of triangles that share a corner and meet at under 50°. Each counts by its
// angle there, so that it does not matter how the faces were cut into triangles.
func (m Mesh) Smooth() Mesh {
	const creaseCosine = 0.64
	flat, angles, smooth := make([]Vec, len(m)), make([]float64, 3*len(m)), slices.Clone(m)
	for i := range m {
		for c, p := range m[i].P {
			a, b := m[i].P[(c+1)%3].Sub(p), m[i].P[(c+2)%3].Sub(p)
			cross := a.Cross(b)
			flat[i], angles[3*i+c] = cross.Unit(), math.Atan2(cross.Length(), a.Dot(b))
		}
	}
	for _, corners := range m.sharedCorners() {
		for _, i := range corners {
			var sum Vec
			for _, j := range corners {
				if cos := flat[i/3].Dot(flat[j/3]); math.Abs(cos) > creaseCosine {
					sum = sum.Add(flat[j/3].Scale(math.Copysign(angles[j], cos)))
				}
			}
			smooth[i/3].N[i%3] = sum.Unit()
		}
	}
	return smooth
}

// sharedCorners groups the corners, numbered three to a triangle, by where they lie.
func (m Mesh) sharedCorners() [][]int32 {
	var groups [][]int32
	groupAt := make(map[Vec]int, len(m)/2)
	for i := range int32(3 * len(m)) {
		p := m[i/3].P[i%3].Scale(1e6)
		p = Vec{math.Floor(p[0] + 0.5), math.Floor(p[1] + 0.5), math.Floor(p[2] + 0.5)}
		group, known := groupAt[p]
		if !known {
			group, groupAt[p], groups = len(groups), len(groups), append(groups, make([]int32, 0, 6))
		}
		groups[group] = append(groups[group], i)
	}
	return groups
}

func Translation(by Vec) camera.Mat4 { return Basis(Vec{1, 0, 0}, Vec{0, 1, 0}, Vec{0, 0, 1}, by) }

func Scaling(by Vec) camera.Mat4 {
	return Basis(Vec{by[0], 0, 0}, Vec{0, by[1], 0}, Vec{0, 0, by[2]}, Vec{})
}

func turning(degrees Vec) camera.Mat4 {
	return Rotation(2, degrees[2]).Mul(Rotation(1, degrees[1])).Mul(Rotation(0, degrees[0]))
}
