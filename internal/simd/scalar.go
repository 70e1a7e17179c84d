package simd

import "math"

// Abs is math.Abs for float32.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Sqrt is math.Sqrt for float32.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// atLeast and atMost give the limit for NaN, as the vector instructions do, and are quicker than the
// built-in max and min.
func atLeast(x, limit float32) float32 {
	if x > limit {
		return x
	}
	return limit
}

func atMost(x, limit float32) float32 {
	if x < limit {
		return x
	}
	return limit
}

func saturate(x float32) float32 { return atMost(atLeast(x, 0), 1) }

// need panics unless every slice has n elements. The assembly checks no bounds.
func need[T float32 | int32 | uint32](n int, slices ...[]T) {
	for _, s := range slices {
		if len(s) < n {
			panic("simd: a slice is shorter than its kernel needs")
		}
	}
}
