package frame

import (
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
)

// FinishRow turns a row's occlusion and filtered channels into the output's planes. It overwrites occlusion.
func (f *Frame) FinishRow(out *Output, receiver gbuffer.Layer, y int, occlusion []float32, filtered *Ring[float32]) {
	depth, mask := receiver.Depth.Row(y), out.Mask.Row(y)
	visibility := kernel.Visibility{Depth: depth, Occlusion: occlusion, Strength: float32(f.Strength), Mask: mask}
	visibility.Run(f.CPU)
	if !f.BentNormal && !f.Bounce {
		return
	}
	// The sums give means over the occluded directions, and the mask says how many of those there are.
	// A trace of the pixel's own colour stands in where the mask is darker than the pixel's own samples.
	const trace = 1e-5
	scale := occlusion
	for x, sampled := range filtered.Row(0, y) {
		scale[x] = (1 - mask[x]) / (sampled + trace)
	}
	bend := kernel.Bend{Depth: depth, Scale: scale}
	for c := range 3 {
		if f.Bounce {
			bounce, own := out.Bounce[c].Row(y), f.G.Color[c].Row(y)
			for x, sum := range filtered.Row(f.Channels.Color+c, y) {
				bounce[x] = (sum + trace*own[x]) * scale[x]
			}
		}
		if f.BentNormal {
			bend.Normal[c], bend.Blocked[c], bend.Out[c] = receiver.Normal[c].Row(y), filtered.Row(f.Channels.Direction+c, y), out.BentNormal[c].Row(y)
		}
	}
	if f.BentNormal {
		bend.Run(f.CPU)
	}
}

// Unit is v at length 1. The zero vector stays zero.
func Unit(v [3]float32) [3]float32 {
	length := float32(math.Sqrt(float64(v[0]*v[0] + v[1]*v[1] + v[2]*v[2])))
	if length == 0 {
		return v
	}
	return [3]float32{v[0] / length, v[1] / length, v[2] / length}
}
