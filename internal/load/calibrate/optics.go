package calibrate

import (
	"math"

	"github.com/ssao/ssao/internal/geom"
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
	// offset is added to the stored values, in units of their median. Below −1 it reverses them.
	offset float64
	// logarithmic says that the values are logarithms of depth, times 1 + offset.
	logarithmic bool
}

// divisor turns the slopes of a patch's values, in units of the median, into those of depth's logarithm.
func (o *optics) divisor(p *patch) float64 {
	if o.logarithmic {
		return 1 + o.offset
	}
	return p.depth + o.offset
}

func (o *optics) reversed() bool { return o.offset < -1 }

// ray returns x and y of the ray (x, y, −1) through a patch.
func (o *optics) ray(p *patch) (x, y float64) {
	return (p.u - o.axisU) * o.spread, (p.v - o.axisV) * o.spread * o.stretch
}

// toCamera returns a vector from a patch to the camera, in the frame that the rotation leads to.
func (o *optics) toCamera(p *patch) geom.Vec64 {
	if o.orthographic || o.perRay {
		return geom.V[float64](0, 0, 1)
	}
	x, y := o.ray(p)
	return geom.V(-x, -y, 1)
}

// facing returns the squared cosine between a normal and the way to the camera.
func (o *optics) facing(p *patch, n geom.Vec64) float64 {
	back := o.toCamera(p)
	return square(n.Dot(back)) / back.Dot(back)
}

// implied returns the unit normal that depth gives a patch, in the frame that the rotation leads to.
func (o *optics) implied(p *patch) geom.Vec64 {
	// With s the slopes of log planar depth per unit of ray, the normal is along (s, 1 + s·(x, y)).
	// Everything is multiplied by the spreads to save dividing.
	su, sv := p.slopeU, p.slopeV
	if o.offset != 0 || o.logarithmic {
		gain := p.depth / o.divisor(p)
		su, sv = su*gain, sv*gain
	}
	u, v := p.u-o.axisU, p.v-o.axisV
	x, y := o.ray(p)
	switch {
	case o.orthographic && o.depth == Inverse:
		su, sv, u, v = -su/p.depth, -sv/p.depth, 0, 0
	case o.orthographic:
		su, sv, u, v = su*p.depth, sv*p.depth, 0, 0
	case o.depth == Inverse:
		su, sv = -su, -sv
	case o.depth == Radial:
		shrink := o.spread / (1 + x*x + y*y)
		su, sv = su-x*shrink, sv-y*o.stretch*shrink
	}
	n := geom.V(su*o.stretch, sv, o.spread*o.stretch*(1+su*u+sv*v))
	if o.perRay {
		// The axes of rayFrame, at a common length that needs no division.
		level, ray := math.Sqrt(1+x*x), math.Sqrt(1+x*x+y*y)
		n = geom.V((n.X+x*n.Z)*ray, (1+x*x)*n.Y+y*(n.Z-x*n.X), (n.Z-x*n.X-y*n.Y)*level)
	}
	return n.Unit()
}

// rayFrame is the view's frame, turned sideways and then up until it looks along a ray.
type rayFrame struct{ cosYaw, sinYaw, cosPitch, sinPitch float64 }

func newRayFrame(x, y float64) rayFrame {
	cosYaw, perRay := 1/math.Sqrt(1+x*x), 1/math.Sqrt(1+x*x+y*y)
	return rayFrame{cosYaw, x * cosYaw, (1 + x*x) * cosYaw * perRay, y * perRay}
}

func (f rayFrame) fromView(n geom.Vec64) geom.Vec64 {
	back := f.cosYaw*n.Z - f.sinYaw*n.X
	return geom.V(f.cosYaw*n.X+f.sinYaw*n.Z, f.cosPitch*n.Y+f.sinPitch*back, f.cosPitch*back-f.sinPitch*n.Y)
}

func (f rayFrame) toView(n geom.Vec64) geom.Vec64 {
	back := f.cosPitch*n.Z + f.sinPitch*n.Y
	return geom.V(f.cosYaw*n.X-f.sinYaw*back, f.cosPitch*n.Y-f.sinPitch*n.Z, f.cosYaw*back+f.sinYaw*n.X)
}

// turning returns the frame's rotation, in its own axes, as its ray moves by (dx, dy).
func (f rayFrame) turning(dx, dy float64) geom.Vec64 {
	yaw := dx * f.cosYaw * f.cosYaw
	pitch := f.cosPitch * f.cosYaw * (dy*f.cosPitch - dx*f.sinPitch*f.sinYaw)
	return geom.V(pitch, -yaw*f.cosPitch, yaw*f.sinPitch)
}

// derivatives fills moves with how an implied normal n changes with as many as it has room for of:
// the spread's logarithm, axisU, axisV, the stretch's logarithm and that of |1 + offset|.
func (o *optics) derivatives(p *patch, n geom.Vec64, moves []geom.Vec64) {
	x, y := o.ray(p)
	// Each moves the ray, and may widen the view along an axis.
	var flatter float64
	if len(moves) == lensUnknowns {
		flatter = (1 + o.offset) / o.divisor(p)
	}
	changes := [lensUnknowns]struct{ dx, dy, wider, taller float64 }{
		{x, y, 1, 1}, {dx: -o.spread}, {dy: -o.spread * o.stretch}, {dy: y, taller: 1}, {wider: flatter, taller: flatter},
	}
	inView := n
	var frame rayFrame
	if o.perRay {
		frame = newRayFrame(x, y)
		inView = frame.toView(n)
	}
	for k := range moves {
		c := &changes[k]
		dx, dy := c.dx, c.dy
		// The slopes per unit of ray move, and the normal's z follows from them as in implied.
		d := geom.Vec64{X: -c.wider * inView.X, Y: -c.taller * inView.Y}
		if o.depth == Radial {
			// Planar slopes are the stored ones less (x, y) / |ray|²; facing scales that as n is scaled.
			shrink := 1 / (1 + x*x + y*y)
			facing := (inView.Z - x*inView.X - y*inView.Y) * shrink
			along := 2 * (x*dx + y*dy) * shrink
			d.X += facing * ((along-c.wider)*x - dx)
			d.Y += facing * ((along-c.taller)*y - dy)
		}
		if !o.orthographic {
			d.Z = x*d.X + y*d.Y + dx*inView.X + dy*inView.Y
		}
		d = d.Sub(inView.Scale(d.Dot(inView)))
		if o.perRay {
			d = frame.fromView(d).Add(n.Cross(frame.turning(dx, dy)))
		}
		moves[k] = d
	}
}
