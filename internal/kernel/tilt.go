package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// Low occluders answer a tilt more than their mean direction shows, by about tiltGain. The floor keeps a trace
// of occlusion from having a direction.
const tiltGain, tiltFloor = 1.2, .002

// Tilt gives filtered occlusion back the bumps of a shading normal. Normal is that normal filtered likewise, and
// Blocked the cosine-weighted sum of the blocked directions. Smooth shading, which no filter changes, is left alone.
type Tilt struct {
	Occlusion                []float32
	Normal, Shading, Blocked [3][]float32
}

// Run updates Occlusion.
func (k *Tilt) Run(path cpu.Path) {
	n := len(k.Occlusion)
	for axis := range k.Normal {
		need(n, k.Normal[axis], k.Shading[axis], k.Blocked[axis])
	}
	for i := tiltVector(path, k, n); i < n; i++ {
		normal, shading, blocked := geom.At(&k.Normal, i), geom.At(&k.Shading, i), geom.At(&k.Blocked, i)
		lean := blocked.Dot(shading.Sub(normal)) / (atLeast(blocked.Dot(normal), 0) + tiltFloor)
		k.Occlusion[i] *= atLeast(1+tiltGain*lean, 0)
	}
}
