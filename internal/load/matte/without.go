package matte

import (
	"context"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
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
		from, to := layer.Depth, gbuffer.NewPlane(matte.W, matte.H)
		layer.Depth = to
		err := parallel.Each(ctx, matte.H, threads, func(_, y int) {
			row := to.Row(y)
			copy(row, from.Row(y))
			for x, share := range matte.Row(y) {
				if share >= 1 || share > 0 && holdsSurface(matte, from, x, y) {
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
// and a sliver of the object left behind would still cast. There the neighbours' depths decide.
func holdsSurface(matte, depth *gbuffer.Plane, x, y int) bool {
	// Two surfaces are told apart when the pixel is this many times nearer to one than to the other.
	const clearly = 4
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
	inside, outside := geom.Abs(depth.Pix[at]-depth.Pix[most]), geom.Abs(depth.Pix[at]-depth.Pix[least])
	if outline := matte.Pix[most]-matte.Pix[least] > 0.5; outline && max(inside, outside) > clearly*min(inside, outside) {
		return inside < outside
	}
	return matte.Pix[at] > 0.5
}
