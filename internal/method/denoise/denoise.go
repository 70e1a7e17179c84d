// Package denoise makes a method of an estimator: it samples, filters the pattern out and finishes.
package denoise

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
)

const (
	filterReach = 3 // pixels, the largest of kernel.TapDistances

	// A neighbour is on the pixel's surface while it lies within this many pixel widths of the tangent
	// plane, plus some for each pixel of distance, and its normal is alike.
	planeTolerance, planeTolerancePerPixel = .5, .4
	unlikeCosine, likeCosine               = .75, .97
)

// denoiser averages the sampling pattern out along each surface: across the rows, then down.
type denoiser struct {
	*method
	receiver   gbuffer.Layer
	raw        *frame.Ring
	background []float32 // a row of depth
	scratch    []denoiserScratch
}

type denoiserScratch struct {
	weights  [kernel.FilterTaps + 1][]float32
	filtered [][]float32
}

func newDenoiser(m *method, receiver gbuffer.Layer, raw *frame.Ring) *denoiser {
	d := &denoiser{m, receiver, raw, make([]float32, m.Width), make([]denoiserScratch, m.Workers)}
	for i := range d.scratch {
		copy(d.scratch[i].weights[:], frame.NewRows(kernel.FilterTaps+1, m.Width))
		d.scratch[i].filtered = frame.NewRows(raw.Channels, m.Width)
	}
	return d
}

// across filters row y in place.
func (d *denoiser) across(worker, y int) {
	if d.unfiltered {
		return
	}
	for x0 := 0; x0 < d.Width; {
		// Near the border each pixel has its own set of neighbours.
		x1 := x0 + 1
		if x0 >= filterReach {
			x1 = max(x1, d.Width-filterReach)
		}
		d.filter(worker, y, x0, x1, 1, 0)
		x0 = x1
	}
	for channel, row := range d.scratch[worker].filtered {
		copy(d.raw.Row(channel, y), row)
	}
}

// down returns row y's channels, filtered; they last until the worker's next call.
func (d *denoiser) down(worker, y int) [][]float32 {
	filtered := d.scratch[worker].filtered
	if d.unfiltered {
		for channel, row := range filtered {
			copy(row, d.raw.Row(channel, y))
		}
	} else {
		d.filter(worker, y, 0, d.Width, 0, 1)
	}
	return filtered
}

// filter blends pixels [x0, x1) of row y with their neighbours in direction (dx, dy).
func (d *denoiser) filter(worker, y, x0, x1, dx, dy int) {
	scratch := &d.scratch[worker]
	weights := kernel.FilterWeights{
		Span: d.Span(d.receiver, y, x0, x1), Weights: scratch.weights,
		DU: float32(dx) * d.Lens.DX, DV: float32(dy) * d.Lens.DY,
		MinCosine: unlikeCosine, CosineGain: 1 / (likeCosine - unlikeCosine),
	}
	for i := range weights.Reach {
		weights.Reach[i] = (weights.DU - weights.DV) * (planeTolerance + planeTolerancePerPixel*float32(i+1))
	}
	var moves [kernel.FilterTaps + 1]struct{ x, y int }
	for t, distance := range kernel.TapDistances {
		weights.Neighbours[t] = kernel.Neighbour{Depth: d.background, Normal: weights.Normal}
		if x, row := distance*dx, distance*dy; x0+x >= 0 && x1+x <= d.Width && y+row >= 0 && y+row < d.Height {
			moved := d.Span(d.receiver, y+row, x0+x, x1+x)
			moves[t].x, moves[t].y, weights.Neighbours[t] = x, row, kernel.Neighbour{Depth: moved.Depth, Normal: moved.Normal}
		}
	}
	weights.Run(d.CPU)

	blend := kernel.Blend{Weights: scratch.weights}
	for channel, out := range scratch.filtered {
		for t, move := range moves {
			blend.Values[t] = d.raw.Row(channel, y+move.y)[x0+move.x:]
		}
		blend.Out = out[x0:x1]
		blend.Run(d.CPU)
	}
}
