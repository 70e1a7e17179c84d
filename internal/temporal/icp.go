package temporal

import (
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
)

// refine improves a guess at otherFromTarget by iterated closest points: point to plane, with partners found
// by projection (Chen and Medioni 1992; Newcombe et al., KinectFusion, 2011). Distances are measured in
// pixels, and the scale beyond which a pair counts little shrinks with the steps taken.
func refine(target, other *View, guess camera.Mat4) camera.Mat4 {
	const (
		rounds      = 40
		firstScale  = 0.02 // of the picture's width
		lastScale   = 0.25 // pixels
		settledStep = 0.01 // pixels
	)
	center, unit := target.center()
	scale := max(firstScale*float64(other.width), lastScale)
	for range rounds {
		pivot := guess.Point(center.Vec3())
		system, sum := pairUp(target, other, motionOf(guess), geom.From[float32](pivot), float32(unit), float32(scale))
		step, solved := system.solve(sum)
		if !solved {
			break
		}
		turn, shift := camera.Vec3(step[:3]), camera.Vec3(step[3:])
		guess = turnAbout(pivot, rotation(turn), shift.Scale(unit)).Mul(guess)
		pixels := (turn.Length() + shift.Length()) * unit / float64(target.pixelSize(-center.Z))
		if scale == lastScale && pixels < settledStep {
			break
		}
		scale = max(lastScale, scale/3, min(scale, pixels))
	}
	return guess
}

// center returns the middle of the surfels, with the near ones weighed most, and the picture's half width there.
func (v *View) center() (center geom.Vec32, halfWidth float64) {
	var total float32
	for _, s := range v.surfels {
		if s.area > 0 {
			w := 1 / geom.Sqrt(s.area)
			center, total = center.Add(s.point.Scale(w)), total+w
		}
	}
	center = center.Scale(1 / total)
	return center, float64(v.pixelSize(-center.Z)) * float64(v.width) / 2
}

// pairUp returns the normal equations of a small turn about the pivot and a small shift, in units.
func pairUp(target, other *View, m *motion, pivot geom.Vec32, unit, scale float32) (system *symmetric, sum [6]float64) {
	const (
		every     = 3   // surfels
		leastTurn = 0.7 // the cosine between the normals of a pair
	)
	system = &symmetric{}
	for i := 0; i < len(target.surfels); i += every {
		s := &target.surfels[i]
		p, normal := m.point(s.point), m.direction(s.normal)
		x, y, inside := other.pixel(p)
		if !s.smooth || !inside {
			continue
		}
		q := other.point(x, y)
		if q.Z >= 0 || normal.Dot(kernel.ShadeNormal(other.shade[y*other.width+x])) < leastTurn {
			continue
		}
		perPixel := 1 / other.tolerance(-p.Z)
		miss := q.Sub(p).Dot(normal) * perPixel
		robust := perPixel * unit / (1 + miss*miss/(scale*scale)) // squared, this is Geman and McClure's weight
		arm, push := p.Sub(pivot).Cross(normal).Scale(robust/unit), normal.Scale(robust)
		row := [6]float64{float64(arm.X), float64(arm.Y), float64(arm.Z), float64(push.X), float64(push.Y), float64(push.Z)}
		system.add(row[:], 1)
		for j, v := range row {
			sum[j] += v * float64(miss*robust/(perPixel*unit))
		}
	}
	return system, sum
}

// symmetric is a matrix of up to 6 × 6, of which the lower triangle is kept.
type symmetric [6][6]float64

func (m *symmetric) add(row []float64, weight float64) {
	for i, v := range row {
		for j, w := range row[:i+1] {
			m[i][j] += weight * v * w
		}
	}
}

// factor replaces the leading n × n part, with damping added to its diagonal, by its Cholesky factor. It
// reports whether that part was positive definite.
func (m *symmetric) factor(n int, damping float64) bool {
	for i := range n {
		m[i][i] += damping
		for j := range i + 1 {
			for k := range j {
				m[i][j] -= m[i][k] * m[j][k]
			}
			if j < i {
				m[i][j] /= m[j][j]
			}
		}
		if !(m[i][i] > 0) {
			return false
		}
		m[i][i] = math.Sqrt(m[i][i])
	}
	return true
}

// solve leaves alone the directions that the equations do not fix, such as a slide along a bare floor.
func (m *symmetric) solve(x [6]float64) ([6]float64, bool) {
	const damping = 1e-5
	if !m.factor(6, damping*(m[3][3]+m[4][4]+m[5][5])) {
		return x, false
	}
	for i := range 6 {
		for j := range i {
			x[i] -= m[i][j] * x[j]
		}
		x[i] /= m[i][i]
	}
	for i := 5; i >= 0; i-- {
		for j := i + 1; j < 6; j++ {
			x[i] -= m[j][i] * x[j]
		}
		x[i] /= m[i][i]
	}
	return x, true
}

// rotation turns about a vector by its length, in radians (Rodrigues' formula).
func rotation(turn camera.Vec3) camera.Mat4 {
	sin, cos := math.Sincos(turn.Length())
	m, axis := camera.Identity(), turn.Unit()
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		m[i][i] = cos + (1-cos)*axis[i]*axis[i]
		m[i][j] = (1-cos)*axis[i]*axis[j] - sin*axis[k]
		m[j][i] = (1-cos)*axis[i]*axis[j] + sin*axis[k]
	}
	return m
}

// turnOf is the inverse of rotation.
func turnOf(m camera.Mat4) camera.Vec3 {
	axis := camera.Vec3{m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]}
	return axis.Unit().Scale(math.Atan2(axis.Length(), m[0][0]+m[1][1]+m[2][2]-1))
}

// turnAbout applies m's rotation about a pivot, and then shifts.
func turnAbout(pivot camera.Vec3, m camera.Mat4, shift camera.Vec3) camera.Mat4 {
	for i, v := range pivot.Add(shift).Sub(m.Direction(pivot)) {
		m[i][3] = v
	}
	return m
}
