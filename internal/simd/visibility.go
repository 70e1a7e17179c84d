package simd

// Visibility turns occlusion into the mask: 1 − Strength · Occlusion within 0..1, and 1 on the background.
type Visibility struct {
	Depth, Occlusion, Mask []float32
	Strength               float32
}

// Run fills Mask.
func (k *Visibility) Run(vector bool) {
	n := len(k.Depth)
	need(n, k.Occlusion, k.Mask)
	if vector && n >= Lanes {
		visibilityAVX2(k)
		return
	}
	for i, depth := range k.Depth {
		k.Mask[i] = 1
		if depth > 0 {
			k.Mask[i] -= saturate(k.Strength * k.Occlusion[i])
		}
	}
}

// Quotient divides Values by Divisors in place. A divisor of 0 leaves a value of 0 as it is.
type Quotient struct{ Values, Divisors []float32 }

// Run divides.
func (k *Quotient) Run(vector bool) {
	need(len(k.Values), k.Divisors)
	if vector && len(k.Values)%Lanes == 0 {
		quotientAVX2(k)
		return
	}
	for i := range k.Values {
		k.Values[i] /= atLeast(k.Divisors[i], 1e-20)
	}
}
