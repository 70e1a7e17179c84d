package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func TestFilterWeightsMatchTheirTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := FilterWeights{Span: roughSpan(t, n, random), MinCosine: .5, CosineGain: 2.5}
		k.DU, k.DV, k.Reach = k.DX, k.DY, [3]float32{4 * k.DX, 5 * k.DX, 6 * k.DX}
		for tap := range k.Neighbours {
			k.Neighbours[tap] = Neighbour{Depth: roughDepths(t, n, random), Normal: roughNormals(t, n, random)}
		}
		run := func(path cpu.Path) [FilterTaps + 1][]float32 {
			for tap := range k.Weights {
				k.Weights[tap] = guard.Slice[float32](t, n)
			}
			k.Run(path)
			return k.Weights
		}
		got, want := run(cpu.Default), run(cpu.Portable)
		for tap := range want {
			// The assembly divides by the tolerance with an 11-bit reciprocal, and a weight is 2 less up to 2 of it.
			checkClose(t, "Weights", got[tap], want[tap], 1e-3)
		}
	})
}

func TestBlendMatchesItsTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		var k Blend
		for tap := range k.Weights {
			k.Weights[tap], k.Values[tap] = uniform(t, n, random, 0, 1), uniform(t, n, random, -1, 1)
		}
		run := func(path cpu.Path) []float32 {
			k.Out = uniform(t, n, random, 5, 6)
			k.Run(path)
			return k.Out
		}
		checkClose(t, "Out", run(cpu.Default), run(cpu.Portable), 1e-6)
	})
}

func TestVisibilityMatchesItsTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Visibility{Depth: roughDepths(t, n, random), Occlusion: uniform(t, n, random, -.2, 1), Strength: 1.5}
		run := func(path cpu.Path) []float32 {
			k.Mask = guard.Slice[float32](t, n)
			k.Run(path)
			return k.Mask
		}
		checkClose(t, "Mask", run(cpu.Default), run(cpu.Portable), 1e-6)
	})
}
