package gbuffer

import "github.com/ssao/ssao/internal/load/mend"

// maskForColor returns what colour channel c is multiplied by. It may be the mask's own pixels.
func (g *GBuffer) maskForColor(mask *Plane, c int) []float32 {
	if softness := (*mend.Softness)(g.Softness); softness.Fits(mask.W, mask.H) {
		return softness.ForColor(mask.Pix, g.Color[c].Pix)
	}
	return mask.Pix
}
