// Package demo renders the project's own scenes, runs the methods on them and shows the results beside
// the ray-traced truth, for `ssao demo` and for the manual's pictures.
package demo

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/analytic"
	"github.com/ssao/ssao/ssao/voxel"
)

// Fidelity is how finely scenes are rendered.
type Fidelity struct {
	Size image.Point
	Rays int // for each pixel of the truth
}

// Shot is a scene and its passes.
type Shot struct {
	Scene   *raytrace.Scene
	GBuffer *gbuffer.GBuffer

	rays      int
	occluders *analytic.Scene
	voxels    *voxel.Grid
}

// Shoot renders a scene.
func (f Fidelity) Shoot(ctx context.Context, scene *raytrace.Scene) (*Shot, error) {
	g, err := scene.Render(ctx, f.Size.X, f.Size.Y, 0)
	return &Shot{Scene: scene, GBuffer: g, rays: f.Rays}, err
}

// Options returns the settings of a method, with the scene's radius.
func (s *Shot) Options(method ssao.Method, quality ssao.Quality) ssao.Options {
	o := ssao.DefaultOptions()
	o.Method, o.Quality, o.Radius = method, quality, s.Scene.Radius
	return o
}

// Variant is one way to compute a mask.
type Variant struct {
	Label   string
	Options ssao.Options
}

// Compare returns a tile for each variant, labelled with its error, and then one of the truth within
// a radius. The results are in the variants' order.
func (s *Shot) Compare(ctx context.Context, radius float64, variants ...Variant) ([]sheet.Tile, []*ssao.Result, error) {
	truth, err := s.Scene.Occlusion(ctx, s.GBuffer, radius, s.rays, 0)
	if err != nil {
		return nil, nil, err
	}
	tiles, results := make([]sheet.Tile, len(variants)), make([]*ssao.Result, len(variants))
	for i, v := range variants {
		if results[i], err = ssao.Compute(ctx, s.GBuffer, v.Options); err != nil {
			return nil, nil, err
		}
		mask := results[i].Mask
		label := fmt.Sprintf("%s (RMSE %.3f)", v.Label, raytrace.RMSE(mask, truth, s.GBuffer.Depth))
		tiles[i] = sheet.Tile{Label: label, Picture: sheet.Grey(mask)}
	}
	label := fmt.Sprintf("ray traced, radius %.3g", radius)
	if math.IsInf(radius, 1) {
		label = "ray traced, at any distance"
	}
	return append(tiles, sheet.Tile{Label: label, Picture: sheet.Grey(truth)}), results, nil
}

// Lit returns a tile of the shot's colour times a mask.
func (s *Shot) Lit(ctx context.Context, label string, mask *gbuffer.Plane) (sheet.Tile, error) {
	planes, _, err := s.GBuffer.Composite(mask)
	if err != nil {
		return sheet.Tile{}, err
	}
	return Picture(ctx, label, gbuffer.Light, planes...)
}

// Picture returns a tile of planes as they look when saved in a PNG.
func Picture(ctx context.Context, label string, content gbuffer.Content, planes ...*gbuffer.Plane) (sheet.Tile, error) {
	var file bytes.Buffer
	if err := gbuffer.Encode(ctx, &file, gbuffer.Output{Format: "png", BitDepth: 8, Content: content}, planes...); err != nil {
		return sheet.Tile{}, err
	}
	picture, err := png.Decode(&file)
	return sheet.Tile{Label: label, Picture: picture}, err
}
