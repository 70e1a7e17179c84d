package ssao

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/load/matte"
	"github.com/ssao/ssao/internal/method/cone"
	"github.com/ssao/ssao/internal/method/denoise"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/method/shapes"
	"github.com/ssao/ssao/internal/method/voxels"
)

// Compute estimates the occlusion of every pixel of g, which it leaves unchanged.
func Compute(ctx context.Context, g *gbuffer.GBuffer, o Options) (*Result, error) {
	o, err := o.checked(g)
	if err != nil {
		return nil, err
	}
	if o.Radius == 0 {
		o.Radius = g.DefaultRadius()
	}
	start := time.Now()
	casters, err := matte.Without(ctx, g, o.Exclude, o.Threads)
	if err != nil {
		return nil, err
	}
	f := frame.New(casters, o.settings())
	methods, err := o.methods(ctx, f)
	if err != nil {
		return nil, err
	}
	out, err := f.Shade(ctx, methods...)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Mask: out.Mask, BentNormal: out.BentNormal, Bounce: out.Bounce, Edges: out.Edges, Radius: o.Radius, Samples: f.Samples,
		Warnings: out.Warnings, DenoiseTime: out.DenoiseTime,
	}
	r.spare(o.Exclude)
	if o.Strength == 0 {
		r.Warnings = append(r.Warnings, "strength is 0, so nothing is occluded; 1 is physical")
	}
	if err := r.shape(ctx, g, o); err != nil {
		return nil, err
	}
	r.OcclusionTime = time.Since(start) - out.DenoiseTime
	return r, nil
}

// checked returns the options with their defaults, if they and the G-buffer can be used together.
func (o Options) checked(g *gbuffer.GBuffer) (Options, error) {
	o = o.withDefaults()
	if err := o.Validate(); err != nil {
		return o, err
	}
	if err := checkGBuffer(g, o); err != nil {
		return o, fmt.Errorf("ssao: %w", err)
	}
	return o, cmp.Or(checkMatte("exclude", o.Exclude, g), checkMatte("matte", o.Matte, g))
}

// settings takes options whose radius is known.
func (o Options) settings() frame.Settings {
	return frame.Settings{
		Radius: o.Radius, Strength: o.Strength, Falloff: o.Falloff, Samples: o.samples(), Seed: o.Seed,
		BentNormal: o.BentNormal, Bounce: o.Bounce, Edges: o.Edges, Tilted: o.Method == Horizon, Threads: o.Threads, CPU: o.CPU.path(),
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
