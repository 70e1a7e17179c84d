package simd

import "github.com/ssao/ssao/camera"

// LensOf puts a camera into the kernels' form.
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
