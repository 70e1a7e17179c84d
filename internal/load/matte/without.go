package matte

import (
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/parallel"
)

// Without returns a G-buffer in which the matte's pixels are background, in every layer. It shares all
// but depth with g, and is g itself if the matte is nil.
func Without(ctx context.Context, g *gbuffer.GBuffer, matte *gbuffer.Plane, threads int) (*gbuffer.GBuffer, error) {
	if matte == nil {
		return g, nil
	}
	rest := *g
	rest.Behind = slices.Clone(g.Behind)
	layers := []*gbuffer.Layer{&rest.Layer}
	for n := range rest.Behind {
		layers = append(layers, &rest.Behind[n])
	}
	for _, layer := range layers {
		from, to := *layer, gbuffer.NewPlane(matte.W, matte.H)
		layer.Depth = to
		err := parallel.Each(ctx, matte.H, threads, func(_, y int) {
			row := to.Row(y)
			copy(row, from.Depth.Row(y))
			for x, share := range matte.Row(y) {
				if share >= 1 || share > 0 && holdsSurface(matte, &from, g.Camera, x, y) {
					row[x] = 0
				}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return &rest, nil
}

// holdsSurface reports whether a partly covered pixel's depth is that of the matte's object. Mattes are
// anti-aliased and depth is one sample, so on an outline the larger share may be the other surface's,
// and a sliver of the object left behind would still cast. There the neighbours' tangent planes decide.
func holdsSurface(matte *gbuffer.Plane, layer *gbuffer.Layer, c camera.Camera, x, y int) bool {
	// A pixel on an outline stays only if it is this many times nearer to the other surface than to the object's.
	const clearly = 2
	at := y*matte.W + x
	most, least := at, at
	for v := max(y-1, 0); v < min(y+2, matte.H); v++ {
		for i := v*matte.W + max(x-1, 0); i < v*matte.W+min(x+2, matte.W); i++ {
			if matte.Pix[i] > matte.Pix[most] {
				most = i
			} else if matte.Pix[i] < matte.Pix[least] {
				least = i
			}
		}
	}
	if outline := matte.Pix[most]-matte.Pix[least] > 0.5; !outline || most == at || least == at {
		return matte.Pix[at] > 0.5
	}
	point := func(i int) camera.Vec3 {
		return c.Unproject(float64(i%matte.W)+0.5, float64(i/matte.W)+0.5, float64(layer.Depth.Pix[i]))
	}
	offPlane := func(i int) float64 {
		if layer.Depth.Pix[i] == 0 {
			return math.MaxFloat32
		}
		n := layer.Normal
		return math.Abs(point(at).Sub(point(i)).Dot(camera.Vec3{float64(n[0].Pix[i]), float64(n[1].Pix[i]), float64(n[2].Pix[i])}))
	}
	return offPlane(most) <= clearly*offPlane(least)
}
