package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/picture/demo"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

type vec = raytrace.Vec

func beforeAfter(ctx context.Context, f demo.Fidelity) ([]sheet.Tile, error) {
	shot, err := f.Shoot(ctx, scenes.StillLife())
	if err != nil {
		return nil, err
	}
	result, err := ssao.Compute(ctx, shot.GBuffer, shot.Options(ssao.Horizon, ssao.Best))
	if err != nil {
		return nil, err
	}
	before, err := demo.Picture(ctx, "before", gbuffer.Light, shot.GBuffer.Color[:]...)
	if err != nil {
		return nil, err
	}
	after, err := shot.Lit(ctx, "after: × the mask of --method horizon --quality best", result.Mask)
	return []sheet.Tile{before, after}, err
}

// methods has a row for each scene and method: the three qualities, and the truth.
func methods(ctx context.Context, f demo.Fidelity) (all []sheet.Tile, err error) {
	for _, scene := range []*raytrace.Scene{scenes.StillLife(), scenes.Interior()} {
		shot, err := f.Shoot(ctx, scene)
		if err != nil {
			return nil, err
		}
		var variants []demo.Variant
		for _, method := range []ssao.Method{ssao.Cone, ssao.Horizon} {
			for _, quality := range []ssao.Quality{ssao.Draft, ssao.Normal, ssao.Best} {
				variants = append(variants, demo.Variant{Label: fmt.Sprintf("%s, %s", method, quality), Options: shot.Options(method, quality)})
			}
		}
		tiles, _, err := shot.Compare(ctx, scene.Radius, variants...)
		if err != nil {
			return nil, err
		}
		all = append(all, slices.Insert(tiles, len(variants)/2, tiles[len(variants)])...)
	}
	return all, nil
}

func extras(ctx context.Context, f demo.Fidelity) ([]sheet.Tile, error) {
	shot, err := f.Shoot(ctx, scenes.StillLife())
	if err != nil {
		return nil, err
	}
	g, o := shot.GBuffer, shot.Options(ssao.Horizon, ssao.Normal)
	o.Bounce, o.BentNormal = true, true
	result, err := ssao.Compute(ctx, g, o)
	if err != nil {
		return nil, err
	}
	bounce, err := demo.Picture(ctx, "--bounce", gbuffer.Light, result.Bounce[:]...)
	if err != nil {
		return nil, err
	}
	for c, plane := range result.Bounce {
		for i, v := range plane.Pix {
			plane.Pix[i] = g.Color[c].Pix[i] * (result.Mask.Pix[i] + v)
		}
	}
	lit, err := demo.Picture(ctx, "colour × (mask + bounce)", gbuffer.Light, result.Bounce[:]...)
	if err != nil {
		return nil, err
	}
	layered, err := layers(ctx, f)
	return append([]sheet.Tile{bounce, lit, {Label: "--bent-normal", Picture: sheet.Normals(result.BentNormal, g.Depth)}}, layered...), err
}

// layers shows a screen in front of some objects as a flat image, and as a deep one at two opacities.
func layers(ctx context.Context, f demo.Fidelity) (tiles []sheet.Tile, err error) {
	view := raytrace.View{Eye: vec{2.5, -6, 2.8}, Target: vec{0, 0, 0.55}, FOV: 42}
	objects := (&raytrace.Scene{View: view, Radius: 0.9}).Floor(0).Wall(vec{0, 1.2, 0}, vec{0, -1, 0})
	objects.Sphere(vec{-0.9, 0.4, 0.7}, 0.7).Box(vec{0.9, 0.5, 0.5}, vec{1, 1, 1}).Sphere(vec{0.05, -0.2, 0.3}, 0.3)
	behind, err := f.Shoot(ctx, objects)
	if err != nil {
		return nil, err
	}
	screen := raytrace.Polygon(vec{-0.7, -0.7, 0}, vec{1.3, -0.7, 0}, vec{1.3, -0.7, 1.5}, vec{-0.7, -0.7, 1.5})
	front, err := f.Shoot(ctx, (&raytrace.Scene{View: view}).Sheet(screen))
	if err != nil {
		return nil, err
	}
	for i, opacity := range []float32{1, 0.7, 0.3} {
		g, label := overlaid(front.GBuffer, behind.GBuffer, opacity), fmt.Sprintf("deep image: the screen is %.0f%% opaque", 100*opacity)
		if i == 0 {
			g.Behind, g.Opacity, label = nil, nil, "flat image: only the nearest surface"
		}
		result, err := ssao.Compute(ctx, g, behind.Options(ssao.Horizon, ssao.Normal))
		if err != nil {
			return nil, err
		}
		tiles = append(tiles, sheet.Tile{Label: label, Picture: sheet.Grey(result.Mask)})
	}
	return tiles, nil
}

// overlaid returns the deep image of a see-through surface that is nowhere hidden, over an opaque one.
func overlaid(front, behind *gbuffer.GBuffer, opacity float32) *gbuffer.GBuffer {
	plane := func() *gbuffer.Plane { return gbuffer.NewPlane(front.Depth.W, front.Depth.H) }
	first := gbuffer.Layer{Depth: plane(), Normal: [3]*gbuffer.Plane{plane(), plane(), plane()}, Opacity: plane()}
	second := gbuffer.Layer{Depth: plane(), Normal: behind.Normal}
	for i, depth := range front.Depth.Pix {
		nearest := behind
		first.Opacity.Pix[i] = 1
		if depth > 0 {
			nearest, first.Opacity.Pix[i], second.Depth.Pix[i] = front, opacity, behind.Depth.Pix[i]
		}
		first.Depth.Pix[i] = nearest.Depth.Pix[i]
		for c := range 3 {
			first.Normal[c].Pix[i] = nearest.Normal[c].Pix[i]
		}
	}
	return &gbuffer.GBuffer{Layer: first, Behind: []gbuffer.Layer{second}, Camera: front.Camera, DepthStep: front.DepthStep}
}

func occluders(ctx context.Context, f demo.Fidelity) ([]sheet.Tile, error) {
	shot, err := f.ShootShapes(ctx)
	if err != nil {
		return nil, err
	}
	return shot.OccludersRow(ctx)
}

func voxels(ctx context.Context, f demo.Fidelity) ([]sheet.Tile, error) {
	shot, err := f.ShootVoxels(ctx, nil)
	if err != nil {
		return nil, err
	}
	return shot.VoxelsRow(ctx)
}
