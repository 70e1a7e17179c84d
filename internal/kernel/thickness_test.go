package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
	"github.com/ssao/ssao/internal/geom"
)

func roughDistances(t *testing.T, n int, random *rand.Rand) []float32 {
	distances := guard.Slice[float32](t, n)
	for i := range distances {
		distances[i] = float32(random.IntN(8)) - 3.5
	}
	return distances
}

func TestSilhouettesMatchTheirTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Silhouettes{Span: roughSpan(t, n, random), MinJump: .1, Previous: roughDistances(t, n, random)}
		k.Before = Neighbour{Depth: roughDepths(t, n, random), Normal: roughNormals(t, n, random)}
		k.DU, k.DV, k.Reach = -k.DX, k.DY, 2*k.DX
		forward := func(path cpu.Path) []float32 {
			k.Out = guard.Slice[float32](t, n)
			k.Run(path)
			return k.Out
		}
		checkClose(t, "forward", forward(cpu.Default), forward(cpu.Portable), 0)
		back := func(path cpu.Path) []float32 {
			back := SilhouettesBack{Forward: k.Out, Previous: k.Previous, Out: guard.Slice[float32](t, n)}
			back.Run(path)
			return back.Out
		}
		checkClose(t, "back", back(cpu.Default), back(cpu.Portable), 0)
	})
}

func TestSolidsMatchTheirTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Solids{Span: roughSpan(t, n, random), ThicknessRule: ThicknessRule{PerWidth: 1.3, Hidden: 2, Round: .3, Min: .15, Max: .9}}
		for side := range k.Silhouette {
			k.Silhouette[side] = roughDistances(t, n, random)
		}
		run := func(path cpu.Path) (front, thickness, slopes []float32) {
			k.Front, k.Thickness, k.Slopes = guard.Slice[float32](t, n), guard.Slice[float32](t, n), guard.Slice[float32](t, n)
			k.Run(path)
			for _, packed := range k.Slopes {
				x, y := unpackSlopes(packed)
				slopes = append(slopes, x/(1+geom.Abs(x)), y/(1+geom.Abs(y)))
			}
			return k.Front, k.Thickness, slopes
		}
		front, thickness, slopes := run(cpu.Default)
		wantFront, wantThickness, wantSlopes := run(cpu.Portable)
		checkClose(t, "Front", front, wantFront, 0)
		checkClose(t, "Thickness", thickness, wantThickness, 1e-5)
		checkClose(t, "Slopes", slopes, wantSlopes, 2e-3)
	})
}
