package horizon

import (
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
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

// BlendExample is one pixel for the blend to learn from.
type BlendExample struct {
	Inputs        [BlendInputs]float32
	Marches       [Marches]float32
	Truth, Weight float32
}

// blendRecorder is the horizon method, keeping the blend's inputs instead of blending.
type blendRecorder struct {
	*horizon
	truth    Truth
	examples []BlendExample
}

func (c *blendRecorder) Occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32) []float32 {
	pass := c.scratch[worker].blend
	for x := range c.Width {
		truth, known := c.truth.OcclusionAt(x, y)
		if !known {
			continue
		}
		example := BlendExample{Truth: truth}
		c.describePixels(pass, receiver, y, x, 1, filtered)
		for f := range example.Inputs {
			example.Inputs[f] = pass.Input(f)[0]
		}
		for m := range example.Marches {
			example.Marches[m] = filtered[m][x]
		}
		c.examples = append(c.examples, example)
	}
	return filtered[0]
}

// BlendExamples returns the pixels of a frame that the blend can learn from.
func BlendExamples(ctx context.Context, f *frame.Frame, model *Model, traced Truth) ([]BlendExample, error) {
	h, err := newHorizon(ctx, f, Options{Model: model, Quality: Best})
	if err != nil {
		return nil, err
	}
	c := &blendRecorder{horizon: h, truth: traced}
	if _, err := f.Shade(ctx, denoise.New(f, c, false)); err != nil {
		return nil, err
	}
	// Weighing a scene by the inverse of its error minimises the mean of the scenes' RMSE.
	squares := .1
	for _, example := range c.examples {
		squares += math.Pow(float64(example.Marches[0]-example.Truth), 2)
	}
	weight := float32(1000 / math.Sqrt(max(float64(len(c.examples)), 1000)*squares))
	for i := range c.examples {
		c.examples[i].Weight = weight
	}
	return slices.DeleteFunc(c.examples, func(e BlendExample) bool { return slices.Max(e.Marches[:]) == 0 }), nil
}
