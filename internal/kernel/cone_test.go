package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func TestConeMatchesItsTwin(t *testing.T) {
	hits := 0
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		span := roughSpan(t, n, random)
		offsets := make([]ConeOffset, 24)
		for j := range offsets {
			for lane := range ConePeriod {
				x, y, z := (random.Float32()*2-1)/span.DX, (random.Float32()*2-1)/span.DY, random.Float32()*2-1
				if j%3 == 1 {
					x, y, z = x/20, y/20, z/20 // so short that no sample of the span leaves the image
				}
				if j == 0 {
					z = 6 // behind the camera
				}
				offsets[j].X[lane], offsets[j].Y[lane], offsets[j].Z[lane] = x, y, z
			}
		}
		width, height := n+int(span.X), 12
		surface := roughDepths(t, width*height, random)
		if n == 2*MaxLanes { // an image so large that the kernel prefetches
			height = 5 << 20 / width
			large := guard.Slice[float32](t, width*height)
			copy(large, surface)
			surface = large
		}
		run := func(path cpu.Path) Cone {
			k := Cone{
				Span: span, Offsets: offsets, Surface: surface, Width: int32(width), Height: int32(height), Radius: .8, CosSquared: .07,
				Weight: guard.Slice[float32](t, n), Occlusion: guard.Slice[float32](t, n), Hits: guard.Slice[int32](t, n*len(offsets)),
			}
			k.Run(path)
			return k
		}
		got, want := run(cpu.Default), run(cpu.Portable)
		checkClose(t, "Weight", got.Weight, want.Weight, 1e-6)
		checkClose(t, "Occlusion", got.Occlusion, want.Occlusion, 1e-6)
		if !slices.Equal(got.Hits, want.Hits) {
			t.Errorf("hits are %v, but the Go twin gives %v", got.Hits, want.Hits)
		}
		if slices.Max(want.Hits) >= 0 {
			hits++
		}
	})
	if hits < 40 {
		t.Errorf("only %d cases had a hit", hits)
	}
}
