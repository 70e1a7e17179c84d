package gbuffer

import (
	"cmp"
	"errors"
	"image"
	"slices"

	"github.com/ssao/ssao/internal/load/surface"
)

// uncroppedColor is a colour pass that reaches beyond the depth's data window.
type uncroppedColor struct {
	planes [][]float32 // linear R, G, B and perhaps alpha
	data   image.Rectangle
}

// Composite returns new planes of colour × mask, in linear light, and then the colour's alpha if it has
// one. Colour beyond the depth's data window is kept, unoccluded. The Output has the planes' Content and
// Window, and the colour's precision and tags, ready for [Save].
func (g *GBuffer) Composite(mask *Plane) ([]*Plane, Output, error) {
	return g.CompositeLight([3]*Plane{mask, mask, mask})
}

// CompositeLight is [GBuffer.Composite] with a multiplier for each of R, G and B.
func (g *GBuffer) CompositeLight(light [3]*Plane) ([]*Plane, Output, error) {
	mask := light[0]
	if slices.Contains(g.Color[:], nil) {
		return nil, Output{}, errors.New("there is no colour to composite; load it with WantColor")
	}
	if slices.Contains(light[:], nil) || slices.ContainsFunc(slices.Concat(g.Color[:], light[:]), func(p *Plane) bool { return len(p.Pix) != len(mask.Pix) }) {
		return nil, Output{}, errors.New("the mask to composite is not of the colour's size")
	}
	o := g.ColorOutput()
	if o.Content = Light; g.StraightAlpha {
		o.Content = StraightLight
	}
	data := cmp.Or(g.Window.Data, mask.Bounds())
	color := uncroppedColor{[][]float32{g.Color[0].Pix, g.Color[1].Pix, g.Color[2].Pix}, data}
	if g.Alpha != nil {
		color.planes = append(color.planes, g.Alpha.Pix)
	}
	if g.uncropped != nil {
		color = *g.uncropped
	}
	o.Window.Data = color.data
	planes := make([]*Plane, len(color.planes))
	for c, pix := range color.planes {
		planes[c] = NewPlane(color.data.Dx(), color.data.Dy())
		if c == alphaPlane {
			copy(planes[c].Pix, pix)
			continue
		}
		product, open := planes[c].Pix[:len(pix)], surface.Reframe(g.maskForColor(light[c], c), data, color.data, 1)[:len(pix)]
		for i, v := range pix {
			product[i] = v * open[i]
		}
	}
	return planes, o, nil
}
