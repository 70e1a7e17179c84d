package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func TestMedianIsTheMiddleOfTheSorted(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Median{Out: guard.Slice[float32](t, n)}
		for tap := range k.Values {
			k.Values[tap] = roughDepths(t, n, random)
		}
		want := make([]float32, n)
		for i := range want {
			var sorted []float32
			for _, values := range k.Values {
				sorted = append(sorted, values[i])
			}
			slices.Sort(sorted)
			want[i] = sorted[4]
		}
		for _, path := range []cpu.Path{cpu.Default, cpu.Portable} {
			k.Run(path)
			checkClose(t, "median", k.Out, want, 0)
		}
	})
}

func roughPlanes(t *testing.T, n int, random *rand.Rand) Planes {
	return Planes{roughDepths(t, n, random), uniform(t, n, random, -.1, .1), uniform(t, n, random, -.1, .1)}
}

func TestMendingKernelsMatchTheirTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, seeds *rand.Rand) {
		seed := seeds.Uint64()
		run := func(path cpu.Path) map[string][]float32 {
			random := rand.New(rand.NewPCG(seed, 0))
			row := func() []float32 { return uniform(t, n, random, 0, 1) }
			combine := Combine{row(), row(), .3, -2, row()}
			combine.Run(path)
			strays := DropStrays{row(), row(), row(), row(), .5, .4}
			strays.Run(path)
			soften := Soften{row(), row(), row(), row(), .2, .5, row()}
			soften.Run(path)
			near := Nearness{roughDepths(t, n, random), row()}
			near.Run(path)
			to := ToPlanes{roughSpan(t, n, random), Planes{row(), row(), row()}}
			to.Run(path)
			from := FromPlanes{roughSpan(t, n, random), roughPlanes(t, n, random), roughDepths(t, n, random)}
			from.Run(path)
			smooth := SmoothPlanes{Planes: roughPlanes(t, n, random), Trust: row(), Tolerance: roughDepths(t, n, random), Gain: .1, Out: Planes{row(), row(), row()}}
			for tap := range smooth.Taps {
				smooth.Taps[tap] = PlaneTap{roughPlanes(t, n, random), row(), float32(tap%3 - 1), float32(tap/3 - 1)}
			}
			copy(smooth.Trust, slices.Repeat([]float32{1}, n/2)) // whole vectors of these take a shorter way
			smooth.Run(path)
			return map[string][]float32{
				"nearness": near.Out, "combine": combine.Out, "strays": strays.Nearness, "soften": soften.Out, "to planes": slices.Concat(to.Right, to.Down),
				"from planes": slices.Concat(from.Depth, from.Normal[0], from.Normal[1], from.Normal[2]),
				"smooth":      slices.Concat(smooth.Out.Nearness, smooth.Out.Right, smooth.Out.Down),
			}
		}
		got := run(cpu.Default)
		for name, want := range run(cpu.Portable) {
			checkClose(t, name, got[name], want, 1e-4)
		}
	})
}
