package ssao

import (
	"context"
	"slices"

	"github.com/ssao/ssao/gbuffer"
)

func layersOf(g *gbuffer.GBuffer) []gbuffer.Layer {
	return append([]gbuffer.Layer{g.Layer}, g.Behind...)
}

func opacityAt(layer *gbuffer.Layer, i int) float32 {
	if layer.Opacity == nil {
		return 1
	}
	return layer.Opacity.Pix[i]
}

// flat reports whether each pixel holds one opaque surface at most.
func (s *scene) flat() bool { return len(s.layers) == 1 && s.g.Opacity == nil }

// shadeLayers returns the mean of the layers' results, weighted by how much of each shows.
func (s *scene) shadeLayers(ctx context.Context) (*Result, error) {
	method, err := s.newEstimator(ctx)
	if err != nil {
		return nil, err
	}
	if s.flat() {
		return s.shade(ctx, s.g.Layer, method)
	}
	mix := s.newResult()
	covered, showing, shown := make([]float32, s.width*s.height), make([]float32, s.width*s.height), gbuffer.NewPlane(s.width, s.height)
	for l, layer := range s.layers {
		for i, depth := range layer.Depth.Pix {
			showing[i], shown.Pix[i] = 0, 0
			if share := (1 - covered[i]) * opacityAt(&layer, i); depth > 0 && share > 0 {
				showing[i], shown.Pix[i] = share, depth
				covered[i] += share
			}
		}
		layer.Depth = shown
		one, err := s.shade(ctx, layer, method)
		if err != nil {
			return nil, err
		}
		mix.add(one, showing)
		if l == 0 {
			mix.Warnings = one.Warnings
		}
	}
	for i, share := range covered {
		mix.Mask.Pix[i] = min(max(mix.Mask.Pix[i]+(1-share), 0), 1)
		if bent := mix.BentNormal; s.BentNormal {
			v := unit([3]float32{bent[0].Pix[i], bent[1].Pix[i], bent[2].Pix[i]})
			bent[0].Pix[i], bent[1].Pix[i], bent[2].Pix[i] = v[0], v[1], v[2]
		}
	}
	return mix, nil
}

func (r *Result) planes() []*gbuffer.Plane {
	return slices.Concat([]*gbuffer.Plane{r.Mask, r.Edges}, r.BentNormal[:], r.Bounce[:])
}

func (r *Result) add(other *Result, weights []float32) {
	terms := other.planes()
	for p, sum := range r.planes() {
		if sum != nil {
			for i, weight := range weights {
				sum.Pix[i] += weight * terms[p].Pix[i]
			}
		}
	}
}
