package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

// maxTroubledHeight keeps the truth of a blurred frame, at hundreds of rays a pixel, to a few seconds.
const maxTroubledHeight = 270

// stillLifeDepth is about how far the still life's subject is from its camera.
const stillLifeDepth = 7.5

// trouble is one way in which real passes depart from clean ones.
type trouble struct {
	name  string
	scene *raytrace.Scene
	flaws raytrace.Flaws
	// spoil, if not nil, changes the depth after it is rendered.
	spoil func(depth *gbuffer.Plane)
	// depthAlone leaves the normals unused, and gives the lens instead.
	depthAlone bool
}

func troubles() []trouble {
	still := scenes.StillLife()
	roll := scenes.Shot{
		Set: scenes.StillLife, Move: scenes.Orbiting(0),
		Actors: scenes.RollingBall(raytrace.Vec{0.3, -1.8, 0.3}, raytrace.Vec{0.06, 0, 0}, 0.3),
	}
	var moments []*raytrace.Scene
	for frame := range 8 {
		moments = append(moments, roll.At(frame))
	}
	outdoors := &raytrace.Scene{View: still.View}
	outdoors.Box(raytrace.Vec{0, 0, -0.1}, raytrace.Vec{4, 3, 0.2}).Sphere(raytrace.Vec{-0.6, 0, 0.7}, 0.7).Box(raytrace.Vec{0.7, 0, 0.4}, raytrace.Vec{1, 1, 0.8})
	return []trouble{
		{name: "clean", scene: still},
		{name: "pixel filter", scene: still, flaws: raytrace.Flaws{Filter: true}},
		{name: "jittered depth", scene: still, flaws: raytrace.Flaws{Jitter: true}},
		{name: "bump map", scene: still, flaws: raytrace.Flaws{Bump: 0.5, BumpSize: 0.2}},
		{name: "camera blur", scene: still, flaws: raytrace.Flaws{Filter: true, Pan: raytrace.Vec{0.15}}},
		{name: "moving ball", scene: moments[0], flaws: raytrace.Flaws{Filter: true, Moments: moments}},
		{name: "defocus", scene: still, flaws: raytrace.Flaws{Filter: true, Aperture: 0.08, Focus: 4}},
		{name: "depth camera", scene: still, depthAlone: true, spoil: func(depth *gbuffer.Plane) { raytrace.ThroughDepthCamera(depth, stillLifeDepth) }},
		{name: "stretched disparity", scene: still, spoil: stretchDisparity},
		{name: "sky dome", scene: outdoors, flaws: raytrace.Flaws{Dome: 500}},
	}
}

// stretchDisparity stores a frame with no background as an estimator does.
func stretchDisparity(depth *gbuffer.Plane) {
	nearest, farthest := slices.Min(depth.Pix), slices.Max(depth.Pix)
	for i, z := range depth.Pix {
		depth.Pix[i] = (1/z - 1/farthest) / (1/nearest - 1/farthest)
	}
}

// troubledRow is the errors on one kind of pass.
type troubledRow struct {
	Trouble   string           `json:"trouble"`
	Width     int              `json:"width"`
	Height    int              `json:"height"`
	WhiteRMSE float64          `json:"white_rmse"`
	Methods   []troubledMethod `json:"methods"`
}

type troubledMethod struct {
	setting
	RMSE         float64 `json:"rmse"`
	UnmendedRMSE float64 `json:"unmended_rmse"`
}

func (s *suite) measureTroubles(ctx context.Context) (rows []troubledRow, err error) {
	for _, t := range troubles() {
		row, err := s.measureTrouble(ctx, t)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", t.name, err)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// measureTrouble reads the passes as the command does with no flags, against the truth at the radius
// that clean passes would get.
func (s *suite) measureTrouble(ctx context.Context, t trouble) (troubledRow, error) {
	size := wideSize(min(s.height, maxTroubledHeight))
	row := troubledRow{Trouble: t.name, Width: size.X, Height: size.Y}
	clean, err := t.scene.Render(ctx, size.X, size.Y, 0)
	if err != nil {
		return row, err
	}
	g, truth, err := t.scene.Expose(ctx, size.X, size.Y, t.flaws, clean.DefaultRadius(), 0)
	if err != nil {
		return row, err
	}
	if t.spoil != nil {
		t.spoil(g.Depth)
	}
	source, err := savePasses(ctx, g, filepath.Join(s.dir, "troubled"))
	if err != nil {
		return row, err
	}
	if t.depthAlone {
		source.Normal, source.FOV = "", t.scene.View.FOV
	}
	white := &gbuffer.Plane{Pix: slices.Repeat([]float32{1}, len(truth.Pix)), W: truth.W, H: truth.H}
	row.WhiteRMSE = raytrace.RMSE(white, truth, clean.Depth)
	for _, setting := range []setting{{Method: ssao.Cone, Quality: ssao.Normal}, {Method: ssao.Horizon, Quality: ssao.Normal}, {Method: ssao.Horizon, Quality: ssao.Best}} {
		setting.CPU, setting.Threads = ssao.Auto, s.threads
		m := troubledMethod{setting: setting}
		for _, into := range []*float64{&m.RMSE, &m.UnmendedRMSE} {
			source.NoMend = into == &m.UnmendedRMSE
			mask, err := maskOf(ctx, source, setting)
			if err != nil {
				return row, err
			}
			*into = raytrace.RMSE(mask, truth, clean.Depth)
		}
		row.Methods = append(row.Methods, m)
	}
	return row, nil
}

func maskOf(ctx context.Context, source gbuffer.Source, s setting) (*gbuffer.Plane, error) {
	g, _, err := gbuffer.Load(ctx, source)
	if err != nil {
		return nil, err
	}
	result, err := ssao.Compute(ctx, g, s.options(g.DefaultRadius()))
	if err != nil {
		return nil, err
	}
	return result.Mask, nil
}
