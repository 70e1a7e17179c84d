package horizon

import (
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/horizon/network"
)

// The network's outputs are how much of each march to add to the first. So where no march finds an
// occluder, the mask stays white.
var blendShape = network.Shape{kernel.BlendFeatures, 48, 32, 2 * kernel.ProductRows}

// blend finds row y's occlusion from that of every march.
func (h *horizon) blend(scratch *horizonScratch, receiver gbuffer.Layer, y int, filtered [][]float32, out []float32) {
	h.eachBatch(scratch, receiver, y, filtered, func(x0 int, features *kernel.Features) {
		k := kernel.Blend{March: features.March, Out: out[x0:][:len(features.Depth)]}
		if !slices.ContainsFunc(k.March[:], hasOcclusion) {
			clear(k.Out)
			return
		}
		features.OfMarches(h.CPU)
		scratch.blend.Run()
		h.distrust(scratch.blend, kernel.Marches, features.Depth)
		for m := range k.Share {
			k.Share[m] = scratch.blend.Output(m)[:]
		}
		k.Run(h.CPU)
	})
}

func hasOcclusion(march []float32) bool {
	return slices.ContainsFunc(march, func(occlusion float32) bool { return occlusion != 0 })
}

// eachBatch sets up the description of row y's pixels to the blend, a batch at a time.
func (h *horizon) eachBatch(scratch *horizonScratch, receiver gbuffer.Layer, y int, filtered [][]float32, do func(x0 int, features *kernel.Features)) {
	h.fields[0].Thickness(y, scratch.thickness, h.CPU)
	k := kernel.Features{Unit: h.unit, Pixel: h.learnedPixel(), LastX: float32(h.Width - 1), LastY: float32(h.Height - 1), Out: scratch.blend.Inputs()}
	for x0 := 0; x0 < h.Width; x0 += network.Batch {
		x1 := min(x0+network.Batch, h.Width)
		k.Span, k.Thickness = h.Span(receiver, y, x0, x1), scratch.thickness[x0:]
		for m := range k.March {
			k.March[m] = filtered[h.marchChannel(m)][x0:x1]
		}
		do(x0, &k)
	}
}
