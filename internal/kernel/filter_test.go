package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

// roughLinks are all full for a third of the lengths, which takes the kernels' short cut.
func roughLinks(t *testing.T, n int, random *rand.Rand) (rows LinkRows) {
	for r := range rows {
		rows[r] = guard.Slice[uint32](t, n)
		for i := range n {
			if rows[r][i] = 1<<(LinkReach*linkBits) - 1; n%3 != 0 && random.IntN(3) == 0 {
				rows[r][i] &= random.Uint32()
			}
		}
	}
	return rows
}

// checkTwins compares the output of a kernel on the default path with its twin's.
func checkTwins(t *testing.T, n int, tolerance float64, run func(path cpu.Path, out []float32)) {
	t.Helper()
	got, want := guard.Slice[float32](t, n), guard.Slice[float32](t, n)
	run(cpu.Default, got)
	run(cpu.Portable, want)
	checkClose(t, "Out", got, want, tolerance)
}

func TestLinksMatchTheirTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Links{Span: roughSpan(t, n, random), MinCosine: .5, CosineGain: 2.5, Out: guard.Slice[uint32](t, n)}
		k.DU, k.DV, k.Tolerance = k.DX, k.DY, [3]float32{4 * k.DX, 5 * k.DX, 6 * k.DX}
		for tap := range k.Neighbours {
			k.Neighbours[tap] = Neighbour{Depth: roughDepths(t, n, random), Normal: roughNormals(t, n, random)}
		}
		for distance := 1; distance <= LinkReach; distance++ {
			// A link may round either way to its ten bits.
			checkTwins(t, n, 1.01/fullLink, func(path cpu.Path, out []float32) {
				k.Run(path)
				for i, word := range k.Out {
					out[i] = link(word, distance)
				}
			})
		}
	})
}

func TestFiltersMatchTheirTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		filter := PhaseFilter{Links: roughLinks(t, n, random), Keep: uniform(t, n, random, 0, 1)}
		for tap := range filter.Values {
			filter.Values[tap] = uniform(t, n, random, 0, 1)
		}
		residual := Residual{Depth: roughDepths(t, n, random), Across: filter.Links, Down: roughLinks(t, n, random)}
		smooth := Smooth{Links: filter.Links, Values: [5][]float32(filter.Values[:]), Gain: [2]float32{.2, .1}, Limit: [2]float32{.9, .5}}
		checkTwins(t, n, 1e-6, func(path cpu.Path, out []float32) { filter.Out = out; filter.Run(path) })
		checkTwins(t, n, 1e-6, func(path cpu.Path, out []float32) { residual.Sum = out; residual.Run(path) })
		checkTwins(t, n, 1e-6, func(path cpu.Path, out []float32) { smooth.Out = out; smooth.Run(path) })
	})
}

func TestFinishingMatchesItsTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		visibility := Visibility{Depth: roughDepths(t, n, random), Occlusion: uniform(t, n, random, -.2, 1), Strength: 1.5}
		checkTwins(t, n, 1e-6, func(path cpu.Path, out []float32) { visibility.Mask = out; visibility.Run(path) })
		bend := Bend{Depth: visibility.Depth, Normal: roughNormals(t, n, random), Blocked: roughNormals(t, n, random), Scale: uniform(t, n, random, 0, 1)}
		tilt := Tilt{Normal: bend.Normal, Shading: roughNormals(t, n, random), Blocked: bend.Blocked}
		checkTwins(t, n, 1e-3, func(path cpu.Path, out []float32) { // random directions reach a factor of hundreds
			tilt.Occlusion = out[:copy(out, bend.Scale)]
			tilt.Run(path)
		})
		for axis := range bend.Out {
			checkTwins(t, n, 1e-5, func(path cpu.Path, out []float32) {
				bend.Out = [3][]float32{make([]float32, n), make([]float32, n), make([]float32, n)}
				bend.Out[axis] = out
				bend.Run(path)
			})
		}
	})
}
