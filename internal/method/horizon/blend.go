package horizon

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/horizon/network"
)

// otherGuesses are the marches that are blended with the rule's. How they disagree at a pixel tells how much
// is hidden there, and of what kind.
var otherGuesses = [...]kernel.Guess{
	{Reach: 1.05, Thickness: .3, Continued: .3, Join: .3},  // everything is thin
	{Reach: 1.6, Thickness: 2.2, Continued: .5, Join: 1.2}, // everything is thick, and counts from farther
	{Reach: .3, Thickness: 1e4, Join: 1.2},                 // what is near has no end
}

// The sizes of the blend.
const (
	Marches     = 1 + len(otherGuesses)
	BlendInputs = Marches + 8
)

// The network's outputs are how much of each march to add to the first. So where no march finds an
// occluder, the mask stays white.
var blendShape = network.Shape{BlendInputs, 48, 32, Marches}

// blend returns row y's occlusion from that of every march.
func (h *horizon) blend(scratch *horizonScratch, receiver gbuffer.Layer, y int, filtered [][]float32) []float32 {
	pass := scratch.blend
	copy(scratch.blended, filtered[0])
	for x0 := 0; x0 < h.Width; x0 += network.Batch {
		out := scratch.blended[x0:min(x0+network.Batch, h.Width)]
		h.describePixels(pass, receiver, y, x0, len(out), filtered)
		pass.Run()
		for m := range Marches {
			shares, march := pass.Output(m)[:len(out)], filtered[h.marchChannel(m)][x0:][:len(out)]
			for i := range out {
				out[i] += shares[i] * march[i]
			}
		}
	}
	return scratch.blended
}

// describePixels fills the pass's inputs for n pixels of row y, from column x0.
func (h *horizon) describePixels(pass *network.Pass, receiver gbuffer.Layer, y, x0, n int, filtered [][]float32) {
	first := filtered[0][x0:][:n]
	for i, occlusion := range first {
		pass.Input(0)[i] = 4*occlusion - 1
	}
	for m := 1; m < Marches; m++ {
		input := pass.Input(m)[:n]
		for i, occlusion := range filtered[h.marchChannel(m)][x0:][:n] {
			input[i] = 6 * (occlusion - first[i])
		}
	}
	const next = Marches
	span := h.Span(receiver, y, x0, x0+n)
	for i, depth := range span.Depth {
		x, radii := x0+i, (depth*h.Lens.Perspective+h.Lens.Orthographic)/h.Reach()
		// Each is 1 at a border of the image, and 0 from one radius away.
		near := func(distance float32) float32 { return max(1-distance*radii, 0) }
		left, right := near(float32(x)*h.Lens.DX), near(float32(h.Width-1-x)*h.Lens.DX)
		pass.Input(next)[i] = left + right
		pass.Input(next + 1)[i] = near(-float32(y) * h.Lens.DY)
		pass.Input(next + 2)[i] = near(-float32(h.Height-1-y) * h.Lens.DY)
		pass.Input(next + 3)[i] = (right - left) * span.Normal[0][i]
		pass.Input(next + 4)[i] = geom.Abs(span.Normal[0][i])
		pass.Input(next + 5)[i] = span.Normal[1][i]
		pass.Input(next + 6)[i] = 2*h.cosineToCamera(receiver, x, y) - 1
		pass.Input(next + 7)[i] = 2 * squash(h.fields[0].Thickness(x, y)/h.Reach())
	}
}
