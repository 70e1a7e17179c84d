package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// kind is the part of a model that is a choice and not a number.
type kind struct {
	depth        DepthType
	orthographic bool
	perRay       bool
}

// optics turns a patch's slopes into a normal.
type optics struct {
	kind
	// spread is the half width of the view at the median depth, over that depth: in perspective, the
	// tangent of half the field of view.
	spread float64
	// stretch is the vertical spread per screen unit over the horizontal one.
	stretch float64
	// axisU and axisV are where the view axis meets the screen.
	axisU, axisV float64
}

// trial is a model in the fit's own terms.
type trial struct {
	optics
	rotation camera.Mat4
	// cost is the mean logarithm of the squared error, on the patches last measured. Where errors are
	// above the noise, halving them all takes 1.4 off it, and outliers count for little.
	cost float64
}

// triple is a vector that the compiler keeps in registers, which it does for no array.
type triple struct{ x, y, z float64 }

func (a triple) sub(b triple) triple  { return triple{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a triple) dot(b triple) float64 { return a.x*b.x + a.y*b.y + a.z*b.z }

// implied returns the unit normal that depth gives a patch, in the frame that the rotation leads to.
func (o *optics) implied(p *patch) triple {
	// With s the slopes of log planar depth per unit of ray, and the ray (x, y, −1), the normal is
	// along (s, 1 + s·(x, y)). Everything is multiplied by the spreads to save dividing.
	su, sv := p.slopeU, p.slopeV
	spreadU, spreadV := o.spread, o.spread*o.stretch
	u, v := p.u-o.axisU, p.v-o.axisV
	x, y := u*spreadU, v*spreadV
	switch {
	case o.orthographic && o.depth == Inverse:
		su, sv, u, v = -su/p.depth, -sv/p.depth, 0, 0
	case o.orthographic:
		su, sv, u, v = su*p.depth, sv*p.depth, 0, 0
	case o.depth == Inverse:
		su, sv = -su, -sv
	case o.depth == Radial:
		shrink := 1 / (1 + x*x + y*y)
		su, sv = su-x*spreadU*shrink, sv-y*spreadV*shrink
	}
	n := triple{su * o.stretch, sv, spreadV * (1 + su*u + sv*v)}
	if o.perRay && !o.orthographic {
		// The axes are (1, 0, x), (−xy, 1 + x², y) and (−x, −y, 1), here brought to one length.
		level, ray := math.Sqrt(1+x*x), math.Sqrt(1+x*x+y*y)
		n = triple{(n.x + x*n.z) * ray, (1+x*x)*n.y + y*(n.z-x*n.x), (n.z - x*n.x - y*n.y) * level}
	}
	scale := 1 / math.Sqrt(n.dot(n))
	return triple{n.x * scale, n.y * scale, n.z * scale}
}

// stored returns a patch's stored normal, rotated.
func (t *trial) stored(p *patch) triple {
	m, x, y, z := &t.rotation, p.normal[0], p.normal[1], p.normal[2]
	return triple{m[0][0]*x + m[0][1]*y + m[0][2]*z, m[1][0]*x + m[1][1]*y + m[1][2]*z, m[2][0]*x + m[2][1]*y + m[2][2]*z}
}

// scatter sums the logarithms of squared errors, for flat and for curved patches.
type scatter struct{ sum, count [2]float64 }

func (s *scatter) add(p *patch, squaredError float64) {
	s.sum[p.curved&1] += roughLog(squaredError + p.noise)
	s.count[p.curved&1]++
}

func (s *scatter) cost() float64 { return (s.sum[0] + s.sum[1]) / max(s.count[0]+s.count[1], 1) }

// typical returns each class's geometric mean, drawn toward that of both where it has few patches.
func (s *scatter) typical() (squaredError [2]float64) {
	for class := range 2 {
		squaredError[class] = math.Exp((s.sum[class] + 4*s.cost()) / (s.count[class] + 4))
	}
	return squaredError
}

// roughLog is within 0.001 of the natural logarithm of a positive number, and much quicker.
func roughLog(x float64) float64 {
	bits := math.Float64bits(x)
	m := math.Float64frombits(bits&(1<<52-1)|1023<<52) - 1
	return (float64(int64(bits>>52)-1023) + m + m*(1-m)*(0.4229-0.1563*m)) * math.Ln2
}

// measure sets the cost.
func (t *trial) measure(patches []patch) scatter {
	var s scatter
	for i := range patches {
		p := &patches[i]
		e := t.stored(p).sub(t.implied(p))
		s.add(p, e.dot(e))
	}
	t.cost = s.cost()
	return s
}

// residual returns the median angle between stored and implied normals, in degrees.
func (t *trial) residual(patches []patch) float64 {
	patches = thin(patches, surveyed)
	errors := make([]float64, len(patches))
	for i := range patches {
		e := t.stored(&patches[i]).sub(t.implied(&patches[i]))
		errors[i] = e.dot(e)
	}
	return degrees(2 * math.Asin(min(1, math.Sqrt(quantile(errors, 0.5))/2)))
}

// align sets the rotation that best carries the stored normals onto the implied ones (Kabsch).
func (t *trial) align(patches []patch) {
	var b camera.Mat4
	for i := range patches {
		p := &patches[i]
		m, weight := t.implied(p), 1/(p.noise+0.003)
		for j := range 3 {
			n := weight * p.normal[j]
			b[0][j] += m.x * n
			b[1][j] += m.y * n
			b[2][j] += m.z * n
		}
	}
	t.rotation = nearestOrthogonal(b)
}

// mirrored returns the trial with the normals reflected along the direction that they use least,
// which for those of one or two planes changes nothing.
func (t trial) mirrored(patches []patch) trial {
	var moments symmetric
	for i := range patches {
		moments.addOuter(patches[i].normal[:], 1/(patches[i].noise+1e-4))
	}
	_, axes := moments.eigen(3)
	t.rotation = t.rotation.Mul(reflection(axes[2].vec3()))
	return t
}
