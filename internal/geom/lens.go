package geom

import "github.com/ssao/ssao/camera"

// Lens is a camera in the form that serves both projections. The point at depth z in pixel (x, y) is
// (X0 + x·DX, Y0 + y·DY) · Scale(z), with −z as its third coordinate.
type Lens struct {
	X0, DX, Y0, DY float32
	// Perspective is 1 and Orthographic 0, or the reverse.
	Perspective, Orthographic float32
}

// LensOf puts a camera into this form.
func LensOf(c camera.Camera) Lens {
	lens := Lens{
		X0: float32((0.5 - c.CX) / c.FX), DX: float32(1 / c.FX),
		Y0: float32((c.CY - 0.5) / c.FY), DY: float32(-1 / c.FY),
		Perspective: 1,
	}
	if c.Orthographic {
		lens.Perspective, lens.Orthographic = 0, 1
	}
	return lens
}

// Scale is what a move in the image is multiplied by at depth z.
func (l *Lens) Scale(z float32) float32 { return z*l.Perspective + l.Orthographic }

// Point is the view-space point at depth z in pixel (x, y).
func (l *Lens) Point(x, y int, z float32) [3]float32 {
	scale := l.Scale(z)
	return [3]float32{(l.X0 + float32(x)*l.DX) * scale, (l.Y0 + float32(y)*l.DY) * scale, -z}
}
