package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func TestSmoothNormalsMatchTheirTwin(t *testing.T) {
	var smooth, rough int
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := SmoothNormals{Span: roughSpan(t, n, random), Reach: 4, Ratio: 2, Bend: 0.5, Rough: guard.Slice[float32](t, n)}
		k.Step.Constant = 0.4
		for side := range k.Far {
			k.Far[side], k.Near[side] = uniform(t, n, random, 4.5, 5.5), uniform(t, n, random, 4.8, 5.2)
			k.Far[side][random.IntN(n)], k.Near[side][random.IntN(n)] = 0, 0
		}
		twin := k
		twin.Rough, twin.Normal = make([]float32, n), roughNormals(t, n, random)
		k.Run(cpu.Default)
		twin.Run(cpu.Portable)
		checkClose(t, "rough", k.Rough, twin.Rough, 0)
		for axis := range 3 {
			checkClose(t, "normal", k.Normal[axis], twin.Normal[axis], 0)
		}
		for i, z := range k.Depth {
			if k.Rough[i] != 0 {
				rough++
			} else if z > 0 {
				smooth++
			}
		}
	})
	if smooth < 100 || rough < 100 {
		t.Errorf("only %d smooth and %d rough pixels were compared", smooth, rough)
	}
}
