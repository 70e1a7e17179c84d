package ssao

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/simd"
)

const (
	filterReach = 3 // pixels, the largest of simd.TapDistances

	// A neighbour is on the pixel's surface while it lies within this many pixel widths of the tangent
	// plane, plus some for each pixel of distance, and its normal is alike.
	planeTolerance, planeTolerancePerPixel = .5, .4
	unlikeCosine, likeCosine               = .75, .97
)

// denoiser averages the sampling pattern out along each surface: across the rows, then down.
type denoiser struct {
	*scene
	receiver   gbuffer.Layer
	raw        *ring
	background []float32 // a row of depth
	scratch    []denoiserScratch
}

type denoiserScratch struct {
	weights  [simd.FilterTaps + 1][]float32
	filtered [][]float32
}

func newDenoiser(s *scene, receiver gbuffer.Layer, raw *ring) *denoiser {
	d := &denoiser{s, receiver, raw, make([]float32, s.width), make([]denoiserScratch, s.workers)}
	for i := range d.scratch {
		copy(d.scratch[i].weights[:], newRows(simd.FilterTaps+1, s.width))
		d.scratch[i].filtered = newRows(raw.channels, s.width)
	}
	return d
}

func newRows(count, width int) [][]float32 {
	rows, values := make([][]float32, count), make([]float32, count*width)
	for i := range rows {
		rows[i] = values[i*width:][:width:width]
	}
	return rows
}

// across filters row y in place.
func (d *denoiser) across(worker, y int) {
	if d.NoDenoise {
		return
	}
	for x0 := 0; x0 < d.width; {
		// Near the border each pixel has its own set of neighbours.
		x1 := x0 + 1
		if x0 >= filterReach {
			x1 = max(x1, d.width-filterReach)
		}
		d.filter(worker, y, x0, x1, 1, 0)
		x0 = x1
	}
	for channel, row := range d.scratch[worker].filtered {
		copy(d.raw.row(channel, y), row)
	}
}

// down returns row y's channels, filtered; they last until the worker's next call.
func (d *denoiser) down(worker, y int) [][]float32 {
	filtered := d.scratch[worker].filtered
	if d.NoDenoise {
		for channel, row := range filtered {
			copy(row, d.raw.row(channel, y))
		}
	} else {
		d.filter(worker, y, 0, d.width, 0, 1)
	}
	return filtered
}

// filter blends pixels [x0, x1) of row y with their neighbours in direction (dx, dy).
func (d *denoiser) filter(worker, y, x0, x1, dx, dy int) {
	scratch := &d.scratch[worker]
	weights := simd.FilterWeights{
		Span: d.span(d.receiver, y, x0, x1), Weights: scratch.weights,
		DU: float32(dx) * d.lens.DX, DV: float32(dy) * d.lens.DY,
		MinCosine: unlikeCosine, CosineGain: 1 / (likeCosine - unlikeCosine),
	}
	for i := range weights.Reach {
		weights.Reach[i] = (weights.DU - weights.DV) * (planeTolerance + planeTolerancePerPixel*float32(i+1))
	}
	var moves [simd.FilterTaps + 1]struct{ x, y int }
	for t, distance := range simd.TapDistances {
		weights.Neighbours[t] = simd.Neighbour{Depth: d.background, Normal: weights.Normal}
		if x, row := distance*dx, distance*dy; x0+x >= 0 && x1+x <= d.width && y+row >= 0 && y+row < d.height {
			moved := d.span(d.receiver, y+row, x0+x, x1+x)
			moves[t].x, moves[t].y, weights.Neighbours[t] = x, row, simd.Neighbour{Depth: moved.Depth, Normal: moved.Normal}
		}
	}
	weights.Run(d.vector())

	blend := simd.Blend{Weights: scratch.weights}
	for channel, out := range scratch.filtered {
		for t, move := range moves {
			blend.Values[t] = d.raw.row(channel, y+move.y)[x0+move.x:]
		}
		blend.Out = out[x0:x1]
		blend.Run(d.vector())
	}
}
