package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func roughField(t *testing.T, width, height int, random *rand.Rand) Field {
	field := NewField(width, height, func(n int) []float32 { return guard.Slice[float32](t, n) })
	for y := range height {
		front, slopes := roughDepths(t, width, random), make([]float32, width)
		for x := range front {
			if front[x] = orFar(front[x]); random.IntN(8) == 0 {
				front[x] = 2 // hides what the march wants
			}
			if front[x] != Far {
				slopes[x] = packSlopes(random.Float32()-.5, random.Float32()-.5, -1)
			}
		}
		field.SetRow(y, [...][]float32{front, uniform(t, width, random, .05, .6), slopes}, cpu.Default)
	}
	return field
}

func TestHorizonMatchesItsTwin(t *testing.T) {
	sectors, differing := 0, 0
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		width, phase := 3*n, random.IntN(Phases)
		field := roughField(t, width, 12, random)
		n = (field.PhaseWidth + MaxLanes - 1) / MaxLanes * MaxLanes
		k := Horizon{Span: roughSpan(t, n, random), Field: field, Phase: phase, Guess: Guess{1, 1.5, .8, 1}, Share: 1, Dither: random.Float32()}
		sin, cos := math.Sincos(random.Float64() * 2 * math.Pi)
		k.EX, k.EY = float32(cos), float32(sin)
		for _, pixels := range []float64{1, 2, 3, 5, 7, 9, 14, 400} {
			step := HorizonStep{DX: int(math.Round(pixels * cos)), DY: int(math.Round(-pixels * sin)), MinScale: 6 * random.Float32() * float32(random.IntN(2))}
			step.DU, step.DV = float32(step.DX)*k.DX, float32(step.DY)*k.DY
			step.Along = step.DU*k.EX + step.DV*k.EY
			k.Steps = append(k.Steps, step)
		}
		k.X, k.DX, k.Shading = k.X%2, k.DX*Phases, roughNormals(t, n, random)
		field.Place(k.Steps, phase)
		marches := []int{1, Marches}[random.IntN(2)]
		run := func(path cpu.Path) Horizon {
			for m := range marches {
				k.Occlusion[m] = guard.Slice[float32](t, n)
			}
			k.Record = HorizonRecord{
				guard.Slice[float32](t, n), guard.Slice[float32](t, n), guard.Slice[uint32](t, n),
				guard.Slice[uint32](t, n*len(k.Steps)), guard.Slice[uint32](t, n*len(k.Steps)),
			}
			k.Run(path)
			return k
		}
		got, want := run(cpu.Default), run(cpu.Portable)
		checkClose(t, "Weight", got.Record.Weight, want.Record.Weight, 1e-5)
		// A rough square root can move either end of a sample's range by a sector.
		for m := range marches {
			checkClose(t, "Occlusion", got.Occlusion[m], want.Occlusion[m], 2*float64(slices.Max(want.Record.Weight))+1e-4)
		}
		directions := Directions{Span: k.Span, EX: k.EX, EY: k.EY, Share: .5, Record: want.Record}
		checkTwins(t, 3*n, 1e-5, func(path cpu.Path, out []float32) {
			directions.Sum = [3][]float32{out[:n], out[n:], out[2*n:]}
			directions.Run(path)
		})
		if !slices.Equal(got.Record.Continued, want.Record.Continued) {
			t.Error("the kernels saw different samples")
		}
		for i, covered := range want.Record.Covered {
			sectors += bits.OnesCount32(covered)
			differing += bits.OnesCount32(covered ^ got.Record.Covered[i])
		}
	})
	if sectors < 2000 || differing > sectors/200 {
		t.Errorf("%d of %d hidden sectors differ", differing, sectors)
	}
}

func TestSliceWeightIsTheIntegral(t *testing.T) {
	for _, tilt := range []float64{-1, 0, .5, 1.4} {
		sum := 0.0
		for angle := 0.0; angle < tilt+math.Pi/2; angle += 1e-3 {
			sum += 2 * math.Cos(angle-tilt) * math.Sin(angle) * 1e-3
			if got := SliceWeight(float32(math.Cos(tilt)), float32(math.Sin(tilt)), float32(math.Cos(angle))); math.Abs(float64(got)-sum) > .012 {
				t.Fatalf("tilt %g, angle %g: got %g, want %g", tilt, angle, got, sum)
			}
		}
	}
}

func TestPhasesSplitAndJoin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		for _, n := range []int{n, n + 60} {
			k := Phased{Row: uniform(t, n, random, 1, 2)}
			for phase := range k.Phase {
				k.Phase[phase] = guard.Slice[float32](t, (n+Phases-1-phase)/Phases)
			}
			k.Split(cpu.Default)
			want := k.Row
			for x, v := range want {
				if got := k.Phase[x%Phases][x/Phases]; got != v {
					t.Fatalf("column %d of %d is split as %g, want %g", x, n, got, v)
				}
			}
			k.Row = guard.Slice[float32](t, n)
			k.Join(cpu.Default)
			checkClose(t, "Row", k.Row, want, 0)
		}
	})
}
