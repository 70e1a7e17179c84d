package frame

import (
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
)

// FinishRow turns a row's occlusion and filtered channels into the result's planes.
func (f *Frame) FinishRow(result *Output, receiver gbuffer.Layer, y int, occlusion []float32, filtered [][]float32) {
	depth, mask := receiver.Depth.Row(y), result.Mask.Row(y)
	visibility := kernel.Visibility{Depth: depth, Occlusion: occlusion, Strength: float32(f.Strength), Mask: mask}
	visibility.Run(f.CPU)
	if f.Channels.Count == 1 {
		return
	}
	for x, z := range depth {
		if z <= 0 {
			continue
		}
		// The sums give means over the occluded directions, and the mask says how many of those there are.
		// A trace of the pixel's own colour stands in where the blend expects an occluder that no sample met.
		const trace = 1e-5
		scale := (1 - mask[x]) / (filtered[0][x] + trace)
		if first := f.Channels.Color; first != 0 {
			for c, plane := range result.Bounce {
				plane.Row(y)[x] = (filtered[first+c][x] + trace*f.G.Color[c].Row(y)[x]) * scale
			}
		}
		if first := f.Channels.Direction; first != 0 {
			var normal, blocked [3]float32
			for axis := range 3 {
				normal[axis] = receiver.Normal[axis].Row(y)[x]
				blocked[axis] = filtered[first+axis][x] * scale
			}
			for axis, v := range bend(normal, blocked) {
				result.BentNormal[axis].Row(y)[x] = v
			}
		}
	}
}

// bend returns the mean open direction, given the cosine-weighted sum of the blocked ones.
func bend(normal, blocked [3]float32) [3]float32 {
	// The whole hemisphere sums to ⅔ of the normal. Where nearly all is blocked, what is left is mostly
	// error, and the floor keeps the direction above the surface.
	const hemisphere, floor = 2.0 / 3, .05
	along := normal[0]*blocked[0] + normal[1]*blocked[1] + normal[2]*blocked[2]
	up := max(hemisphere, along+floor)
	return Unit([3]float32{up*normal[0] - blocked[0], up*normal[1] - blocked[1], up*normal[2] - blocked[2]})
}

func Unit(v [3]float32) [3]float32 {
	length := float32(math.Sqrt(float64(v[0]*v[0] + v[1]*v[1] + v[2]*v[2])))
	if length == 0 {
		return v
	}
	return [3]float32{v[0] / length, v[1] / length, v[2] / length}
}
