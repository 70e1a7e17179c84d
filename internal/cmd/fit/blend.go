package main

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/method/horizon/network"
	"github.com/ssao/ssao/internal/parallel"
)

const (
	blendRate          = 3e-3 // falls to 0
	blendStepsPerScene = 60
	blendScenes        = 400 // each gives thousands of examples, and costs far more than for thickness
	// The loss is a point's squared error, plus steadiness times the square of its change from one frame to
	// the next, which blotches and flicker both are. Where nothing truly occludes, error counts openWeight times.
	steadiness, openWeight = 4, 2
)

// blendExample is one surface point in two frames. Where the second does not show it, both are the first.
type blendExample struct {
	frames        [2]horizon.BlendInput
	truth, weight float32
}

func (s tracedScene) blendExamples(ctx context.Context, model *horizon.Model) ([]blendExample, error) {
	next, err := s.nextFrame(ctx)
	if err == nil {
		err = next.throughSensor(ctx)
	}
	if err != nil {
		return nil, err
	}
	viewFromWorld, _ := next.g.Camera.WorldFromView.Inverse()
	examples := make([]blendExample, 0, len(s.Mask.Pix))
	first, second := make([]*horizon.BlendInput, len(s.Depth.Pix)), make([]*horizon.BlendInput, len(s.Depth.Pix))
	for i := range s.Depth.Pix {
		x, y := i%s.Depth.W, i/s.Depth.W
		if truth, known := s.OcclusionAt(x, y); known {
			examples = append(examples, blendExample{truth: truth})
			frames := &examples[len(examples)-1].frames
			first[i] = &frames[0]
			if at, found := follow(s.g, next.g, viewFromWorld, x, y); found {
				second[at.Y*s.Depth.W+at.X] = &frames[1]
			}
		}
	}
	record := func(scene tracedScene, inputs []*horizon.BlendInput) error {
		return horizon.RecordBlendInputs(ctx, scene.frame(horizon.Best.Spokes, 0), model, func(x, y int) *horizon.BlendInput { return inputs[y*s.Depth.W+x] })
	}
	if err := cmp.Or(record(s, first), record(next, second)); err != nil {
		return nil, err
	}
	// Weighing a scene by the inverse of its error minimises the mean of the scenes' RMSE.
	squares := .1
	for _, example := range examples {
		squares += math.Pow(float64(example.frames[0].Marches[0]-example.truth), 2)
	}
	for i := range examples {
		e := &examples[i]
		if e.weight = float32(1000 / math.Sqrt(max(float64(len(examples)), 1000)*squares)); e.frames[1] == (horizon.BlendInput{}) {
			e.frames[1] = e.frames[0]
		}
	}
	return slices.Clone(slices.DeleteFunc(examples, func(e blendExample) bool { return slices.Max(e.frames[0].Marches[:]) == 0 })), nil
}

func (r *run) trainBlend(ctx context.Context, model *horizon.Model, set []tracedScene, random *rand.Rand) error {
	perScene, bar := make([][]blendExample, len(set)), r.progress("marching", len(set))
	err := parallel.Try(ctx, len(set), 0, func(_, i int) (err error) {
		defer bar()
		perScene[i], err = set[i].blendExamples(ctx, model)
		return err
	})
	if err == nil {
		r.descend(model.Blend, slices.Concat(perScene...), random)
	}
	return err
}

func (r *run) descend(net network.Network, examples []blendExample, random *rand.Rand) {
	const batchesPerStep = 8
	steps := blendStepsPerScene * r.scenes
	trainer, bar := net.NewTrainer(), r.progress("blend", steps)
	for step := range steps {
		for range batchesPerStep {
			var batch [network.Batch / 2]blendExample
			for i := range batch {
				batch[i] = examples[random.IntN(len(examples))]
			}
			for i := range network.Batch {
				for f, value := range &batch[i/2].frames[i%2].Features {
					trainer.Input(f)[i] = value
				}
			}
			trainer.Run()
			for i := range batch {
				batch[i].setSlopes(trainer, 2*i)
			}
			trainer.Learn()
		}
		trainer.Step(blendRate*(1-float32(step)/float32(steps)), weightDecay)
		bar()
	}
}

// setSlopes takes the loss of an example whose frames are samples first and first + 1 of the batch.
func (e *blendExample) setSlopes(trainer *network.Trainer, first int) {
	var miss [2]float32
	for f := range miss {
		miss[f] = e.frames[f].Marches[0] - e.truth
		for m, march := range e.frames[f].Marches {
			miss[f] += trainer.Output(m)[first+f] * march
		}
	}
	for f := range miss {
		slope := miss[f]
		if e.truth == 0 && slope > 0 {
			slope *= openWeight
		}
		slope += steadiness * (miss[f] - miss[1-f])
		for m, march := range e.frames[f].Marches {
			trainer.Slope(m)[first+f] = e.weight * slope * march
		}
	}
}
