package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
	"github.com/ssao/ssao/internal/geom"
)

// randomOperands has halves and quarters in A and B, so that ties occur and products are exact.
func randomOperands(t *testing.T, n, rows int, random *rand.Rand) *operands {
	k := &operands{
		A: guard.Slice[float32](t, n), B: guard.Slice[float32](t, n), X: guard.Slice[int32](t, n), Y: guard.Slice[int32](t, n),
		Out: guard.Slice[int32](t, n*rows), Flag: random.IntN(2) == 0, Number: random.Int32N(2000) - 1000,
	}
	for i := range n {
		k.A[i], k.B[i] = float32(random.IntN(25)-12)/4, float32(random.IntN(6))-2.5
		if random.IntN(5) == 0 {
			k.A[i] = []float32{float32(math.NaN()), float32(math.Inf(1)), -1e30}[random.IntN(3)]
		}
		k.X[i], k.Y[i] = int32(random.Uint32())>>random.IntN(32), int32(random.Uint32())
	}
	return k
}

func TestLanguageOperations(t *testing.T) {
	const exact, rough = 31, 2
	word := func(f float32) int32 { return int32(math.Float32bits(f)) }
	mask := func(b bool) int32 { return -int32(btoi(b)) }
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := randomOperands(t, n, exact+rough, random)
		done := everyOperationVector(cpu.Default, k, n)
		if n >= MaxLanes && done != n {
			t.Fatalf("only %d were done", done)
		}
		for i := range done {
			a, b, x, y, flag := k.A[i], k.B[i], k.X[i], k.Y[i], int32(btoi(k.Flag))
			limited, count := atMost(atLeast(a, -1e6), 1e6), uint32(y&mask(x > 0))&0x800001ff|uint32(y)&31
			for row, want := range [exact]int32{
				word(atMost(a, b)), word(atLeast(a, b)), word(saturate(a)), word(float32(math.Floor(float64(limited)))),
				int32(math.RoundToEven(float64(limited))), int32(limited),
				word(b*b + b), word(b*limited - b), word(b - 3*limited), word(b) ^ x&math.MinInt32,
				mask(a == b), mask(a <= b), mask(a >= 2), mask(!(a < b)),
				mask(a < b != (x > y)), mask(a < b && x <= y), mask(a < b),
				min(x, y), max(x, y), int32(min(uint32(x), uint32(y))), x * y, x &^ mask(a < b), x - mask(a < b), int32(bits.OnesCount32(uint32(x))),
				x << count, int32(uint32(x) >> count), k.Y[min(uint32(x), uint32(n-1))],
				max((5-k.Number)*(flag+2), k.Number)&0xfff0 | flag,
				word(geom.Abs(limited - b)), x*y + x, mask(uint32(x) <= uint32(y)),
			} {
				if got := k.Out[row*n+i]; got != want {
					t.Fatalf("result %d of %g, %g, %#x and %#x is %#x, want %#x", row, a, b, x, y, got, want)
				}
			}
			for row, inverse := range [rough]float32{b, geom.Sqrt(geom.Abs(b))} {
				if got := math.Float32frombits(uint32(k.Out[(exact+row)*n+i])); !(geom.Abs(got*inverse-1) <= 0x1p-11) {
					t.Fatalf("the rough inverse of %g is %g", inverse, got)
				}
			}
		}
	})
}

func TestLanguageSpills(t *testing.T) {
	const count = 40
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := randomOperands(t, n, 1, random)
		for i := range crowdedVector(cpu.Default, k, n) {
			var values, scalars [count]int32
			var masks [count]bool
			for j := range int32(count) {
				values[j], scalars[j] = k.X[i]+j, j
			}
			for turn := range int32(5) {
				before := values
				for j := range count {
					next := before[(j+1)%count]
					scalars[j] = scalars[(j+1)%count] - scalars[j] + turn
					masks[j] = masks[j] != (next > before[j])
					values[j] = int32(uint32(next)*0x9e3779b9) + scalars[j]*int32(btoi(masks[j]))
				}
			}
			var want int32
			for _, v := range values {
				want += v
			}
			if k.Out[i] != want {
				t.Fatalf("element %d is %#x, want %#x", i, k.Out[i], want)
			}
		}
	})
}
