package gbuffer

import (
	"image"
	"image/color"

	"github.com/ssao/ssao/internal/memory"
)

// Plane is one channel of an image. It is an [image.Image] that shows 0..1 as linear grey.
type Plane struct {
	Pix  []float32 // top row first; (x, y) is Pix[y*W+x]
	W, H int
}

// NewPlane returns a plane of zeros.
func NewPlane(w, h int) *Plane { return &Plane{Pix: memory.Make[float32](w * h), W: w, H: h} }

// Row returns row y, sharing the plane's memory.
func (p *Plane) Row(y int) []float32 { return p.Pix[y*p.W:][:p.W:p.W] }

// ColorModel implements [image.Image].
func (p *Plane) ColorModel() color.Model { return color.Gray16Model }

// Bounds implements [image.Image].
func (p *Plane) Bounds() image.Rectangle { return image.Rect(0, 0, p.W, p.H) }

// At implements [image.Image]. The colour is a [Color].
func (p *Plane) At(x, y int) color.Color {
	if !image.Pt(x, y).In(p.Bounds()) {
		return Color{}
	}
	v := p.Pix[y*p.W+x]
	return Color{v, v, v}
}

// Color is an opaque linear colour of any brightness.
type Color struct{ R, G, B float32 }

// RGBA implements [color.Color], clamping to 0..1.
func (c Color) RGBA() (r, g, b, a uint32) {
	quantize := func(v float32) uint32 {
		if !(v > 0) {
			return 0
		}
		return uint32(min(v, 1)*0xffff + 0.5)
	}
	return quantize(c.R), quantize(c.G), quantize(c.B), 0xffff
}

// HDRRGBA returns the values unclamped, as github.com/mdouchement/hdr's colours do.
func (c Color) HDRRGBA() (r, g, b, a float64) {
	return float64(c.R), float64(c.G), float64(c.B), 0xffff
}
