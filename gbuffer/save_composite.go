package gbuffer

import (
	"errors"
	"slices"
)

// Composite returns new planes of colour × mask, in linear light, and then the colour's alpha if it has
// one. Save them as [Light], or as [StraightLight] if [ColorReport.SRGB] is set.
func (g *GBuffer) Composite(mask *Plane) ([]*Plane, error) {
	if slices.Contains(g.Color[:], nil) {
		return nil, errors.New("there is no colour to composite; load it with WantColor")
	}
	var planes []*Plane
	for _, color := range g.Color {
		if mask == nil || mask.Bounds() != color.Bounds() {
			return nil, errors.New("the mask to composite is not of the colour's size")
		}
		lit := NewPlane(color.W, color.H)
		for i, v := range color.Pix {
			lit.Pix[i] = v * mask.Pix[i]
		}
		planes = append(planes, lit)
	}
	if g.Alpha != nil {
		planes = append(planes, g.Alpha)
	}
	return planes, nil
}
