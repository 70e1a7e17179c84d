package frame

import (
	"context"
	"slices"

	"github.com/ssao/ssao/gbuffer"
)

func LayersOf(g *gbuffer.GBuffer) []gbuffer.Layer {
	return append([]gbuffer.Layer{g.Layer}, g.Behind...)
}

func OpacityAt(layer *gbuffer.Layer, i int) float32 {
	if layer.Opacity == nil {
		return 1
	}
	return layer.Opacity.Pix[i]
}

// Flat reports whether each pixel holds one opaque surface at most.
func (f *Frame) Flat() bool { return len(f.Layers) == 1 && f.G.Opacity == nil }

// Shade runs the methods in turn, and returns the mean of the layers' results, weighted by how much of each shows.
func (f *Frame) Shade(ctx context.Context, methods ...Method) (*Output, error) {
	if f.Flat() {
		return f.shadeLayer(ctx, f.G.Layer, methods)
	}
	mix := f.NewOutput()
	covered, showing, shown := make([]float32, f.Width*f.Height), make([]float32, f.Width*f.Height), gbuffer.NewPlane(f.Width, f.Height)
	for l, layer := range f.Layers {
		for i, depth := range layer.Depth.Pix {
			showing[i], shown.Pix[i] = 0, 0
			if share := (1 - covered[i]) * OpacityAt(&layer, i); depth > 0 && share > 0 {
				showing[i], shown.Pix[i] = share, depth
				covered[i] += share
			}
		}
		layer.Depth = shown
		one, err := f.shadeLayer(ctx, layer, methods)
		if err != nil {
			return nil, err
		}
		mix.add(one, showing)
		mix.DenoiseTime += one.DenoiseTime
		if l == 0 {
			mix.Warnings = one.Warnings
		}
	}
	for i, share := range covered {
		mix.Mask.Pix[i] = min(max(mix.Mask.Pix[i]+(1-share), 0), 1)
		if bent := mix.BentNormal; f.BentNormal {
			v := Unit([3]float32{bent[0].Pix[i], bent[1].Pix[i], bent[2].Pix[i]})
			bent[0].Pix[i], bent[1].Pix[i], bent[2].Pix[i] = v[0], v[1], v[2]
		}
	}
	return mix, nil
}

func (f *Frame) shadeLayer(ctx context.Context, receiver gbuffer.Layer, methods []Method) (*Output, error) {
	out := f.NewOutput()
	for _, method := range methods {
		if err := method.Shade(ctx, receiver, out); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (r *Output) planes() []*gbuffer.Plane {
	return slices.Concat([]*gbuffer.Plane{r.Mask, r.Edges}, r.BentNormal[:], r.Bounce[:])
}

func (r *Output) add(other *Output, weights []float32) {
	terms := other.planes()
	for p, sum := range r.planes() {
		if sum != nil {
			for i, weight := range weights {
				sum.Pix[i] += weight * terms[p].Pix[i]
			}
		}
	}
}
