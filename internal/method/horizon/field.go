package horizon

import (
	"context"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon/network"
	"github.com/ssao/ssao/internal/parallel"
)

// Until a row of a field is filled, its planes hold the edge words up and down, and the jumps from the row above.
const upPlane, downPlane, jumpPlane = 0, 1, 2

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
		h.traceColumns(&field, layer, x0, x1)
	})
	if err != nil {
		return field, err
	}
	scratch, passes := make([][][]float32, h.Workers), make([]*network.Pass, h.Workers)
	for worker := range scratch {
		scratch[worker] = h.newSolidsScratch()
		if h.learned() {
			passes[worker] = h.Model.Thickness.NewPass(h.CPU)
		}
	}
	return field, h.EachRow(ctx, 0, h.Height, func(worker, y int) {
		solids := h.solidsOf(layer, &field, y, scratch[worker])
		if h.learned() {
			h.refineThickness(passes[worker], layer, &solids)
		}
		if h.FixedThickness > 0 {
			for x := range solids.Thickness {
				solids.Thickness[x] = float32(min(h.FixedThickness, kernel.Far/2))
			}
		}
		if layer.Back != nil {
			useBackDepth(solids.Thickness, solids.Depth, layer.Back.Row(y), h.Reach())
		}
		field.SetRow(y, [...][]float32{solids.Front, solids.Thickness, solids.Slopes}, h.CPU)
	})
}

func (h *horizon) newSolidsScratch() [][]float32 {
	return frame.NewRows(3+kernel.FieldPlanes, h.Width+1)
}

// solidsOf gives row y thickness by rule. The field's row must still hold its edge words.
func (h *horizon) solidsOf(layer gbuffer.Layer, field *kernel.Field, y int, scratch [][]float32) kernel.Solids {
	left, right, jumps := scratch[0], scratch[1], scratch[2]
	h.traceRow(layer, y, left, right, jumps)
	solids := kernel.Solids{
		Span: h.Span(layer, y, 0, h.Width), Rule: h.Model.Rule.Thickness, Unit: h.unit,
		Edge:  [4][]float32{left, right, field.Plane(y, upPlane), field.Plane(y, downPlane)},
		Front: scratch[3][:h.Width], Thickness: scratch[4][:h.Width], Slopes: scratch[5][:h.Width],
	}
	solids.Run(h.CPU)
	return solids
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

// findJumps compares pixels [x0, x1) of row y with those (dx, dy) before them.
func (h *horizon) findJumps(layer gbuffer.Layer, y, x0, x1, dx, dy int, jumps []float32) {
	before, rule := h.Span(layer, y-dy, x0-dx, x1-dx), &h.Model.Rule
	k := kernel.Silhouettes{
		Span: h.Span(layer, y, x0, x1), Before: kernel.Neighbour{Depth: before.Depth, Normal: before.Normal},
		DU: -float32(dx) * h.Lens.DX, DV: -float32(dy) * h.Lens.DY, Unit: h.unit, ToleranceUnits: rule.JumpUnits, Jump: jumps,
	}
	k.Tolerance = rule.JumpPixels * (k.DV - k.DU)
	k.Run(h.CPU)
}

// traceColumns finds the edges above and below each pixel of columns [x0, x1).
func (h *horizon) traceColumns(field *kernel.Field, layer gbuffer.Layer, x0, x1 int) {
	border := slices.Repeat([]float32{kernel.BorderJump}, x1-x0)
	k := kernel.Edges{Jump: border, Sign: 1, SideY: 1, Previous: border}
	for y := range h.Height {
		if y > 0 {
			k.Jump, k.Previous = field.Plane(y, jumpPlane)[x0:], k.Out
			h.findJumps(layer, y, x0, x1, 0, 1, k.Jump)
		}
		k.Span, k.Out = h.Span(layer, y, x0, x1), field.Plane(y, upPlane)[x0:]
		k.Run(h.CPU)
	}
	k.Jump, k.SideY = border, -1
	for y := h.Height - 1; y >= 0; y-- {
		k.Span, k.Out = h.Span(layer, y, x0, x1), field.Plane(y, downPlane)[x0:]
		k.Run(h.CPU)
		k.Jump, k.Sign, k.Previous = field.Plane(y, jumpPlane)[x0:], -1, k.Out
	}
}

// traceRow finds the edges to the left and right of each pixel of row y. Jumps is one longer than the row.
func (h *horizon) traceRow(layer gbuffer.Layer, y int, left, right, jumps []float32) {
	h.findJumps(layer, y, 1, h.Width, 1, 0, jumps[1:])
	jumps[0], jumps[h.Width] = kernel.BorderJump, -kernel.BorderJump
	k := kernel.Edges{Span: h.Span(layer, y, 0, h.Width), Jump: jumps, Sign: 1, SideX: -1, Out: left}
	k.RunAlong()
	k.Jump, k.Sign, k.SideX, k.Out = jumps[1:], -1, 1, right
	k.RunAlong()
}
