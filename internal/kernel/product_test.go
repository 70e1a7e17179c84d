package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
)

func TestProductIsTheSumOfProducts(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, terms int, random *rand.Rand) {
		k := Product{Rows: ProductRows * (1 + terms%3), Terms: terms, Columns: 1 + 7*terms%80, Floor: -.5}
		k.A, k.B, k.Bias = uniform(t, k.Rows*terms, random, -1, 1), uniform(t, terms*k.Columns, random, -1, 1), uniform(t, k.Rows, random, -1, 1)
		want := make([]float32, k.Rows*k.Columns)
		for i := range want {
			sum := k.Bias[i/k.Columns]
			for term := range terms {
				sum += k.A[i/k.Columns*terms+term] * k.B[term*k.Columns+i%k.Columns]
			}
			want[i] = max(sum, k.Floor)
		}
		for _, path := range []cpu.Path{cpu.Portable, cpu.Default} {
			k.Out = guard.Slice[float32](t, len(want))
			k.Run(path)
			checkClose(t, "Out", k.Out, want, 1e-5)
		}
	})
}
