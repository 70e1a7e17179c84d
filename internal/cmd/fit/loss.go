package main

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/denoise"
	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/parallel"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// meanError is the mean over the scenes of their RMSE.
func meanError(ctx context.Context, set []tracedScene, quality horizon.Quality, model *horizon.Model) (float64, error) {
	rmse := make([]float64, len(set))
	err := parallel.Try(ctx, len(set), 0, func(_, i int) error {
		f := set[i].frame(quality.Spokes, 0)
		estimator, err := horizon.New(ctx, f, horizon.Options{Quality: quality, Model: model})
		if err != nil {
			return err
		}
		out, err := f.Shade(ctx, denoise.New(f, estimator, false))
		if err == nil {
			rmse[i] = raytrace.RMSE(set[i].thin(out.Mask), set[i].Mask, set[i].thin(set[i].Depth))
		}
		return err
	})
	mean := 0.0
	for _, e := range rmse {
		mean += e / float64(len(set))
	}
	return mean, err
}

// thin keeps the pixels that have a truth.
func (s tracedScene) thin(p *gbuffer.Plane) *gbuffer.Plane {
	thin := gbuffer.NewPlane(truthWidth, truthHeight)
	for i := range thin.Pix {
		thin.Pix[i] = p.Row(i/truthWidth*s.Stride + s.Stride/2)[i%truthWidth*s.Stride+s.Stride/2]
	}
	return thin
}
