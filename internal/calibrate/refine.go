package calibrate

import "math"

// freedom says which numbers of a trial may change.
type freedom struct{ rotation, spread, axis bool }

const (
	minSpread = 1e-6
	// maxSpread is a field of view of 170°.
	maxSpread = 11.4
	// maxOrthographicSpread is wider, since such a camera may stand right against its scene.
	maxOrthographicSpread = 1e3
	// maxAxis allows for a small crop from the corner of a frame.
	maxAxis = 8
)

// The unknowns of a step are a rotation vector, then these.
const (
	logSpread = 3 + iota
	axisU
	axisV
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
		eq := t.linearize(patches, free, errors.typical())
		errors = eq.errors
		if t.advance(eq.step(free)) < 1e-4+0.01*math.Exp(errors.cost()/2) {
			break
		}
	}
	t.measure(patches)
}

// equations are the normal equations of one step. Only the matrix's upper triangle is filled.
type equations struct {
	matrix symmetric
	side   vector
	errors scatter
}

// nudge is the finite difference that stands in for derivatives of the optics.
const nudge = 1e-6

func (t *trial) linearize(patches []patch, free freedom, typical [2]float64) (eq equations) {
	nudged := [3]optics{t.optics, t.optics, t.optics}
	nudged[0].spread *= 1 + nudge
	nudged[1].axisU += nudge
	nudged[2].axisV += nudge
	count := 0
	if free.axis {
		count = 3
	} else if free.spread {
		count = 1
	}
	h, g := &eq.matrix, &eq.side
	for i := range patches {
		p := &patches[i]
		q, m := t.stored(p), t.implied(p)
		e := q.sub(m)
		squared := e.dot(e)
		eq.errors.add(p, squared)
		w := 1 / (squared + p.noise + typical[p.curved&1])
		// Turning by ω moves q by ω × q.
		wq := triple{w * q.x, w * q.y, w * q.z}
		h[0][0] += w - wq.x*q.x
		h[1][1] += w - wq.y*q.y
		h[2][2] += w - wq.z*q.z
		h[0][1] -= wq.x * q.y
		h[0][2] -= wq.x * q.z
		h[1][2] -= wq.y * q.z
		g[0] += wq.y*m.z - wq.z*m.y
		g[1] += wq.z*m.x - wq.x*m.z
		g[2] += wq.x*m.y - wq.y*m.x
		var moves [3]triple
		for k := range count {
			d := nudged[k].implied(p).sub(m)
			d = triple{d.x * (1 / nudge), d.y * (1 / nudge), d.z * (1 / nudge)}
			moves[k] = d
			h[0][3+k] -= wq.y*d.z - wq.z*d.y
			h[1][3+k] -= wq.z*d.x - wq.x*d.z
			h[2][3+k] -= wq.x*d.y - wq.y*d.x
			g[3+k] += w * d.dot(e)
			for l := range k + 1 {
				h[3+l][3+k] += w * d.dot(moves[l])
			}
		}
	}
	return eq
}

// completed returns the whole matrix without the fixed unknowns, and damped enough to hold still
// whatever the patches do not determine.
func (eq *equations) completed(free freedom) symmetric {
	var h symmetric
	isFree := [maxOrder]bool{free.rotation, free.rotation, free.rotation, free.spread, free.axis, free.axis}
	damping := 1e-7 * (eq.matrix[0][0] + eq.matrix[1][1] + eq.matrix[2][2])
	for i := range maxOrder {
		for j := i; j < maxOrder; j++ {
			if isFree[i] && isFree[j] {
				h[i][j], h[j][i] = eq.matrix[i][j], eq.matrix[i][j]
			}
		}
		if isFree[i] {
			h[i][i] += damping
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
	scale := min(1, 0.5/size)
	if w := step.vec3(); w.Length() > 0 {
		t.rotation = turn(w.Scale(scale)).Mul(t.rotation)
	}
	if step[logSpread] != 0 {
		t.setSpread(t.spread * math.Exp(step[logSpread]*scale))
	}
	if step[axisU] != 0 || step[axisV] != 0 {
		t.axisU = clamp(t.axisU+step[axisU]*scale, maxAxis)
		t.axisV = clamp(t.axisV+step[axisV]*scale, maxAxis)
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
	eq := t.linearize(patches, free, errors.typical())
	return math.Sqrt(eq.completed(free).solve(vector{logSpread: 1}, maxOrder)[logSpread])
}
