package ssao

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/method/frame"
)

// checkGBuffer refuses a G-buffer that a program put together wrongly, before a kernel trusts it.
func checkGBuffer(g *gbuffer.GBuffer, o Options) error {
	if g == nil || g.Depth == nil {
		return errors.New("the G-buffer has no depth")
	}
	w, h := g.Depth.W, g.Depth.H
	if err := raster.CheckSize(int64(w), int64(h)); err != nil {
		return fmt.Errorf("a G-buffer of %dx%d pixels is empty or past the limits", w, h)
	}
	var required, optional []*gbuffer.Plane
	for _, layer := range frame.LayersOf(g) {
		required = append(append(required, layer.Depth), layer.Normal[:]...)
		optional = append(optional, layer.Opacity, layer.Back)
		if layer.GeometricNormal != [3]*gbuffer.Plane{} {
			required = append(required, layer.GeometricNormal[:]...)
		}
	}
	for _, p := range required {
		if p == nil {
			return errors.New("every layer of the G-buffer needs depth and three planes of normals")
		}
	}
	if o.Bounce && (g.Color[0] == nil || g.Color[1] == nil || g.Color[2] == nil) {
		return errors.New("bounce needs the G-buffer's colour")
	}
	for _, p := range append(append(required, optional...), g.Color[0], g.Color[1], g.Color[2], g.Alpha) {
		if p != nil && (p.W != w || p.H != h || len(p.Pix) != w*h) {
			return fmt.Errorf("a plane of the G-buffer is %dx%d with %d values, but depth is %dx%d", p.W, p.H, len(p.Pix), w, h)
		}
	}
	c := g.Camera
	if sum := c.FX + c.FY + c.CX + c.CY; !(c.FX > 0 && c.FY > 0) || math.IsInf(sum, 0) || math.IsNaN(sum) {
		return errors.New("the G-buffer's camera needs finite values, and focal lengths above 0")
	}
	return checkConventions(g.Layer)
}

// checkConventions looks at a sample of pixels for passes that are still as a renderer stored them. A few stray
// values do no harm, and nor does one negative mark for the background.
func checkConventions(layer gbuffer.Layer) error {
	const (
		remedy        = "; gbuffer.LoadPlanes takes passes in any convention"
		strayShare    = 4   // one pixel in so many
		unitTolerance = 0.1 // of the squared length: 8-bit normals are within 0.02, and normals in 0..1 mostly past 0.2
	)
	var surfaces, notUnit int
	var negative []float32
	for i := range surface.Sample(len(layer.Depth.Pix)) {
		if z := layer.Depth.Pix[i]; z < 0 {
			negative = append(negative, z)
		} else if z > 0 && z < math.MaxFloat32 {
			surfaces++
			if x, y, z := layer.Normal[0].Pix[i], layer.Normal[1].Pix[i], layer.Normal[2].Pix[i]; geom.Abs(x*x+y*y+z*z-1) > unitTolerance {
				notUnit++
			}
		}
	}
	if len(negative)*strayShare > surfaces && (surfaces == 0 || slices.Min(negative) != slices.Max(negative)) {
		return errors.New("the G-buffer's depth is negative, and must be positive in front of the camera" + remedy)
	}
	if notUnit*strayShare > surfaces {
		return errors.New("the G-buffer's normals are zero, in 0..1 or otherwise not of unit length" + remedy)
	}
	return nil
}
