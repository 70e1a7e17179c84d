package kernel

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
			panic("kernel: a slice is shorter than its kernel needs")
		}
	}
}
