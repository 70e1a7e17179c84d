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
	// The learning rate falls from this to 0.
	thicknessRate = 2e-3
	weightDecay   = .02
)

// trainThickness trains through the march itself: what counts is not a solid's true thickness, but the
// one that gives the true occlusion. Targets go stale as the network changes, so only recent ones are kept.
func (r *run) trainThickness(ctx context.Context, model *horizon.Model, set []tracedScene, random *rand.Rand) error {
	const epochs, scenesPerRound, roundsKept, stepsPerRound, batchesPerStep = 6, 20, 8, 100, 4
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
		recent = append(recent[max(0, len(recent)+1-roundsKept):], evenly(fresh, random))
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

// evenly joins the scenes' examples. One with a vast radius has so many that it would drown the others.
func evenly(perScene [][]horizon.ThicknessExample, random *rand.Rand) (all []horizon.ThicknessExample) {
	slices.SortFunc(perScene, func(a, b []horizon.ThicknessExample) int { return len(a) - len(b) })
	most := 2 * len(perScene[len(perScene)/2])
	for _, examples := range perScene {
		random.Shuffle(len(examples), func(i, j int) { examples[i], examples[j] = examples[j], examples[i] })
		all = append(all, examples[:min(len(examples), most)]...)
	}
	return all
}
