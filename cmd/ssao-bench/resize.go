package main

import (
	"context"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/parallel"
)

func zoomed(c camera.Camera, by float64) camera.Camera {
	c.FX, c.FY, c.CX, c.CY = c.FX*by, c.FY*by, c.CX*by, c.CY*by
	return c
}

// resized returns the frame with about as many pixels as a 16:9 one of the given height. Each new pixel
// lies on an old one's tangent plane, so that depth stays as smooth, and as hard to compress, as a
// render's. Rendering 8K would take longer than everything else together.
func resized(ctx context.Context, g *gbuffer.GBuffer, height int) (*gbuffer.GBuffer, error) {
	wanted := wideSize(height)
	zoom := math.Sqrt(float64(wanted.X*wanted.Y) / float64(len(g.Depth.Pix)))
	w, h := max(int(float64(g.Depth.W)*zoom+0.5), 1), max(int(float64(g.Depth.H)*zoom+0.5), 1)
	to := &gbuffer.GBuffer{Camera: zoomed(g.Camera, zoom)}
	to.Depth, to.Normal = gbuffer.NewPlane(w, h), [3]*gbuffer.Plane{gbuffer.NewPlane(w, h), gbuffer.NewPlane(w, h), gbuffer.NewPlane(w, h)}
	return to, parallel.Each(ctx, h, 0, func(_, y int) {
		for x := range w {
			u, v := (float64(x)+0.5)/zoom, (float64(y)+0.5)/zoom
			oldX, oldY := min(int(u), g.Depth.W-1), min(int(v), g.Depth.H-1)
			for c := range 3 {
				to.Normal[c].Pix[y*w+x] = g.Normal[c].Pix[oldY*g.Depth.W+oldX]
			}
			to.Depth.Pix[y*w+x] = depthBeside(g, oldX, oldY, u-float64(oldX)-0.5, v-float64(oldY)-0.5)
		}
	})
}

// depthBeside is the depth of a pixel's tangent plane, some way right of and below its centre.
func depthBeside(g *gbuffer.GBuffer, x, y int, right, down float64) float32 {
	const limit = 0.02 // of the depth; a plane that is seen edge-on has none
	i, c := y*g.Depth.W+x, &g.Camera
	depth, nx, ny, nz := float64(g.Depth.Pix[i]), float64(g.Normal[0].Pix[i]), float64(g.Normal[1].Pix[i]), float64(g.Normal[2].Pix[i])
	along, facing := nx*right/c.FX-ny*down/c.FY, nz*depth
	if !c.Orthographic {
		facing = nz - nx*(float64(x)+0.5-c.CX)/c.FX - ny*(c.CY-float64(y)-0.5)/c.FY - along
	}
	return float32(depth * (1 + min(max(along/max(facing, 1e-9), -limit), limit)))
}
