package main

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/picture/demo"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

// mendingWidth is that of a tile. The flaws are a pixel in size, so they are rendered at it, whatever the fidelity.
const mendingWidth = 368

// mending has a row for each flaw: the mask without mending, with it, and the truth.
func mending(ctx context.Context, _ demo.Fidelity) (tiles []sheet.Tile, err error) {
	const subjectDepth = 7.5
	scene := scenes.StillLife()
	for _, row := range []struct {
		label  string
		flaws  raytrace.Flaws
		sensor bool
	}{
		{label: "motion blur", flaws: raytrace.Flaws{Filter: true, Pan: vec{.12}}},
		{label: "bump map", flaws: raytrace.Flaws{Bump: .7, BumpSize: .15}},
		{label: "depth camera", sensor: true},
	} {
		stored, truth, err := scene.Expose(ctx, mendingWidth, mendingWidth*9/16, row.flaws, scene.Radius, 0)
		if err != nil {
			return nil, err
		}
		passes := gbuffer.Planes{Depth: stored.Depth, Normal: stored.Normal}
		if row.sensor {
			raytrace.ThroughDepthCamera(passes.Depth, subjectDepth)
			passes.Normal = [3]*gbuffer.Plane{}
		}
		for i, label := range []string{row.label + ", --no-mend", "mended"} {
			g, _, err := gbuffer.LoadPlanes(ctx, passes, gbuffer.Source{FOV: scene.View.FOV, NoMend: i == 0})
			if err != nil {
				return nil, err
			}
			o := ssao.DefaultOptions()
			o.Method, o.Radius = ssao.Horizon, scene.Radius
			result, err := ssao.Compute(ctx, g, o)
			if err != nil {
				return nil, err
			}
			tiles = append(tiles, sheet.Tile{Label: label, Picture: sheet.Grey(result.Mask)})
		}
		tiles = append(tiles, sheet.Tile{Label: "ray traced", Picture: sheet.Grey(truth)})
	}
	return tiles, nil
}
