package horizon

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/horizon/network"
)

// The network's first output is how many times to double the rule's thickness.
var thicknessShape = network.Shape{kernel.SolidFeatures, 40, 24, kernel.ProductRows}

// refineThickness corrects a row's thickness from the shape of each surface at its edges.
func (h *horizon) refineThickness(pass *network.Pass, layer gbuffer.Layer, solids *kernel.Solids) {
	for x0 := 0; x0 < h.Width; x0 += network.Batch {
		n := h.describeSolids(pass, layer, solids, x0)
		pass.Run()
		h.distrust(pass, 1, solids.Depth[x0:][:n])
		(&kernel.Double{Values: solids.Thickness[x0:][:n], Doublings: pass.Output(0)[:]}).Run(h.CPU)
	}
}

// describeSolids fills the pass's inputs with a batch of a row's pixels from x0 on, and returns their number.
func (h *horizon) describeSolids(pass *network.Pass, layer gbuffer.Layer, solids *kernel.Solids, x0 int) int {
	k := kernel.Features{
		Span: h.Span(layer, int(solids.Y), x0, min(x0+network.Batch, h.Width)), Unit: h.unit, Pixel: h.learnedPixel(),
		Thickness: solids.Thickness[x0:], Out: pass.Inputs(),
	}
	for side, edges := range solids.Edge {
		k.Edge[side] = edges[x0:]
	}
	k.OfSolids(h.CPU)
	return len(k.Depth)
}
