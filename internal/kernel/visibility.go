package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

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

// The whole hemisphere's directions sum to ⅔ of the normal. Where nearly all is blocked, what is left is
// mostly error, and the floor keeps the bent normal above the surface.
const hemisphere, bentFloor = 2.0 / 3, .05

// Bend finds the mean open direction from Blocked · Scale, the cosine-weighted sum of the blocked ones.
type Bend struct {
	Depth, Scale         []float32
	Normal, Blocked, Out [3][]float32
}

// Run fills Out, with 0 on the background.
func (k *Bend) Run(path cpu.Path) {
	n := len(k.Depth)
	for axis := range k.Out {
		need(n, k.Scale, k.Normal[axis], k.Blocked[axis], k.Out[axis])
	}
	for i := bendVector(path, k, n); i < n; i++ {
		var open geom.Vec32
		if k.Depth[i] > 0 {
			normal, blocked := geom.At(&k.Normal, i), geom.At(&k.Blocked, i).Scale(k.Scale[i])
			open = normal.Scale(atLeast(normal.Dot(blocked)+bentFloor, hemisphere)).Sub(blocked)
			open = open.Scale(1 / atLeast(open.Length(), neverZero))
		}
		k.Out[0][i], k.Out[1][i], k.Out[2][i] = open.X, open.Y, open.Z
	}
}
