package horizon

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon/network"
	"github.com/ssao/ssao/sampling"
)

// ThicknessExample asks the network for an output that would bring the occlusion nearer the truth.
type ThicknessExample struct {
	Inputs [kernel.SolidFeatures]float32
	Target float32
}

// ThicknessExamples draws pixels in proportion to how much their thickness matters.
func ThicknessExamples(ctx context.Context, f *frame.Frame, model *Model, traced Truth) ([]ThicknessExample, error) {
	const examplesPerUnitWeight = 20000
	h, err := newHorizon(ctx, f, Options{Model: model, Quality: Best})
	if err != nil {
		return nil, err
	}
	slope, weight := thicknessSlopes(h, traced)

	var examples []ThicknessExample
	field, pass := kernel.NewField(h.Width, h.Height, func(n int) []float32 { return make([]float32, n) }), h.Model.Thickness.NewPass(h.CPU)
	h.traceColumns(&field, h.G.Layer, 0, h.Width)
	scratch, due := h.newSolidsScratch(), rand.New(rand.NewPCG(f.Seed, 0)).Float32()
	for y := range h.Height {
		solids := h.solidsOf(h.G.Layer, &field, y, scratch)
		for x := range h.Width {
			i := y*h.Width + x
			if x%network.Batch == 0 {
				h.describeSolids(pass, h.G.Layer, &solids, x)
			}
			for due -= weight[i] * examplesPerUnitWeight; due < 0; due++ {
				var example ThicknessExample
				for f := range example.Inputs {
					example.Inputs[f] = pass.Input(f)[x%network.Batch]
				}
				example.Target = -slope[i] / weight[i]
				examples = append(examples, example)
			}
		}
	}
	for batch := range slices.Chunk(examples, network.Batch) {
		for i, example := range batch {
			for f, value := range example.Inputs {
				pass.Input(f)[i] = value
			}
		}
		pass.Run()
		for i := range batch {
			batch[i].Target += min(max(pass.Output(0)[i], -kernel.MaxDoublings), kernel.MaxDoublings)
		}
	}
	return examples, nil
}

// thicknessSlopes returns the derivative of the scene's RMSE by each pixel's log₂ thickness, and a
// weight that bounds its curvature, so that slope / weight is a safe step.
func thicknessSlopes(h *horizon, traced Truth) (slope, weight []float32) {
	slope, weight = make([]float32, h.Width*h.Height), make([]float32, h.Width*h.Height)
	scratch := &h.scratch[0]
	squares, count := 0.0, 0.0
	for y := traced.Stride / 2; y < h.Height; y += traced.Stride {
		weigh := func(k *kernel.Horizon) {
			for i, p := range probeThickness(h, k, traced) {
				truth, known := traced.OcclusionAt(columnOf(k, i), y)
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
		for x0 := 0; x0 < h.Width; x0 += tileWidth {
			h.eachPhase(scratch, h.G.Layer, y, x0, min(x0+tileWidth, h.Width), weigh)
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

func probeThickness(h *horizon, k *kernel.Horizon, traced Truth) []probe {
	scratch, n, y := &h.scratch[0], len(k.Depth), int(k.Y)
	spokes := h.spokes[frame.Typical]()[y%sampling.Tile][k.Phase]
	k.Share = 1 / float32(len(spokes))
	probes := make([]probe, n)
	for s := range spokes {
		h.aim(k, &spokes[s])
		records := scratch.newRecords(2)
		k.Thickness = h.guess.Thickness / math.Sqrt2
		h.record(*k, scratch, &records[0])
		k.Thickness *= 2
		h.record(*k, scratch, &records[1])
		for i := range probes {
			if _, known := traced.OcclusionAt(columnOf(k, i), y); !known {
				continue
			}
			p, covered := &probes[i], uint32(0)
			for j := range k.Steps {
				covered |= records[0].Covered[j*n+i]
			}
			share := func(sectors uint32) float32 {
				return scratch.record.Weight[i] * float32(bits.OnesCount32(sectors))
			}
			p.occluded += share(covered)
			for j := range k.Steps {
				if fresh := records[1].Covered[j*n+i] &^ covered; fresh != 0 {
					covered |= fresh
					p.gain += share(fresh)
					p.causes = append(p.causes, cause{h.sourceOf(k, &records[1], i, j), share(fresh)})
				}
			}
		}
	}
	return probes
}
