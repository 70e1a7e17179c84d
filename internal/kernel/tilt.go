package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

const (
	// Low occluders answer a tilt more than their mean direction shows, by about tiltGain. The floor keeps
	// a trace of occlusion from having a direction.
	tiltGain, tiltFloor = 1.2, .002
	// From this much occlusion on, directions that a tilt sinks under the surface count as blocked: a ray
	// tracer's meet the occluders' buried parts. In the open they do not, so no bump shades its own surface.
	sunkenFrom = .04
)

// Tilt turns the occlusion of a surface into that of its shading normal. It follows the filter, so that bumps
// finer than the filter stay sharp. Blocked is the cosine-weighted sum of the blocked directions.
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
		cosine, height := shading.Dot(normal), blocked.Dot(normal)
		lean := (blocked.Dot(shading) - cosine*height) / (atLeast(height, 0) + tiltFloor)
		above := k.Occlusion[i] * atLeast(cosine+tiltGain*lean, 0)
		k.Occlusion[i] = above + (1-atLeast(cosine, 0))/2*saturate(above/sunkenFrom)
	}
}
