package calibrate

import "math"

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

// ray returns x and y of the ray (x, y, −1) through a patch.
func (o *optics) ray(p *patch) (x, y float64) {
	return (p.u - o.axisU) * o.spread, (p.v - o.axisV) * o.spread * o.stretch
}

// toCamera returns a vector from a patch to the camera, in the frame that the rotation leads to.
func (o *optics) toCamera(p *patch) triple {
	if o.orthographic || o.perRay {
		return triple{0, 0, 1}
	}
	x, y := o.ray(p)
	return triple{-x, -y, 1}
}

// facing returns the squared cosine between a normal and the way to the camera.
func (o *optics) facing(p *patch, n triple) float64 {
	back := o.toCamera(p)
	return square(n.dot(back)) / back.dot(back)
}

// implied returns the unit normal that depth gives a patch, in the frame that the rotation leads to.
func (o *optics) implied(p *patch) triple {
	// With s the slopes of log planar depth per unit of ray, the normal is along (s, 1 + s·(x, y)).
	// Everything is multiplied by the spreads to save dividing.
	su, sv := p.slopeU, p.slopeV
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
	n := triple{su * o.stretch, sv, o.spread * o.stretch * (1 + su*u + sv*v)}
	if o.perRay {
		// The axes of rayFrame, at a common length that needs no division.
		level, ray := math.Sqrt(1+x*x), math.Sqrt(1+x*x+y*y)
		n = triple{(n.x + x*n.z) * ray, (1+x*x)*n.y + y*(n.z-x*n.x), (n.z - x*n.x - y*n.y) * level}
	}
	return n.unit()
}

// rayFrame is the view's frame, turned sideways and then up until it looks along a ray.
type rayFrame struct{ cosYaw, sinYaw, cosPitch, sinPitch float64 }

func newRayFrame(x, y float64) rayFrame {
	cosYaw, perRay := 1/math.Sqrt(1+x*x), 1/math.Sqrt(1+x*x+y*y)
	return rayFrame{cosYaw, x * cosYaw, (1 + x*x) * cosYaw * perRay, y * perRay}
}

func (f rayFrame) fromView(n triple) triple {
	back := f.cosYaw*n.z - f.sinYaw*n.x
	return triple{f.cosYaw*n.x + f.sinYaw*n.z, f.cosPitch*n.y + f.sinPitch*back, f.cosPitch*back - f.sinPitch*n.y}
}

func (f rayFrame) toView(n triple) triple {
	back := f.cosPitch*n.z + f.sinPitch*n.y
	return triple{f.cosYaw*n.x - f.sinYaw*back, f.cosPitch*n.y - f.sinPitch*n.z, f.cosYaw*back + f.sinYaw*n.x}
}

// turning returns the frame's rotation, in its own axes, as its ray moves by (dx, dy).
func (f rayFrame) turning(dx, dy float64) triple {
	yaw := dx * f.cosYaw * f.cosYaw
	pitch := f.cosPitch * f.cosYaw * (dy*f.cosPitch - dx*f.sinPitch*f.sinYaw)
	return triple{pitch, -yaw * f.cosPitch, yaw * f.sinPitch}
}

// derivatives fills moves with how an implied normal n changes with as many as it has room for of:
// the spread's logarithm, axisU, axisV and the stretch's logarithm.
func (o *optics) derivatives(p *patch, n triple, moves []triple) {
	x, y := o.ray(p)
	// Each moves the ray, and may widen the view along an axis.
	changes := [4]struct{ dx, dy, wider, taller float64 }{
		{x, y, 1, 1}, {dx: -o.spread}, {dy: -o.spread * o.stretch}, {dy: y, taller: 1},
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
		d := triple{x: -c.wider * inView.x, y: -c.taller * inView.y}
		if o.depth == Radial {
			// Planar slopes are the stored ones less (x, y) / |ray|²; facing scales that as n is scaled.
			shrink := 1 / (1 + x*x + y*y)
			facing := (inView.z - x*inView.x - y*inView.y) * shrink
			along := 2 * (x*dx + y*dy) * shrink
			d.x += facing * ((along-c.wider)*x - dx)
			d.y += facing * ((along-c.taller)*y - dy)
		}
		if !o.orthographic {
			d.z = x*d.x + y*d.y + dx*inView.x + dy*inView.y
		}
		d = d.sub(inView.scale(d.dot(inView)))
		if o.perRay {
			d = frame.fromView(d).add(n.cross(frame.turning(dx, dy)))
		}
		moves[k] = d
	}
}
