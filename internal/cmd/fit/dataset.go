package main

import (
	"context"
	"image"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/parallel"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

const (
	trainingScenes              = 1000
	firstHeldOut, heldOutScenes = 1000, 60
	truthWidth, truthHeight     = 160, 90
	trainingRays, heldOutRays   = 64, 512
)

// tracedScene is a random scene's passes and its true occlusion.
type tracedScene struct {
	g      *gbuffer.GBuffer
	seed   uint64
	radius float64
	horizon.Truth
}

// Users try radii far from the one that suits a scene, pictures of any size, and cameras any way up. The
// lists' lengths share no factor with each other, or with the number of families of scenes.
var (
	radiusFactors = []float64{1, 1, 1, .4, 1, 1, 2.5, 1, 1, .2, 1, 1, 8, 1, .6, 1.6, 1, 4, 1, .05, 1, 1, 1}
	strides       = []int{3, 3, 5, 3, 5, 3, 7}
	rolls         = []float64{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 180, 90, 180}
)

func pick[T any](list []T, seed uint64) T { return list[seed%uint64(len(list))] }

func sceneOf(seed uint64) *raytrace.Scene {
	scene := scenes.Random(seed)
	scene.View.Roll += pick(rolls, seed)
	return scene
}

// throughSensor replaces the passes of a few scenes by what mending makes of a depth camera's.
func (s *tracedScene) throughSensor(ctx context.Context) error {
	const oneIn, radiiAway = 17, 8
	c := s.g.Camera
	if s.seed%oneIn != 0 || c.Orthographic {
		return nil
	}
	raytrace.ThroughDepthCamera(s.g.Depth, radiiAway*s.g.DefaultRadius())
	source := gbuffer.Source{DepthType: gbuffer.DepthPlanar, Intrinsics: [4]float64{c.FX, c.FY, c.CX, c.CY}, Threads: 1}
	g, _, err := gbuffer.LoadPlanes(ctx, gbuffer.Planes{Depth: s.g.Depth}, source)
	if err == nil {
		g.Camera, s.g, s.Depth = c, g, g.Depth
	}
	return err
}

// nextFrame is the scene a frame later in a slow camera move. It has no truth of its own.
func (s tracedScene) nextFrame(ctx context.Context) (next tracedScene, err error) {
	const degrees = .5
	scene := sceneOf(s.seed)
	scene.View = scenes.Orbiting(degrees)(scene.View, 1)
	next.seed, next.radius = s.seed, s.radius
	next.g, err = scene.Render(ctx, s.Depth.W, s.Depth.H, 1)
	return next, err
}

// follow returns the pixel of another frame that shows the same point as pixel (x, y), if one does.
func follow(from, to *gbuffer.GBuffer, viewFromWorld camera.Mat4, x, y int) (at image.Point, found bool) {
	const sameDepth, sameNormal = .005, .97
	i := y*from.Depth.W + x
	p := viewFromWorld.Point(from.Camera.WorldFromView.Point(from.Camera.Unproject(float64(x)+.5, float64(y)+.5, float64(from.Depth.Pix[i]))))
	u, v := to.Camera.Project(p)
	if at = image.Pt(int(math.Floor(u)), int(math.Floor(v))); !at.In(to.Depth.Bounds()) {
		return at, false
	}
	j, cosine := at.Y*to.Depth.W+at.X, float32(0)
	for axis := range from.Normal {
		cosine += from.Normal[axis].Pix[i] * to.Normal[axis].Pix[j]
	}
	return at, math.Abs(float64(to.Depth.Pix[j])+p[2]) < -p[2]*sameDepth && cosine > sameNormal
}

func traceScene(ctx context.Context, scene *raytrace.Scene, seed uint64, rays int) (tracedScene, error) {
	s := tracedScene{seed: seed, radius: scene.Radius * pick(radiusFactors, seed)}
	s.Stride = pick(strides, seed)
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
		seed := first + uint64(i)
		if set[i], err = traceScene(ctx, sceneOf(seed), seed, rays); err != nil {
			return err
		}
		return set[i].throughSensor(ctx)
	})
}

func (s tracedScene) frame(spokes int, seed uint64) *frame.Frame {
	return frame.New(s.g, frame.Settings{
		Radius: s.radius, Strength: 1, Samples: spokes * horizon.StepsPerSpoke, Seed: seed, Threads: 1, CPU: cpu.Default,
	})
}
