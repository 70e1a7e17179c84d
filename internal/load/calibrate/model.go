package calibrate

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/camera"
)

func (f *fitter) assumedSpread() float64 {
	const usualFOV = 60
	fov := f.known.AssumedFOV
	if !(fov > 0 && fov < 180) {
		fov = usualFOV
	}
	return math.Tan(fov * math.Pi / 360)
}

// lengthUnit is the depth at which a kind's spread is measured, as its lens sees it.
func (f *fitter) lengthUnit(k kind) float64 {
	switch {
	case !k.orthographic:
		return 1
	case k.depth == Inverse:
		return cmp.Or(f.InverseScale, 1) / f.medianDepth
	default:
		return f.medianDepth
	}
}

func (f *fitter) opticsOf(lens camera.Camera, k kind) optics {
	o, screen := optics{kind: k}, f.full.screen()
	o.spread = 1 / (lens.FX * screen.pixelW * f.lengthUnit(k))
	o.stretch = lens.FX * screen.pixelW / (lens.FY * screen.pixelH)
	o.axisU, o.axisV = screen.fromImage(lens.CX, lens.CY)
	return o
}

func (f *fitter) lensOf(o optics) camera.Camera {
	halfWidth, screen := o.spread*f.lengthUnit(o.kind), f.full.screen()
	lens := camera.Camera{
		Orthographic: o.orthographic,
		FX:           1 / (halfWidth * screen.pixelW),
		FY:           1 / (halfWidth * o.stretch * screen.pixelH),
	}
	lens.CX, lens.CY = screen.toImage(o.axisU, o.axisV)
	return lens
}

func (f *fitter) model(t trial) Model {
	return Model{
		Lens: f.lensOf(t.optics), Depth: t.depth, Offset: t.offset * f.medianDepth, Reversed: t.reversed(),
		Space: Space{t.rotation, t.perRay}, Encoding: f.decoding.encoding, Packing: f.decoding.packing,
	}
}

// result reports a solution, with what constrained it given back bit for bit.
func (f *fitter) result(s solution, c constraints) Result {
	r := Result{
		Model:    f.model(s.trial),
		Assumed:  s.assumed,
		Residual: s.residual(f.all),
		NotUnit:  f.decoding.notUnit,
		Samples:  len(f.all),
	}
	if c.lens != nil {
		r.Lens = *c.lens
		r.Lens.WorldFromView = nil
	}
	if c.depth != 0 {
		r.Depth, r.Assumed.Depth = c.depth, false
	}
	if c.offset != nil {
		r.Offset = *c.offset
	}
	if prior := f.known.Prior; prior != nil {
		r.Assumed.Lens = r.Assumed.Lens || f.known.Lens == nil && f.known.PriorAssumed.Lens && r.Lens == prior.Lens
		r.Assumed.Depth = r.Assumed.Depth || f.known.Depth == 0 && f.known.PriorAssumed.Depth && r.Depth == prior.Depth
	}
	if c.perRay != nil {
		r.Space.PerRay = *c.perRay
	}
	if world, ok := f.known.worldRotation(); ok {
		r.World = r.Space == Space{ViewFromStored: world}
		r.WrongPose = !r.World && f.contradictsPose(s, c, world)
	}
	r.Assumed.Encoding = f.decoding.assumed
	r.Suggested = r.Model
	r.Encoding = cmp.Or(f.known.Encoding, r.Encoding)
	r.Contradicted.Encoding = r.Encoding != r.Suggested.Encoding
	return r
}
