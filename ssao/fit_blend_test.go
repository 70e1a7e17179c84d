package ssao

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/network"
	"github.com/ssao/ssao/internal/rows"
)

type blendExample struct {
	inputs        [blendInputs]float32
	marches       [len(blendGuesses)]float32
	truth, weight float32
}

// collector is the horizon method, keeping the blend's inputs instead of blending.
type collector struct {
	*horizon
	lesson   lesson
	examples []blendExample
}

func (c *collector) occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32) []float32 {
	pass := c.scratch[worker].blend
	for x := range c.width {
		truth, known := c.lesson.occlusionAt(x, y)
		if !known {
			continue
		}
		example := blendExample{truth: truth}
		c.describePixels(pass, receiver, y, x, 1, filtered)
		for f := range example.inputs {
			example.inputs[f] = pass.Input(f)[0]
		}
		for m := range example.marches {
			example.marches[m] = filtered[m][x]
		}
		c.examples = append(c.examples, example)
	}
	return filtered[0]
}

func blendExamples(ctx context.Context, l lesson) ([]blendExample, error) {
	s := newScene(l.g, l.options(Best))
	h, err := newHorizon(ctx, s)
	if err != nil {
		return nil, err
	}
	c := &collector{horizon: h, lesson: l}
	if err := s.estimate(ctx, l.g.Layer, c, s.newResult()); err != nil {
		return nil, err
	}
	// Weighing a scene by the inverse of its error minimises the mean of the scenes' RMSE.
	squares := .1
	for _, example := range c.examples {
		squares += math.Pow(float64(example.marches[0]-example.truth), 2)
	}
	weight := float32(1000 / math.Sqrt(max(float64(len(c.examples)), 1000)*squares))
	for i := range c.examples {
		c.examples[i].weight = weight
	}
	return slices.DeleteFunc(c.examples, func(e blendExample) bool { return slices.Max(e.marches[:]) == 0 }), nil
}

func fitBlend(t *testing.T, net network.Network, lessons []lesson, random *rand.Rand) {
	perLesson := make([][]blendExample, len(lessons))
	must(t, rows.Try(t.Context(), len(lessons), 0, func(_, i int) (err error) {
		perLesson[i], err = blendExamples(t.Context(), lessons[i])
		return err
	}))
	trainBlend(net, slices.Concat(perLesson...), random)
}

func trainBlend(net network.Network, examples []blendExample, random *rand.Rand) {
	const steps, batchesPerStep = 40000, 4
	trainer := net.NewTrainer()
	for step := range steps {
		for range batchesPerStep {
			var batch [network.Batch]blendExample
			for i := range batch {
				batch[i] = examples[random.IntN(len(examples))]
			}
			for i := range batch {
				for f, value := range batch[i].inputs {
					trainer.Input(f)[i] = value
				}
			}
			trainer.Run()
			for i := range batch {
				example := &batch[i]
				miss := example.marches[0] - example.truth
				for m, march := range example.marches {
					miss += trainer.Output(m)[i] * march
				}
				for m, march := range example.marches {
					trainer.Slope(m)[i] = example.weight * miss * march
				}
			}
			trainer.Learn()
		}
		trainer.Step(3e-3*(1-float32(step)/steps), .02)
	}
}
