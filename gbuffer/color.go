package gbuffer

import (
	"context"

	"github.com/ssao/ssao/internal/load/surface"
)

// makeColor leaves the colour linear and finite.
func (l *loader) makeColor(ctx context.Context) error {
	if l.color == nil {
		return nil
	}
	const cicpPQ, cicpHLG = 16, 18
	if cicp := l.color.part().Color.CICP; cicp != nil && (cicp[1] == cicpPQ || cicp[1] == cicpHLG) {
		l.warnf("%s has a PQ or HLG curve, which is taken for sRGB's; convert it to a linear EXR", l.color.file.Name)
	}
	for _, planes := range [][][]float32{l.color.planes, l.color.whole} {
		if err := l.makeLinear(ctx, planes); err != nil {
			return err
		}
	}
	return nil
}

// alphaPlane follows red, green and blue.
const alphaPlane = 3

func (l *loader) makeLinear(ctx context.Context, planes [][]float32) error {
	stated := l.color.part().Color
	var multipliedBy []float32
	if len(planes) > alphaPlane {
		if err := surface.ToFinite(ctx, planes[alphaPlane], l.color.kind(alphaPlane), l.Threads); err != nil {
			return err
		}
		if !stated.IsStraight(l.color.kind(0)) {
			multipliedBy = planes[alphaPlane]
		}
	}
	for c, plane := range planes[:min(len(planes), alphaPlane)] {
		if err := surface.ToLinear(ctx, plane, multipliedBy, l.color.kind(c), stated.Gamma, l.Threads); err != nil {
			return err
		}
	}
	return nil
}

// colorIsSRGB reports whether the colour was decoded with sRGB's curve.
func (l *loader) colorIsSRGB() bool {
	return l.color.kind(0).Encoded() && l.color.part().Color.Gamma == 0
}

// colorOf gives g its tags, and the colour pass if there is one.
func (l *loader) colorOf(g *GBuffer) {
	if g.tags = l.tags(); l.color == nil {
		return
	}
	g.Color = l.vector(l.color.planes)
	if l.color.whole != nil {
		g.uncropped = &uncroppedColor{planes: l.color.whole, data: l.color.covers}
	}
	if len(l.color.planes) > alphaPlane {
		g.Alpha, g.StraightAlpha = l.plane(l.color.planes[alphaPlane]), l.color.part().Color.IsStraight(l.color.kind(0))
	}
}
