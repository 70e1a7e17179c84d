package horizon

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/horizon/network"
)

const (
	inputsPerSilhouette = 6
	ThicknessInputs     = 4 + 4*inputsPerSilhouette
	maxDoublings        = 4 // of the rule's thickness, either way
)

// The network's first output is how many times to double the rule's thickness.
var thicknessShape = network.Shape{ThicknessInputs, 48, 32, kernel.ProductRows}

// refineThickness corrects a row's thickness from the shape of each surface at its silhouettes.
func (h *horizon) refineThickness(pass *network.Pass, layer gbuffer.Layer, solids *kernel.Solids) {
	var starts [network.Batch]int
	for x := 0; x < h.Width; {
		n := 0
		for ; x < h.Width && n < network.Batch; x = h.endOfShare(solids, x) {
			if solids.Depth[x] > 0 {
				h.describeSolid(pass, n, layer, solids, x)
				starts[n] = x
				n++
			}
		}
		pass.Run()
		for i, doublings := range pass.Output(0)[:n] {
			factor := roughExp2(min(max(doublings, -maxDoublings), maxDoublings))
			for x := starts[i]; x < h.endOfShare(solids, starts[i]); x++ {
				solids.Thickness[x] *= factor
			}
		}
	}
}

// endOfShare is the end of the pixels, from x, that share one answer of the network: a few of one surface.
func (h *horizon) endOfShare(solids *kernel.Solids, x int) int {
	const longest = 3
	if solids.Depth[x] <= 0 {
		return x + 1
	}
	return x + min(int(geom.Abs(solids.Silhouette[1][x]))+1, longest)
}

// describeSolid makes pixel x of a row sample i of the pass. Every input is free of units.
func (h *horizon) describeSolid(pass *network.Pass, i int, layer gbuffer.Layer, solids *kernel.Solids, x int) {
	y, depth, perRadius := int(solids.Y), solids.Depth[x], 1/h.Reach()
	scale := (depth*h.Lens.Perspective + h.Lens.Orthographic) * perRadius
	pass.Input(0)[i] = roughLog2(solids.Thickness[x]*perRadius) / 2
	pass.Input(1)[i], pass.Input(2)[i] = solids.Normal[0][x], solids.Normal[1][x]
	pass.Input(3)[i] = h.cosineToCamera(layer, x, y)
	for side, move := range [4]struct{ x, y int }{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
		distance := solids.Silhouette[side][x]
		pixels, pixel, axis := int(geom.Abs(distance)), h.Lens.DX, 0
		if move.x == 0 {
			pixel, axis = -h.Lens.DY, 1
		}
		edgeX, edgeY := x+pixels*move.x, y+pixels*move.y
		edge := edgeY*h.Width + edgeX
		gap := float32(0) // to what lies past the silhouette; 0 at the image's border
		if uint(edgeX+move.x) < uint(h.Width) && uint(edgeY+move.y) < uint(h.Height) {
			gap = 1
			if beyond := layer.Depth.Pix[edge+move.y*h.Width+move.x]; beyond > 0 {
				gap = squash((beyond - layer.Depth.Pix[edge]) * perRadius)
			}
		}
		// A silhouette that is far away says little about this pixel.
		length := geom.Abs(distance) * pixel * scale
		near, first := 1/(1+length*length/4), 4+side*inputsPerSilhouette
		pass.Input(first)[i] = min(max(roughLog2(length), -8), 2)/2 + 1
		pass.Input(first + 1)[i] = near * distance / geom.Abs(distance)
		pass.Input(first + 2)[i] = near * 2 * gap
		pass.Input(first + 3)[i] = near * 2 * squash((layer.Depth.Pix[edge]-depth)*perRadius/(length+.1))
		pass.Input(first + 4)[i] = near * layer.Normal[axis].Pix[edge]
		pass.Input(first + 5)[i] = near * h.cosineToCamera(layer, edgeX, edgeY)
	}
}

// cosineToCamera is 1 for a surface that faces the camera and 0 for one that is edge on, near enough.
func (h *horizon) cosineToCamera(layer gbuffer.Layer, x, y int) float32 {
	i, l := y*h.Width+x, &h.Lens
	u, v := (l.X0+float32(x)*l.DX)*l.Perspective, (l.Y0+float32(y)*l.DY)*l.Perspective
	return (layer.Normal[2].Pix[i] - layer.Normal[0].Pix[i]*u - layer.Normal[1].Pix[i]*v) / (1 + (u*u+v*v)*.45)
}
