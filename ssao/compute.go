package ssao

import (
	"context"
	"fmt"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/rows"
)

// Compute estimates the occlusion of every pixel of g, which it leaves unchanged.
func Compute(ctx context.Context, g *gbuffer.GBuffer, o Options) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if err := checkGBuffer(g, o); err != nil {
		return nil, fmt.Errorf("ssao: %w", err)
	}
	if o.Radius == 0 {
		o.Radius = g.DefaultRadius()
	}
	start := time.Now()
	s := newScene(g, o)
	result, err := s.shadeLayers(ctx)
	if err != nil {
		return nil, err
	}
	if o.Invert {
		err := rows.Each(ctx, s.height, o.Threads, func(_, y int) {
			row := result.Mask.Row(y)
			for x, open := range row {
				row[x] = 1 - open
			}
		})
		if err != nil {
			return nil, err
		}
	}
	result.Radius, result.Samples = o.Radius, o.samples()
	result.OcclusionTime, result.DenoiseTime = time.Since(start)-s.denoiseTime, s.denoiseTime
	return result, nil
}

// shade computes the result for one layer's surfaces, as if they were opaque and nothing hid them.
func (s *scene) shade(ctx context.Context, receiver gbuffer.Layer, method estimator) (*Result, error) {
	result := s.newResult()
	if method != nil {
		if err := s.estimate(ctx, receiver, method, result); err != nil {
			return nil, err
		}
	} else if s.Method != Voxel {
		for i := range result.Mask.Pix {
			result.Mask.Pix[i] = 1
		}
	}
	return result, s.shadeGeometry(ctx, receiver, result)
}

// newEstimator returns nil for the methods that do not sample the depth pass.
func (s *scene) newEstimator(ctx context.Context) (estimator, error) {
	switch s.Method {
	case Cone:
		return newCone(s), nil
	case Horizon:
		return newHorizon(ctx, s)
	default:
		return nil, nil
	}
}
