package horizon

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon/network"
	"github.com/ssao/ssao/internal/parallel"
)

// Until a row of a field is filled, two of its planes hold the silhouette distances up and down.
const upPlane, downPlane = 0, 1

// minStripColumns keeps the threads that walk down the image off each other's cache lines.
const minStripColumns = 128

// newField turns a layer's surfaces into solids, by guessing their thickness where it is not known.
func (h *horizon) newField(ctx context.Context, layer gbuffer.Layer) (kernel.Field, error) {
	field := kernel.NewField(h.Width, h.Height, memory.Make[float32])
	strips := max(1, min(h.Workers, h.Width/minStripColumns))
	err := parallel.Each(ctx, strips, h.Workers, func(_, strip int) {
		// Strips start on whole vectors, so that no pixel changes lane with the number of threads.
		edge := func(strip int) int { return h.Width * strip / strips &^ (kernel.MaxLanes - 1) }
		x0, x1 := edge(strip), edge(strip+1)
		if strip == strips-1 {
			x1 = h.Width
		}
		h.measureColumns(&field, layer, x0, x1)
	})
	if err != nil {
		return field, err
	}
	scratch, passes := make([][][]float32, h.Workers), make([]*network.Pass, h.Workers)
	for worker := range scratch {
		scratch[worker] = frame.NewRows(solidsScratchRows, h.Width)
		if h.learned() {
			passes[worker] = h.Model.Thickness.NewPass(h.CPU)
		}
	}
	return field, h.EachRow(ctx, 0, h.Height, func(worker, y int) {
		solids := h.solidsOf(layer, &field, y, scratch[worker])
		if h.learned() {
			h.refineThickness(passes[worker], layer, &solids)
		}
		if layer.Back != nil {
			useBackDepth(solids.Thickness, solids.Depth, layer.Back.Row(y), h.Reach())
		}
		field.SetRow(y, [...][]float32{solids.Front, solids.Thickness, solids.Slopes}, h.CPU)
	})
}

const solidsScratchRows = 3 + kernel.FieldPlanes

// solidsOf gives row y thickness by rule. The field's row must still hold its silhouette distances.
func (h *horizon) solidsOf(layer gbuffer.Layer, field *kernel.Field, y int, scratch [][]float32) kernel.Solids {
	left, right, zeros := scratch[0], scratch[1], scratch[2]
	h.measureRow(layer, y, left, right, zeros)
	solids := kernel.Solids{
		Span: h.Span(layer, y, 0, h.Width), ThicknessRule: h.thicknessRule(),
		Silhouette: [4][]float32{left, right, field.Plane(y, upPlane), field.Plane(y, downPlane)},
		Front:      scratch[3], Thickness: scratch[4], Slopes: scratch[5],
	}
	solids.Run(h.CPU)
	return solids
}

func (h *horizon) thicknessRule() kernel.ThicknessRule {
	rule := h.Model.Rule.Thickness
	rule.Min, rule.Max = rule.Min*h.Reach(), rule.Max*h.Reach()
	if h.FixedThickness > 0 {
		rule.Min = float32(min(h.FixedThickness, kernel.Far/2))
		rule.Max = rule.Min
	}
	return rule
}

// useBackDepth replaces guessed thickness with what the file knows.
func useBackDepth(thickness, front, back []float32, radius float32) {
	for x, depth := range front {
		if depth > 0 && back[x] > 0 {
			// A sheet keeps a sliver, so that its samples are still joined to each other.
			thickness[x] = min(max(back[x]-depth, radius/256), kernel.Far/2)
		}
	}
}

// silhouettes compares pixels [x0, x1) of row y with those (dx, dy) before them.
func (h *horizon) silhouettes(layer gbuffer.Layer, y, x0, x1, dx, dy int) kernel.Silhouettes {
	before := h.Span(layer, y-dy, x0-dx, x1-dx)
	du, dv := -float32(dx)*h.Lens.DX, -float32(dy)*h.Lens.DY
	return kernel.Silhouettes{
		Span: h.Span(layer, y, x0, x1), MinJump: h.Model.Rule.JumpRadii * h.Reach(),
		Before: kernel.Neighbour{Depth: before.Depth, Normal: before.Normal}, DU: du, DV: dv, Reach: h.Model.Rule.JumpPixels * (dv - du),
	}
}

// measureColumns finds how far each pixel of columns [x0, x1) is from a silhouette above and below.
func (h *horizon) measureColumns(field *kernel.Field, layer gbuffer.Layer, x0, x1 int) {
	up := func(y int) []float32 { return field.Plane(y, upPlane)[x0:x1] }
	down := func(y int) []float32 { return field.Plane(y, downPlane)[x0:x1] }
	for x := range x1 - x0 {
		up(0)[x], down(h.Height - 1)[x] = kernel.HiddenHere, kernel.HiddenHere
	}
	for y := 1; y < h.Height; y++ {
		k := h.silhouettes(layer, y, x0, x1, 0, 1)
		k.Previous, k.Out = up(y-1), up(y)
		k.Run(h.CPU)
	}
	for y := h.Height - 2; y >= 0; y-- {
		k := kernel.SilhouettesBack{Forward: up(y + 1), Previous: down(y + 1), Out: down(y)}
		k.Run(h.CPU)
	}
}

// measureRow finds how far each pixel of row y is from a silhouette to the left and right.
func (h *horizon) measureRow(layer gbuffer.Layer, y int, left, right, zeros []float32) {
	k := h.silhouettes(layer, y, 1, h.Width, 1, 0)
	k.Previous, k.Out = zeros, left[1:]
	k.Run(h.CPU)
	left[0] = kernel.HiddenHere
	for start := 0; start < h.Width; {
		end := start + 1
		for end < h.Width && left[end] == 1 {
			end++
		}
		first, last := left[start], float32(kernel.HiddenHere)
		if end < h.Width {
			last = -left[end]
		}
		lefts, rights := left[start:end], right[start:end]
		for i := range lefts {
			odd := float32(2*i + 1)
			lefts[i], rights[len(rights)-1-i] = first*odd, last*odd
		}
		start = end
	}
}
