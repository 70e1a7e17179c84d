package main

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ssao/ssao/internal/method/horizon"
	"github.com/ssao/ssao/internal/method/horizon/network"
	"github.com/ssao/ssao/internal/parallel"
)

const (
	// The learning rates fall from these to 0.
	thicknessRate, blendRate = 2e-3, 3e-3
	weightDecay              = .02
	blendStepsPerScene       = 50
)

// trainThickness trains through the march itself: what counts is not a solid's true thickness, but the
// one that gives the true occlusion. Targets go stale as the network changes, so only recent ones are kept.
func (r *run) trainThickness(ctx context.Context, model *horizon.Model, set []tracedScene, random *rand.Rand) error {
	const epochs, scenesPerRound, roundsKept, stepsPerRound, batchesPerStep = 4, 20, 10, 100, 4
	trainer, rounds := model.Thickness.NewTrainer(), epochs*len(set)/scenesPerRound
	bar := r.progress("thickness", rounds)
	var recent [][]horizon.ThicknessExample
	for round := range rounds {
		fresh, seed := make([][]horizon.ThicknessExample, scenesPerRound), random.Uint64()
		err := parallel.Try(ctx, scenesPerRound, 0, func(_, i int) (err error) {
			scene := set[(round*scenesPerRound+i)%len(set)]
			fresh[i], err = horizon.ThicknessExamples(ctx, scene.frame(horizon.Normal.Spokes, seed+uint64(i)), model, scene.Truth)
			return err
		})
		if err != nil {
			return err
		}
		recent = append(recent[max(0, len(recent)+1-roundsKept):], slices.Concat(fresh...))
		for range stepsPerRound {
			for range batchesPerStep {
				var targets [network.Batch]float32
				for i := range targets {
					examples := recent[random.IntN(len(recent))]
					example := &examples[random.IntN(len(examples))]
					for f, value := range example.Inputs {
						trainer.Input(f)[i] = value
					}
					targets[i] = example.Target
				}
				trainer.Run()
				for i, target := range targets {
					trainer.Slope(0)[i] = trainer.Output(0)[i] - target
				}
				trainer.Learn()
			}
			trainer.Step(thicknessRate*(1-float32(round)/float32(rounds)), weightDecay)
		}
		bar()
	}
	return nil
}

func (r *run) trainBlend(ctx context.Context, model *horizon.Model, set []tracedScene, random *rand.Rand) error {
	perScene := make([][]horizon.BlendExample, len(set))
	err := parallel.Try(ctx, len(set), 0, func(_, i int) (err error) {
		perScene[i], err = horizon.BlendExamples(ctx, set[i].frame(horizon.Best.Spokes, 0), model, set[i].Truth)
		return err
	})
	if err == nil {
		r.descend(model.Blend, slices.Concat(perScene...), random)
	}
	return err
}

func (r *run) descend(net network.Network, examples []horizon.BlendExample, random *rand.Rand) {
	const batchesPerStep = 4
	steps := blendStepsPerScene * r.scenes
	trainer, bar := net.NewTrainer(), r.progress("blend", steps)
	for step := range steps {
		for range batchesPerStep {
			var batch [network.Batch]horizon.BlendExample
			for i := range batch {
				batch[i] = examples[random.IntN(len(examples))]
			}
			for i := range batch {
				for f, value := range batch[i].Inputs {
					trainer.Input(f)[i] = value
				}
			}
			trainer.Run()
			for i := range batch {
				example := &batch[i]
				miss := example.Marches[0] - example.Truth
				for m, march := range example.Marches {
					miss += trainer.Output(m)[i] * march
				}
				for m, march := range example.Marches {
					trainer.Slope(m)[i] = example.Weight * miss * march
				}
			}
			trainer.Learn()
		}
		trainer.Step(blendRate*(1-float32(step)/float32(steps)), weightDecay)
		bar()
	}
}
