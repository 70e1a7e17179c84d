package calibrate

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
)

// freedom says which numbers of a trial may change.
type freedom struct{ rotation, spread, offset, axis, stretch bool }

const (
	minSpread = 1e-6
	// maxSpread is a field of view of 170°.
	maxSpread = 11.4
	// maxOrthographicSpread is wider, since such a camera may stand right against its scene.
	maxOrthographicSpread = 1e3
	// maxAxis allows for a small crop from the corner of a frame.
	maxAxis = 8
	// maxStretch bounds the shape of pixels that a file does not declare.
	maxStretch = 5
)

// The unknowns of a step are a rotation vector, then these.
const (
	logSpread = 3 + iota
	axisU
	axisV
	logStretch
	logOffset

	lensUnknowns = maxOrder - logSpread
)

// The rules of a step, chosen on the tests' scenes.
const (
	// maxStep is as far as the linear model holds, in radians or logarithms.
	maxStep = 0.5
	// A step has converged below minStep, plus convergedShare of the typical error.
	minStep, convergedShare = 1e-4, 0.01
	// damping holds still whatever the patches do not determine.
	damping = 1e-7
	// bumpAngle is the error, in radians, from which it is more likely a bump map's than the depth's.
	bumpAngle = 0.2
	// grazingReach is the squared cosine below which a patch loses weight, over the squared error.
	grazingReach = 5
)

// refine lowers the cost by Gauss-Newton steps under Cauchy weights. The weights' scale follows the
// errors down, so a far start sees all patches and a close one only those that agree.
func (t *trial) refine(patches []patch, free freedom, steps int) {
	free.axis = free.axis && !t.orthographic // there it moves no normal
	errors := t.measure(patches)
	if free == (freedom{}) {
		return
	}
	for range steps {
		eq := t.linearize(patches, free, errors.unexplained())
		errors = eq.errors
		size := t.advance(eq.step(free))
		if free.offset {
			t.boundOffset(patches)
		}
		if size < minStep+convergedShare*math.Exp(errors.cost()/2) {
			break
		}
	}
	t.measure(patches)
}

// equations are the normal equations of one step. Only the matrix's upper triangle is filled.
type equations struct {
	matrix symmetric
	side   vector
	errors errorSums
}

func (t *trial) linearize(patches []patch, free freedom, unexplained [2]float64) (eq equations) {
	var room [lensUnknowns]geom.Vec64
	moves := room[:max(oneIf(free.spread), 3*oneIf(free.axis), 4*oneIf(free.stretch), 5*oneIf(free.offset))]
	var bumps [2]float64
	for class, u := range unexplained {
		bumps[class] = u * u / (u + square(bumpAngle))
	}
	h, g := &eq.matrix, &eq.side
	for i := range patches {
		p := &patches[i]
		q, m := t.stored(p), t.implied(p)
		e := q.Sub(m)
		squared := e.Dot(e)
		eq.errors.add(p, squared)
		expected := p.noise + unexplained[p.curved&1]
		w := 1 / (squared + expected)
		// Derivatives taken at a noisy normal share its noise with the error, and the product does not
		// average out: half-float depth would widen the lens by a degree. So take them between the two
		// normals, nearer the cleaner one.
		n := m.Add(e.Scale(p.depthNoise / (p.depthNoise + p.normalNoise + bumps[p.curved&1])))
		// At grazing angles renderers bend shading normals toward the camera.
		facing := t.facing(p, n)
		w *= square(facing / (facing + grazingReach*unexplained[p.curved&1] + 1e-9))
		// Turning by ω moves a normal by ω × n.
		wn := n.Scale(w)
		length := wn.Dot(n)
		h[0][0] += length - wn.X*n.X
		h[1][1] += length - wn.Y*n.Y
		h[2][2] += length - wn.Z*n.Z
		h[0][1] -= wn.X * n.Y
		h[0][2] -= wn.X * n.Z
		h[1][2] -= wn.Y * n.Z
		pull := e.Cross(wn)
		g[0] += pull.X
		g[1] += pull.Y
		g[2] += pull.Z
		if len(moves) > 0 {
			t.derivatives(p, n.Scale(1/math.Sqrt(n.Dot(n)+1e-12)), moves)
		}
		for k, d := range moves {
			coupling := d.Cross(wn)
			h[0][3+k] += coupling.X
			h[1][3+k] += coupling.Y
			h[2][3+k] += coupling.Z
			g[3+k] += w * d.Dot(e)
			for l, other := range moves[:k+1] {
				h[3+l][3+k] += w * d.Dot(other)
			}
		}
	}
	return eq
}

// completed returns the whole matrix without the fixed unknowns, and damped.
func (eq *equations) completed(free freedom) symmetric {
	var h symmetric
	isFree := [maxOrder]bool{free.rotation, free.rotation, free.rotation, free.spread, free.axis, free.axis, free.stretch, free.offset}
	ridge := damping * (eq.matrix[0][0] + eq.matrix[1][1] + eq.matrix[2][2])
	for i := range maxOrder {
		for j := i; j < maxOrder; j++ {
			if isFree[i] && isFree[j] {
				h[i][j], h[j][i] = eq.matrix[i][j], eq.matrix[i][j]
			}
		}
		if isFree[i] {
			h[i][i] += ridge
		}
	}
	return h
}

func (eq *equations) step(free freedom) vector { return eq.completed(free).solve(eq.side, maxOrder) }

// advance takes a step, shortened to where the linear model holds, and returns its size.
func (t *trial) advance(step vector) float64 {
	var size float64
	for _, s := range step {
		size = max(size, math.Abs(s))
	}
	if !(size > 0 && size < math.Inf(1)) {
		return 0
	}
	scale := min(1, maxStep/size)
	if w := step.Vec3(); w.Length() > 0 {
		t.rotation = turn(w.Scale(scale)).Mul(t.rotation)
	}
	if step[logSpread] != 0 {
		t.setSpread(t.spread * math.Exp(step[logSpread]*scale))
	}
	if step[logOffset] != 0 {
		t.offset = (1+t.offset)*math.Exp(step[logOffset]*scale) - 1
	}
	if step[axisU] != 0 || step[axisV] != 0 {
		t.axisU = clamp(t.axisU+step[axisU]*scale, maxAxis)
		t.axisV = clamp(t.axisV+step[axisV]*scale, maxAxis)
	}
	if step[logStretch] != 0 {
		t.stretch = math.Exp(clamp(math.Log(t.stretch)+step[logStretch]*scale, math.Log(maxStretch)))
	}
	return size
}

func (o *optics) setSpread(spread float64) {
	limit := maxSpread
	if o.orthographic {
		limit = maxOrthographicSpread
	}
	o.spread = max(minSpread, min(spread, limit))
}

// spreadError returns the standard error of the spread's logarithm, were the patches independent.
func (t *trial) spreadError(patches []patch, free freedom) float64 {
	errors := t.measure(patches)
	eq := t.linearize(patches, free, errors.unexplained())
	return math.Sqrt(eq.completed(free).solve(vector{logSpread: 1}, maxOrder)[logSpread])
}
