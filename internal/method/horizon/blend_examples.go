package horizon

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/denoise"
	"github.com/ssao/ssao/internal/method/frame"
)

// Truth is a frame's ray-traced mask, known at the centre of each square of Stride pixels.
type Truth struct {
	Mask, Depth *gbuffer.Plane // Depth is at full size
	Stride      int
}

// OcclusionAt returns the truth, if pixel (x, y) has one.
func (t Truth) OcclusionAt(x, y int) (float32, bool) {
	if x >= t.Depth.W || x%t.Stride != t.Stride/2 || y%t.Stride != t.Stride/2 || t.Depth.Row(y)[x] == 0 {
		return 0, false
	}
	return 1 - t.Mask.Row(y / t.Stride)[x/t.Stride], true
}

// BlendInput is what the blend knows of one pixel.
type BlendInput struct {
	Features [kernel.BlendFeatures]float32
	Marches  [kernel.Marches]float32
}

// blendRecorder is the horizon method, keeping the blend's inputs instead of blending.
type blendRecorder struct {
	*horizon
	wanted func(x, y int) *BlendInput
}

func (r blendRecorder) Occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32, _ []float32) {
	r.eachBatch(&r.scratch[worker], receiver, y, filtered, func(x0 int, k *kernel.Features) {
		k.OfMarches(r.CPU)
		for i := range k.Depth {
			if input := r.wanted(x0+i, y); input != nil {
				for f := range input.Features {
					input.Features[f] = k.Out[f*kernel.FeatureStride+i]
				}
				for m, march := range k.March {
					input.Marches[m] = march[i]
				}
			}
		}
	})
}

// RecordBlendInputs fills those that wanted returns for the pixels of a frame.
func RecordBlendInputs(ctx context.Context, f *frame.Frame, model *Model, wanted func(x, y int) *BlendInput) error {
	h, err := newHorizon(ctx, f, Options{Model: model, Quality: Best})
	if err == nil {
		_, err = f.Shade(ctx, denoise.New(f, blendRecorder{h, wanted}, false))
	}
	return err
}
