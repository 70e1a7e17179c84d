package exr_test

import (
	"context"
	"image"
	"sync"

	"github.com/ssao/ssao/internal/codec/exr"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func init() { exr.RenderedFrame = sync.OnceValues(renderFrame) }

// renderFrame makes the benchmarks' multilayer render, under Blender's names. Its first plane is a mask.
func renderFrame() (*raster.Image, error) {
	const width, height, rays = 1920, 1080, 16
	ctx, scene := context.Background(), scenes.Interior()
	g, err := scene.Render(ctx, width, height, 0)
	if err != nil {
		return nil, err
	}
	occlusion, err := scene.Occlusion(ctx, g, scene.Radius, rays, 0)
	if err != nil {
		return nil, err
	}
	frame := &raster.Image{Data: image.Rect(0, 0, width, height)}
	add := func(name string, plane []float32) {
		frame.Names, frame.Planes = append(frame.Names, "ViewLayer."+name), append(frame.Planes, plane)
	}
	add("AO.R", occlusion.Pix)
	add("Depth.Z", g.Depth.Pix)
	for i, normal := range raytrace.WorldNormals(g) {
		add("Combined."+"RGB"[i:i+1], g.Color[i].Pix)
		add("Normal."+"XYZ"[i:i+1], normal.Pix)
	}
	return frame, nil
}
