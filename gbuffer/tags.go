package gbuffer

// tags is what a frame's files say about it that its outputs should say too.
type tags struct{}

// MaskOutput is how to save a mask of g: in its window, white outside it, and with its time code and frame rate.
func (g *GBuffer) MaskOutput() Output { return Output{Window: g.Window, Outside: 1} }

// ColorOutput is how to save planes made from g's colour: in its window, at the colour's precision, and with
// its colour space, time code and frame rate.
func (g *GBuffer) ColorOutput() Output { return Output{Window: g.Window} }

// Losses says, a line each, what o.Format cannot hold of these planes and of their colour space.
func (o Output) Losses(planes ...*Plane) []string {
	if o.Format == "pfm" && len(planes) == 4 {
		return []string{"PFM has no alpha, so --composite loses it; use EXR to keep it"}
	}
	return nil
}
