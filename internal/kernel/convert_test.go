package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

// spoil puts values that no arithmetic expects among ordinary ones.
func spoil(values []float32, random *rand.Rand) []float32 {
	odd := []float32{0, 65504, -65504, 1e10, -1e30, 1e-40, float32(math.Inf(1)), float32(math.NaN())}
	for i := range values {
		if random.IntN(4) == 0 {
			values[i] = odd[random.IntN(len(odd))]
		}
	}
	return values
}

func TestDecodeDepthMatchesItsTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		for inverse := range 2 {
			k := DecodeDepth{
				Values: spoil(uniform(t, n, random, -3, 9), random),
				Shift:  0.3, Gain: 1.7, Bias: 0.2, Inverse: inverse, Low: -1, High: 1e9, Markers: [2]float32{0, 65504},
			}
			twin := k
			twin.Values = slices.Clone(k.Values)
			k.Run(cpu.Default)
			twin.Run(cpu.Portable)
			checkClose(t, "depth", k.Values, twin.Values, 0)
		}
	})
}

func TestOrientNormalsMatchesItsTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := OrientNormals{Span: roughSpan(t, n, random), Squares: guard.Slice[float32](t, n)}
		for axis := range 3 {
			copy(k.Matrix[axis][:], uniform(t, 4, random, -1, 1))
		}
		spoil(k.Normal[0], random)
		twin := k
		twin.Squares = make([]float32, n)
		for axis := range 3 {
			twin.Normal[axis] = slices.Clone(k.Normal[axis])
		}
		k.Run(cpu.Default)
		twin.Run(cpu.Portable)
		checkClose(t, "square", k.Squares, twin.Squares, 0)
		for axis := range 3 {
			checkClose(t, "normal", k.Normal[axis], twin.Normal[axis], 0)
		}
	})
}
