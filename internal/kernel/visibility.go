package kernel

import "github.com/ssao/ssao/internal/cpu"

// Visibility turns occlusion into the mask: 1 − Strength · Occlusion within 0..1, and 1 on the background.
type Visibility struct {
	Depth, Occlusion, Mask []float32
	Strength               float32
}

// Run fills Mask.
func (k *Visibility) Run(path cpu.Path) {
	n := len(k.Depth)
	need(n, k.Occlusion, k.Mask)
	if visibilityVector(path, k, n) == n {
		return
	}
	for i, depth := range k.Depth {
		k.Mask[i] = 1
		if depth > 0 {
			k.Mask[i] -= saturate(k.Strength * k.Occlusion[i])
		}
	}
}
