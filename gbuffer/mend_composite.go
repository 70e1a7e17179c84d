package gbuffer

// maskForColor returns what colour channel c is multiplied by. It may be the mask's own pixels.
func (g *GBuffer) maskForColor(mask *Plane, _ int) []float32 { return mask.Pix }
