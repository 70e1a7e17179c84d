package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
	"github.com/ssao/ssao/internal/geom"
)

func TestCarryMatchesItsTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		const width, height = 24, 9 // so that some spans leave the picture
		k := Carry{
			Span: roughSpan(t, n, random), Width: width, Height: height, Radius: .7, Trust: uniform(t, n, random, -.2, 1),
			Move:       [3][4]float32{{.9998, 0, .02, .03}, {0, 1, 0, .07}, {-.02, 0, .9998, .1}},
			OtherDepth: roughDepths(t, width*height, random), OtherShade: guard.Slice[uint32](t, width*height),
		}
		k.Other = k.Lens
		normals := roughNormals(t, width*height, random)
		for i := range k.OtherShade {
			k.OtherShade[i] = PackShade(random.Float32(), geom.At(&normals, i))
		}
		run := func(path cpu.Path) []float32 {
			k.Sum, k.Weight = uniform(t, n, random, 1, 1), uniform(t, n, random, 2, 2)
			k.Run(path)
			return slices.Concat(k.Sum, k.Weight)
		}
		checkClose(t, "Sum and Weight", run(cpu.Default), run(cpu.Portable), 1e-3)
	})
}
