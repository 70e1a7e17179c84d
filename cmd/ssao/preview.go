package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

const (
	previewSide    = 640 // of a tile, in pixels
	previewColumns = 3
)

// preview draws the passes as they were understood and, under them, the mask at half, once and twice
// the radius. A method without a radius has one mask, beside the passes.
func preview(ctx context.Context, p *shot.Frame, o ssao.Options, mask *gbuffer.Plane) (func(io.Writer) error, error) {
	g := p.GBuffer
	size := sheet.Fit(float64(mask.W)*cmp.Or(g.Window.PixelAspect, 1)/float64(mask.H), previewSide)
	depth, near, far := sheet.Depth(g.Depth)
	tiles := []sheet.Tile{
		{
			Label:   fmt.Sprintf("depth, read as %s: %.4g (white) to %.4g (black)", p.Report.Depth.Type, near, far),
			Picture: sheet.Scale(depth, size),
		},
		{
			Label:   fmt.Sprintf("normals, read as %s: red right, green up, blue toward you", p.Report.Normal.Space),
			Picture: sheet.Scale(sheet.Normals(g.Normal, g.Depth), size),
		},
	}
	addMask := func(label string, mask *gbuffer.Plane) {
		tiles = append(tiles, sheet.Tile{Label: label, Picture: sheet.Scale(sheet.Grey(mask), size)})
	}
	if hasRadius(o.Method) {
		tiles = append(tiles, sheet.Tile{})
		o.BentNormal, o.Bounce, o.Edges = false, false, false
		var others [2]*ssao.Result
		for i, factor := range []float64{0.5, 2} {
			var err error
			o.Radius = p.Radius * factor
			if others[i], err = ssao.Compute(ctx, g, o); err != nil {
				return nil, err
			}
		}
		addMask(fmt.Sprintf("half: --radius %.4g", others[0].Radius), others[0].Mask)
		addMask(fmt.Sprintf("this run: --radius %.4g", p.Radius), mask)
		addMask(fmt.Sprintf("twice: --radius %.4g", others[1].Radius), others[1].Mask)
	} else {
		addMask("mask: --method "+string(o.Method), mask)
	}
	return func(w io.Writer) error { return sheet.Encode(w, tiles, previewColumns, size) }, nil
}
