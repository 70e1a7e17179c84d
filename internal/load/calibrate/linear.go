package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// maxOrder is the most unknowns in any of our linear systems.
const maxOrder = 8

type (
	vector    [maxOrder]float64
	symmetric [maxOrder]vector
)

// eigen diagonalises the leading n × n block by Jacobi rotations. It returns the eigenvalues, largest
// first, and a unit eigenvector for each.
func (a symmetric) eigen(n int) (values vector, vectors [maxOrder]vector) {
	for i := range n {
		vectors[i][i] = 1
	}
	for sweep, turned := 0, true; turned && sweep < 30; sweep++ {
		turned = false
		for p := range n {
			for q := p + 1; q < n; q++ {
				if !(math.Abs(a[p][q]) > 1e-15*(math.Abs(a[p][p])+math.Abs(a[q][q]))) {
					continue
				}
				turned = true
				theta := (a[q][q] - a[p][p]) / (2 * a[p][q])
				t := math.Copysign(1, theta) / (math.Abs(theta) + math.Sqrt(theta*theta+1))
				c := 1 / math.Sqrt(t*t+1)
				s := t * c
				for k := range n {
					a[k][p], a[k][q] = c*a[k][p]-s*a[k][q], s*a[k][p]+c*a[k][q]
				}
				for k := range n {
					a[p][k], a[q][k] = c*a[p][k]-s*a[q][k], s*a[p][k]+c*a[q][k]
					vectors[p][k], vectors[q][k] = c*vectors[p][k]-s*vectors[q][k], s*vectors[p][k]+c*vectors[q][k]
				}
			}
		}
	}
	for i := range n {
		values[i] = a[i][i]
		for j := i; j > 0 && values[j] > values[j-1]; j-- {
			values[j], values[j-1] = values[j-1], values[j]
			vectors[j], vectors[j-1] = vectors[j-1], vectors[j]
		}
	}
	return values, vectors
}

// solve returns x with a·x = b in the leading n × n block of a positive semi-definite matrix. An
// unknown that the earlier ones leave undetermined is 0.
func (a symmetric) solve(b vector, n int) (x vector) {
	var usable [maxOrder]bool
	original := a
	for i := range n {
		if usable[i] = a[i][i] > 1e-12*original[i][i]; !usable[i] {
			continue
		}
		for row := i + 1; row < n; row++ {
			factor := a[row][i] / a[i][i]
			for k := i; k < n; k++ {
				a[row][k] -= factor * a[i][k]
			}
			b[row] -= factor * b[i]
		}
	}
	for i := n - 1; i >= 0; i-- {
		if usable[i] {
			for k := i + 1; k < n; k++ {
				b[i] -= a[i][k] * x[k]
			}
			x[i] = b[i] / a[i][i]
		}
	}
	return x
}

// addOuter adds weight · v vᵀ.
func (a *symmetric) addOuter(v []float64, weight float64) {
	for i, vi := range v {
		for j, vj := range v {
			a[i][j] += weight * vi * vj
		}
	}
}

func (v vector) Vec3() camera.Vec3 { return camera.Vec3(v[:3]) }

// fromRows returns the linear map with the given rows.
func fromRows(x, y, z camera.Vec3) camera.Mat4 {
	return camera.Mat4{{x[0], x[1], x[2]}, {y[0], y[1], y[2]}, {z[0], z[1], z[2]}, {3: 1}}
}

func row(m camera.Mat4, i int) camera.Vec3 { return camera.Vec3(m[i][:3]) }

func diagonal(x, y, z float64) camera.Mat4 { return camera.Mat4{{0: x}, {1: y}, {2: z}, {3: 1}} }

func isMirrored(m camera.Mat4) bool { return row(m, 0).Cross(row(m, 1)).Dot(row(m, 2)) < 0 }

// axisFlips are the spaces that share the view's axes, the usual ones first: OpenGL, OpenCV, DirectX.
var axisFlips = []camera.Mat4{
	diagonal(1, 1, 1), diagonal(1, -1, -1), diagonal(1, 1, -1), diagonal(1, -1, 1),
	diagonal(-1, -1, -1), diagonal(-1, 1, 1), diagonal(-1, 1, -1), diagonal(-1, -1, 1),
}

// nearestOrthogonal returns the rotation, mirrored or not, that is closest to b. Where b leaves that
// open, it is not mirrored.
func nearestOrthogonal(b camera.Mat4) camera.Mat4 {
	var gram symmetric
	for i := range 3 {
		gram.addOuter(b[i][:3], 1)
	}
	values, vectors := gram.eigen(3)
	if !(values[0] > 0) {
		return camera.Identity()
	}
	v0, v1 := vectors[0].Vec3(), vectors[1].Vec3()
	u0 := b.Direction(v0).Unit()
	u1 := b.Direction(v1)
	if !(values[1] > 1e-12*values[0]) {
		u1 = perpendicular(u0)
	}
	u1 = u1.Sub(u0.Scale(u0.Dot(u1))).Unit()
	u2, v2 := u0.Cross(u1), v0.Cross(v1)
	if b.Direction(v2).Dot(u2) < -1e-9*math.Sqrt(values[0]) {
		u2 = u2.Scale(-1)
	}
	return fromRows(u0, u1, u2).Transpose().Mul(fromRows(v0, v1, v2))
}

func perpendicular(v camera.Vec3) camera.Vec3 {
	if math.Abs(v[0]) < 0.7 {
		return v.Cross(camera.Vec3{1, 0, 0})
	}
	return v.Cross(camera.Vec3{0, 1, 0})
}

// turn returns the rotation about w by about |w| radians, exactly orthogonal: Cayley's form.
func turn(w camera.Vec3) camera.Mat4 {
	x, y, z := w[0]/2, w[1]/2, w[2]/2
	s := 2 / (1 + x*x + y*y + z*z)
	return fromRows(
		camera.Vec3{1 - s*(y*y+z*z), s * (x*y - z), s * (x*z + y)},
		camera.Vec3{s * (x*y + z), 1 - s*(x*x+z*z), s * (y*z - x)},
		camera.Vec3{s * (x*z - y), s * (y*z + x), 1 - s*(x*x+y*y)})
}

// reflection returns the mirror across the plane with unit normal n.
func reflection(n camera.Vec3) camera.Mat4 {
	m := camera.Identity()
	for i := range 3 {
		for j := range 3 {
			m[i][j] -= 2 * n[i] * n[j]
		}
	}
	return m
}

// separation returns about how many radians part two rotations that are close, and more than 1 otherwise.
func separation(a, b camera.Mat4) float64 {
	var sum float64
	for i := range 3 {
		sum += square(row(a, i).Sub(row(b, i)).Length())
	}
	return math.Sqrt(sum / 2)
}
