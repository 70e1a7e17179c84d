package ssao

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/cone"
	"github.com/ssao/ssao/internal/method/denoise"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/method/shapes"
	"github.com/ssao/ssao/internal/method/voxels"
	"github.com/ssao/ssao/internal/parallel"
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
	f := frame.New(g, o.settings())
	methods, err := o.methods(ctx, f)
	if err != nil {
		return nil, err
	}
	out, err := f.Shade(ctx, methods...)
	if err != nil {
		return nil, err
	}
	if o.Invert {
		err := parallel.Each(ctx, f.Height, o.Threads, func(_, y int) {
			row := out.Mask.Row(y)
			for x, open := range row {
				row[x] = 1 - open
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return &Result{
		Mask: out.Mask, BentNormal: out.BentNormal, Bounce: out.Bounce, Edges: out.Edges, Radius: o.Radius, Samples: f.Samples,
		Warnings: out.Warnings, OcclusionTime: time.Since(start) - out.DenoiseTime, DenoiseTime: out.DenoiseTime,
	}, nil
}

// settings takes options whose radius is known.
func (o Options) settings() frame.Settings {
	return frame.Settings{
		Radius: o.Radius, Strength: o.Strength, Samples: o.samples(), Seed: o.Seed,
		BentNormal: o.BentNormal, Bounce: o.Bounce, Edges: o.Edges, Threads: o.Threads, CPU: o.CPU.path(),
	}
}

// methods lists what shades each layer, in order.
func (o Options) methods(ctx context.Context, f *frame.Frame) ([]frame.Method, error) {
	var methods []frame.Method
	switch o.Method {
	case Cone:
		methods = append(methods, denoise.New(f, cone.New(f, o.ConeAngle), o.NoDenoise))
	case Horizon:
		estimator, err := horizon.New(ctx, f, horizon.Options{Model: horizon.Fitted(), Quality: horizonQualities[o.Quality], FixedThickness: o.Thickness})
		if err != nil {
			return nil, err
		}
		methods = append(methods, denoise.New(f, estimator, o.NoDenoise))
	case None:
		methods = append(methods, frame.Open{})
	}
	if o.Voxels != nil {
		methods = append(methods, voxels.New(f, voxels.Model{Grid: o.Voxels, CellSize: o.VoxelSize, Origin: o.VoxelOrigin}, o.Method != Voxel))
	}
	if o.Occluders != nil {
		methods = append(methods, shapes.New(f, o.Occluders))
	}
	return append(methods, afterMending(f)...), nil
}

var (
	coneSamples      = map[Quality]int{Draft: 16, Normal: 32, Best: 128}
	horizonQualities = map[Quality]horizon.Quality{Draft: horizon.Draft, Normal: horizon.Normal, Best: horizon.Best}
)

// samples is 0 for the methods that take none.
func (o Options) samples() int {
	switch o.Method {
	case Cone:
		return cmp.Or(o.Samples, coneSamples[o.Quality])
	case Horizon:
		return cmp.Or(o.Samples, horizonQualities[o.Quality].Spokes*horizon.StepsPerSpoke)
	}
	return 0
}
