package ssao

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/frame"
)

// Channels is the layout of a saved mask.
type Channels string

// The layouts.
const (
	Y    Channels = "y"    // the mask alone
	RGB  Channels = "rgb"  // in colour, with the tint
	RGBA Channels = "rgba" // and with alpha, by which the colour is not multiplied
)

// Light returns what multiplies R, G and B in a composite: m + tint · (1 − m), whether or not the mask is
// inverted. The planes may be one and the same, and may be the mask itself.
func (r *Result) Light() [3]*gbuffer.Plane {
	var light [3]*gbuffer.Plane
	for c, tint := range r.tint {
		switch {
		case c > 0 && tint == r.tint[c-1]:
			light[c] = light[c-1]
		case r.inverted:
			light[c] = scaled(r.Mask, float32(tint-1), 1)
		default:
			light[c] = scaled(r.Mask, float32(1-tint), float32(tint))
		}
	}
	return light
}

// Planes returns the mask in a layout, ready for [gbuffer.Save]. An inverted mask in colour is 1 minus
// [Result.Light]. Alpha is that of g's colour, or else the coverage of its depth.
func (r *Result) Planes(g *gbuffer.GBuffer, layout Channels) []*gbuffer.Plane {
	if layout != RGB && layout != RGBA {
		return []*gbuffer.Plane{r.Mask}
	}
	var planes []*gbuffer.Plane
	for _, tint := range r.tint {
		offset := float32(tint)
		if r.inverted {
			offset = 0
		}
		planes = append(planes, scaled(r.Mask, float32(1-tint), offset))
	}
	if layout == RGBA {
		planes = append(planes, alphaOf(g))
	}
	return planes
}

// scaled returns p · gain + offset, which may be p itself.
func scaled(p *gbuffer.Plane, gain, offset float32) *gbuffer.Plane {
	if gain == 1 && offset == 0 {
		return p
	}
	out := gbuffer.NewPlane(p.W, p.H)
	for i, v := range p.Pix {
		out.Pix[i] = v*gain + offset
	}
	return out
}

func alphaOf(g *gbuffer.GBuffer) *gbuffer.Plane {
	if g.Alpha != nil {
		return g.Alpha
	}
	covered := gbuffer.NewPlane(g.Depth.W, g.Depth.H)
	for _, layer := range frame.LayersOf(g) {
		for i, z := range layer.Depth.Pix {
			if z > 0 {
				covered.Pix[i] += (1 - covered.Pix[i]) * frame.OpacityAt(&layer, i)
			}
		}
	}
	return covered
}
