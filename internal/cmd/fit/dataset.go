package main

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/parallel"
	"github.com/ssao/ssao/internal/truth/scenes"
)

const (
	trainingScenes              = 800
	firstHeldOut, heldOutScenes = 1000, 60
	truthWidth, truthHeight     = 160, 90
	trainingRays, heldOutRays   = 64, 512
)

// tracedScene is a random scene's passes and its true occlusion.
type tracedScene struct {
	g      *gbuffer.GBuffer
	radius float64
	horizon.Truth
}

func traceScene(ctx context.Context, seed uint64, rays int) (tracedScene, error) {
	scene := scenes.Random(seed)
	// Users try radii far from the one that suits a scene.
	factors := []float64{1, 1, 1, .4, 1, 1, 2.5, 1, 1, .2, 1, 1, 8}
	s := tracedScene{radius: scene.Radius * factors[seed%uint64(len(factors))]}
	s.Stride = []int{3, 3, 5}[seed%3]
	sparse, err := scene.Render(ctx, truthWidth, truthHeight, 1)
	if err != nil {
		return s, err
	}
	if s.Mask, err = scene.Occlusion(ctx, sparse, s.radius, rays, 1); err != nil {
		return s, err
	}
	if s.g, err = scene.Render(ctx, truthWidth*s.Stride, truthHeight*s.Stride, 1); err != nil {
		return s, err
	}
	s.g.Color, s.Depth = [3]*gbuffer.Plane{}, s.g.Depth
	return s, nil
}

func (r *run) traceScenes(ctx context.Context, first uint64, count, rays int) ([]tracedScene, error) {
	set, bar := make([]tracedScene, count), r.progress("tracing", count)
	return set, parallel.Try(ctx, count, 0, func(_, i int) (err error) {
		defer bar()
		set[i], err = traceScene(ctx, first+uint64(i), rays)
		return err
	})
}

func (s tracedScene) frame(spokes int, seed uint64) *frame.Frame {
	return frame.New(s.g, frame.Settings{
		Radius: s.radius, Strength: 1, Samples: spokes * horizon.StepsPerSpoke, Seed: seed, Threads: 1, CPU: cpu.Default,
	})
}
