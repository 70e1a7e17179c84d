package ssao

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/network"
	"github.com/ssao/ssao/internal/rows"
	"github.com/ssao/ssao/internal/simd"
)

// thicknessExample asks the network for an output that would bring the occlusion nearer the truth.
type thicknessExample struct {
	inputs [thicknessInputs]float32
	target float32
}

// fitThickness trains through the march itself: what counts is not a solid's true thickness, but the
// one that gives the true occlusion. Targets go stale as the network changes, so only recent ones are kept.
func fitThickness(t *testing.T, net network.Network, lessons []lesson, random *rand.Rand) {
	const epochs, lessonsPerRound, roundsKept, stepsPerRound, batchesPerStep = 4, 20, 10, 100, 4
	trainer, rounds := net.NewTrainer(), epochs*len(lessons)/lessonsPerRound
	var recent [][]thicknessExample
	for round := range rounds {
		fresh, seed := make([][]thicknessExample, lessonsPerRound), random.Uint64()
		must(t, rows.Try(t.Context(), lessonsPerRound, 0, func(_, i int) (err error) {
			fresh[i], err = thicknessExamples(t.Context(), lessons[(round*lessonsPerRound+i)%len(lessons)], seed+uint64(i))
			return err
		}))
		recent = append(recent[max(0, len(recent)+1-roundsKept):], slices.Concat(fresh...))
		for range stepsPerRound {
			for range batchesPerStep {
				var targets [network.Batch]float32
				for i := range targets {
					examples := recent[random.IntN(len(recent))]
					example := &examples[random.IntN(len(examples))]
					for f, value := range example.inputs {
						trainer.Input(f)[i] = value
					}
					targets[i] = example.target
				}
				trainer.Run()
				for i, target := range targets {
					trainer.Slope(0)[i] = trainer.Output(0)[i] - target
				}
				trainer.Learn()
			}
			trainer.Step(2e-3*(1-float32(round)/float32(rounds)), .02)
		}
	}
}

// thicknessExamples draws pixels in proportion to how much their thickness matters.
func thicknessExamples(ctx context.Context, l lesson, seed uint64) ([]thicknessExample, error) {
	const examplesPerUnitWeight = 20000
	o := l.options(Best)
	o.Seed, o.Samples = seed, 4*stepsPerSpoke
	s := newScene(l.g, o)
	h, err := newHorizon(ctx, s)
	if err != nil {
		return nil, err
	}
	slope, weight := thicknessSlopes(h, l)

	var examples []thicknessExample
	field, pass := simd.NewField(s.width, s.height, func(n int) []float32 { return make([]float32, n) }), fitted().thickness.NewPass(s.vector())
	s.measureColumns(&field, l.g.Layer, 0, s.width)
	scratch, due := newRows(solidsScratchRows, s.width), rand.New(rand.NewPCG(seed, 0)).Float32()
	for y := range s.height {
		solids := s.solidsOf(l.g.Layer, &field, y, scratch)
		for x := range s.width {
			i := y*s.width + x
			for due -= weight[i] * examplesPerUnitWeight; due < 0; due++ {
				s.describeSolid(pass, 0, l.g.Layer, &solids, x)
				var example thicknessExample
				for f := range example.inputs {
					example.inputs[f] = pass.Input(f)[0]
				}
				example.target = -slope[i] / weight[i]
				examples = append(examples, example)
			}
		}
	}
	for batch := range slices.Chunk(examples, network.Batch) {
		for i, example := range batch {
			for f, value := range example.inputs {
				pass.Input(f)[i] = value
			}
		}
		pass.Run()
		for i := range batch {
			batch[i].target += min(max(pass.Output(0)[i], -maxDoublings), maxDoublings)
		}
	}
	return examples, nil
}

// thicknessSlopes returns the derivative of the lesson's RMSE by each pixel's log₂ thickness, and a
// weight that bounds its curvature, so that slope / weight is a safe step.
func thicknessSlopes(h *horizon, l lesson) (slope, weight []float32) {
	slope, weight = make([]float32, h.width*h.height), make([]float32, h.width*h.height)
	scratch := &h.scratch[0]
	squares, count := 0.0, 0.0
	for y := l.stride / 2; y < h.height; y += l.stride {
		h.splitRow(scratch, l.g.Layer, y)
		for phase := range simd.Phases {
			for i, p := range probeThickness(h, l, y, phase) {
				truth, known := l.occlusionAt(i*simd.Phases+phase, y)
				if !known {
					continue
				}
				miss := p.occluded + p.gain/2 - truth
				squares, count = squares+float64(miss*miss), count+1
				for _, cause := range p.causes {
					slope[cause.pixel] += miss * cause.gain
					weight[cause.pixel] += p.gain * cause.gain
				}
			}
		}
	}
	scale := float32(1 / math.Sqrt(max(count, 1000)*max(squares, .1)))
	for i := range slope {
		slope[i] *= scale
		weight[i] = weight[i]*scale + max(slope[i], -slope[i])/2
	}
	return slope, weight
}

// probe is a pixel's occlusion with thin solids, and what doubling their thickness adds.
type probe struct {
	occluded, gain float32
	causes         []cause
}

type cause struct {
	pixel int
	gain  float32
}

func probeThickness(h *horizon, l lesson, y, phase int) []probe {
	scratch := &h.scratch[0]
	k := h.kernel(scratch, y, phase)
	n := len(k.Depth)
	probes := make([]probe, n)
	for _, spoke := range h.spokes[y%simd.Phases][phase] {
		scratch.aim(&k, spoke)
		k.Guess = h.guesses[0]
		records := scratch.newRecords(2)
		k.Thickness /= math.Sqrt2
		h.record(k, scratch, &records[0])
		k.Thickness *= 2
		h.record(k, scratch, &records[1])
		for i := range probes {
			if _, known := l.occlusionAt(i*simd.Phases+phase, y); !known {
				continue
			}
			p, covered := &probes[i], uint32(0)
			for j := range k.Steps {
				covered |= records[0].Covered[j*n+i]
			}
			share := func(sectors uint32) float32 {
				return scratch.weight[i] * float32(bits.OnesCount32(sectors))
			}
			p.occluded += share(covered)
			for j := range k.Steps {
				if fresh := records[1].Covered[j*n+i] &^ covered; fresh != 0 {
					covered |= fresh
					p.gain += share(fresh)
					p.causes = append(p.causes, cause{h.sourceOf(&k, &records[1], i, j), share(fresh)})
				}
			}
		}
	}
	return probes
}
