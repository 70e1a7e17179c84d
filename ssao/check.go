package ssao

import (
	"errors"
	"fmt"
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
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
	}
	for _, p := range required {
		if p == nil {
			return errors.New("every layer of the G-buffer needs depth and three planes of normals")
		}
	}
	if o.Bounce && (g.Color[0] == nil || g.Color[1] == nil || g.Color[2] == nil) {
		return errors.New("bounce needs the G-buffer's colour")
	}
	for _, p := range append(append(required, optional...), g.Color[:]...) {
		if p != nil && (p.W != w || p.H != h || len(p.Pix) != w*h) {
			return fmt.Errorf("a plane of the G-buffer is %dx%d with %d values, but depth is %dx%d", p.W, p.H, len(p.Pix), w, h)
		}
	}
	c := g.Camera
	if sum := c.FX + c.FY + c.CX + c.CY; !(c.FX > 0 && c.FY > 0) || math.IsInf(sum, 0) || math.IsNaN(sum) {
		return errors.New("the G-buffer's camera needs finite values, and focal lengths above 0")
	}
	return nil
}
