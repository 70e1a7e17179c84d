package gbuffer

import (
	"context"
	"slices"

	"github.com/ssao/ssao/internal/load/surface"
)

// makeColor leaves the colour linear and finite.
func (l *loader) makeColor(ctx context.Context) error {
	if l.color == nil {
		return nil
	}
	for n, plane := range slices.Concat(l.color.planes, l.color.whole) {
		c := n % len(l.color.planes)
		convert := surface.ToLinear
		if c == alphaPlane {
			convert = surface.ToFinite
		}
		if err := convert(ctx, plane, l.color.kind(c), l.Threads); err != nil {
			return err
		}
	}
	return nil
}

// alphaPlane follows red, green and blue.
const alphaPlane = 3

// colorOf gives g the colour pass, if there is one.
func (l *loader) colorOf(g *GBuffer) {
	if l.color == nil {
		return
	}
	g.Color = l.vector(l.color.planes)
	if l.color.whole != nil {
		g.uncropped = &uncroppedColor{planes: l.color.whole, data: l.color.covers}
	}
	if len(l.color.planes) > alphaPlane {
		g.Alpha, g.StraightAlpha = l.plane(l.color.planes[alphaPlane]), surface.IsSRGB(l.color.kind(0))
	}
}
