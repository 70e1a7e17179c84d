package ssao

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/parallel"
)

const maxPower = 32

// Look shapes a method's mask m, in the order of its fields. Its zero value changes nothing.
type Look struct {
	// Power makes m into m^Power; above 0 and at most 32, or 0 for 1.
	Power float64
	// Fade scales 1 − m from whole at its first depth to nothing at its second, in scene units. Zeros mean no fade.
	Fade [2]float64
	// Matte scales 1 − m, or is nil. Its values are taken as 0 to 1. See [LoadMatte].
	Matte *gbuffer.Plane
	// Tint is the linear colour of full occlusion, each part 0 to 1. It shows in [Result.Light] and [Result.Planes].
	Tint [3]float64
}

func (l Look) fades() bool { return l.Fade != [2]float64{} }

func (l Look) validateLook() error {
	err := inRange("power", l.Power, 0, maxPower, fmt.Sprintf("above 0 and at most %d", maxPower))
	if near, far := l.Fade[0], l.Fade[1]; l.fades() && !(near >= 0 && far > near && far <= math.MaxFloat32) {
		err = cmp.Or[error](err, &OptionError{"fade", fmt.Sprintf("is %g,%g; it must be two depths from 0 up, the nearer first", near, far)})
	}
	for _, v := range l.Tint {
		if !(v >= 0 && v <= 1) {
			err = cmp.Or[error](err, &OptionError{"tint", fmt.Sprintf("holds %g; each part must be 0 to 1, in linear light", v)})
		}
	}
	return err
}

func checkMatte(option string, p *gbuffer.Plane, g *gbuffer.GBuffer) error {
	if p == nil || fits(p, g) {
		return nil
	}
	return &OptionError{option, fmt.Sprintf("is %dx%d with %d values, but depth is %dx%d", p.W, p.H, len(p.Pix), g.Depth.W, g.Depth.H)}
}

func fits(p *gbuffer.Plane, g *gbuffer.GBuffer) bool {
	return p.W == g.Depth.W && p.H == g.Depth.H && len(p.Pix) == len(g.Depth.Pix)
}

// Unshaped returns the options without Look and Invert, which follow the method and which [Result.Shaped]
// applies. A program that tries several looks, or mixes masks, computes with these.
func (o Options) Unshaped() Options {
	o.Look, o.Invert = Look{}, false
	return o
}

// Shaped returns what [Compute] would make of g and o, given what it made of g and o.Unshaped().
// It leaves r unchanged.
func (r *Result) Shaped(ctx context.Context, g *gbuffer.GBuffer, o Options) (*Result, error) {
	o, err := o.checked(g)
	if err != nil {
		return nil, err
	}
	if r.Mask == nil || !fits(r.Mask, g) {
		return nil, errors.New("ssao: the result to shape is not of the G-buffer's size")
	}
	shaped := *r
	if o.changesOcclusion() || o.Invert {
		shaped.Mask = clone(r.Mask)
		for c, plane := range r.Bounce {
			shaped.Bounce[c] = clone(plane)
		}
	}
	return &shaped, shaped.shape(ctx, g, o)
}

func clone(p *gbuffer.Plane) *gbuffer.Plane {
	if p == nil {
		return nil
	}
	twin := gbuffer.NewPlane(p.W, p.H)
	copy(twin.Pix, p.Pix)
	return twin
}

func (l Look) changesOcclusion() bool { return cmp.Or(l.Power, 1) != 1 || l.fades() || l.Matte != nil }

// shape works in place.
func (r *Result) shape(ctx context.Context, g *gbuffer.GBuffer, o Options) error {
	if r.tint, r.inverted = o.Tint, o.Invert; !o.changesOcclusion() && !o.Invert {
		return nil
	}
	power := newPowerCurve(o.Power)
	return parallel.Each(ctx, r.Mask.H, o.Threads, func(_, y int) {
		row := r.Mask.Row(y)
		if o.changesOcclusion() {
			var before []float32
			if r.Bounce[0] != nil {
				before = slices.Clone(row)
			}
			power.apply(row)
			o.fadeRow(row, g.Depth, y)
			o.matteRow(row, y)
			r.scaleBounce(y, before)
		}
		if o.Invert {
			invert(row, row)
		}
	})
}

func (l Look) fadeRow(row []float32, depth *gbuffer.Plane, y int) {
	if !l.fades() {
		return
	}
	far, slope := l.Fade[1], 1/(l.Fade[1]-l.Fade[0])
	for x, z := range depth.Row(y) {
		if row[x] == 1 {
			continue
		}
		if z == 0 { // shaded background is the soft outline of a neighbour
			z = furthestAround(depth, x, y)
		}
		row[x] = keep(row[x], float32((far-float64(z))*slope))
	}
}

func furthestAround(depth *gbuffer.Plane, x, y int) (z float32) {
	for v := max(y-1, 0); v < min(y+2, depth.H); v++ {
		z = max(z, slices.Max(depth.Row(v)[max(x-1, 0):min(x+2, depth.W)]))
	}
	return z
}

func (l Look) matteRow(row []float32, y int) {
	if l.Matte != nil {
		for x, share := range l.Matte.Row(y) {
			row[x] = keep(row[x], share)
		}
	}
}

// spare lightens the pixels that are partly excluded, which softens the outline.
func (r *Result) spare(exclude *gbuffer.Plane) {
	if exclude != nil {
		for i, share := range exclude.Pix {
			if share > 0 {
				r.Mask.Pix[i] = keep(r.Mask.Pix[i], 1-share)
			}
		}
	}
}

// keep leaves a share of the occlusion. A share that is NaN leaves none.
func keep(open, share float32) float32 {
	switch {
	case share >= 1:
		return open
	case share > 0:
		return 1 - (1-open)*share
	}
	return 1
}

// scaleBounce keeps the bounced light in step with the occlusion that it fills, as Strength does.
func (r *Result) scaleBounce(y int, before []float32) {
	after := r.Mask.Row(y)
	for x, open := range before {
		if open < 1 {
			for _, plane := range r.Bounce {
				plane.Row(y)[x] *= (1 - after[x]) / (1 - open)
			}
		}
	}
}

func invert(to, from []float32) {
	for x, open := range from {
		to[x] = 1 - open
	}
}
