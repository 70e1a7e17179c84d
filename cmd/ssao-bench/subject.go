package main

import (
	"context"
	"errors"
	"image"
	"path/filepath"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// The random scene's seed is one that no fit has seen.
var ownScenes = []func() *raytrace.Scene{
	scenes.Interior,
	scenes.StillLife,
	func() *raytrace.Scene { return scenes.Random(1003) },
}

const truthRays = 256

// subject is a frame to measure on.
type subject struct {
	name       string
	source     gbuffer.Source
	radius     float64
	size       image.Point
	foreground int             // pixels
	truth      *truth          // nil if there is none
	scene      *raytrace.Scene // nil for a user's passes
}

func newSubject(name string, g *gbuffer.GBuffer, radius float64) *subject {
	s := &subject{name: name, radius: radius, size: g.Depth.Bounds().Size()}
	for _, depth := range g.Depth.Pix {
		if depth > 0 {
			s.foreground++
		}
	}
	return s
}

// truth is the ray-traced mask of the middle pixel of every stride × stride.
type truth struct {
	mask, depth *gbuffer.Plane
	stride      int
}

func (t *truth) rmse(mask *gbuffer.Plane) float64 {
	return raytrace.RMSE(t.pick(mask), t.mask, t.depth)
}

// pick returns the pixels of a whole plane that were traced.
func (t *truth) pick(whole *gbuffer.Plane) *gbuffer.Plane {
	picked := gbuffer.NewPlane(whole.W/t.stride, whole.H/t.stride)
	for y := range picked.H {
		for x := range picked.W {
			picked.Row(y)[x] = whole.Row(y*t.stride + t.stride/2)[x*t.stride+t.stride/2]
		}
	}
	return picked
}

func wideSize(height int) image.Point { return image.Pt((height*16+4)/9, height) }

// generate renders a scene into dir.
func generate(ctx context.Context, scene *raytrace.Scene, size image.Point, dir string) (*subject, error) {
	g, err := scene.Render(ctx, size.X, size.Y, 0)
	if err != nil {
		return nil, err
	}
	s := newSubject(scene.Name, g, scene.Radius)
	s.scene = scene
	if s.source, err = savePasses(ctx, g, filepath.Join(dir, s.name)); err != nil {
		return nil, err
	}
	s.truth, err = traceTruth(ctx, scene, g)
	return s, err
}

// traceTruth spends its rays on some tens of thousands of pixels, which are plenty for a mean.
func traceTruth(ctx context.Context, scene *raytrace.Scene, g *gbuffer.GBuffer) (t *truth, err error) {
	t = &truth{stride: g.Depth.H/180 | 1} // odd, so that a coarse pixel's centre is a fine one's
	t.depth = t.pick(g.Depth)
	coarse := &gbuffer.GBuffer{Layer: gbuffer.Layer{Depth: t.depth}, Camera: zoomed(g.Camera, 1/float64(t.stride))}
	t.mask, err = scene.Occlusion(ctx, coarse, scene.Radius, truthRays, 0)
	return t, err
}

// savePasses writes what most renderers do: ZIP files of float depth and half normals, and no camera.
func savePasses(ctx context.Context, g *gbuffer.GBuffer, prefix string) (gbuffer.Source, error) {
	source, normals := gbuffer.Source{Depth: prefix + "-depth.exr", Normal: prefix + "-normal.exr"}, g.Normal[:]
	if g.Camera.WorldFromView != nil {
		normals = raytrace.WorldNormals(g)
	}
	return source, errors.Join(
		gbuffer.Save(ctx, source.Depth, gbuffer.Output{Names: []string{"Z"}, BitDepth: 32, Compression: "zip"}, g.Depth),
		gbuffer.Save(ctx, source.Normal, gbuffer.Output{Compression: "zip"}, normals...))
}
