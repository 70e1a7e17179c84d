package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu/guard"
	"github.com/ssao/ssao/internal/geom"
)

func uniform(t testing.TB, n int, random *rand.Rand, low, high float32) []float32 {
	values := guard.Slice[float32](t, n)
	for i := range values {
		values[i] = low + (high-low)*random.Float32()
	}
	return values
}

// roughDepths are about 5, with some background.
func roughDepths(t testing.TB, n int, random *rand.Rand) []float32 {
	depths := uniform(t, n, random, 4.5, 5.5)
	for i := range depths {
		if random.IntN(6) == 0 {
			depths[i] = 0
		}
	}
	return depths
}

func roughNormals(t testing.TB, n int, random *rand.Rand) [3][]float32 {
	normal := [3][]float32{uniform(t, n, random, -.6, .6), uniform(t, n, random, -.6, .6), guard.Slice[float32](t, n)}
	for i := range n {
		normal[2][i] = geom.Sqrt(1 - normal[0][i]*normal[0][i] - normal[1][i]*normal[1][i])
	}
	return normal
}

// roughSpan is perspective or orthographic, with pixels about a tenth of a unit wide.
func roughSpan(t testing.TB, n int, random *rand.Rand) Span {
	lens := geom.Lens{X0: -.4, DX: .02, Y0: .2, DY: -.021, Perspective: 1}
	if random.IntN(2) == 0 {
		lens = geom.Lens{X0: -2, DX: .1, Y0: 1, DY: -.11, Orthographic: 1}
	}
	return Span{
		Lens: lens, X: random.Int32N(5), Y: random.Int32N(12), Step: geom.DepthStep{Constant: 1e-3, Linear: 1e-3, Quadratic: 1e-4},
		Depth: roughDepths(t, n, random), Normal: roughNormals(t, n, random),
	}
}

func checkClose(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance) {
			t.Fatalf("%s[%d] is %g, but the Go twin gives %g", what, i, got[i], want[i])
		}
	}
}
