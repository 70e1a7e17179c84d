package denoise

import (
	"image"
	"slices"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/sampling"
)

// Occlusion that changes by less than this over a cell is taken to change evenly.
const evenChange = .04

// gap is the way from a row in a cell's first period of the pattern to the same one in its last.
func (d *denoiser) gap() int { return d.cellHeight - sampling.Tile }

// sampleSparsely samples the top and the bottom of some cells. Their middle rows are interpolated where each
// column is one surface and its shade is even, and are otherwise sampled too.
func (d *denoiser) sampleSparsely(worker int, cells image.Rectangle, residuals func(cell image.Rectangle) []float32) {
	sample := func(of image.Rectangle, top, bottom int) {
		d.estimator.Sample(worker, d.receiver, image.Rect(of.Min.X, of.Min.Y+top, of.Max.X, of.Min.Y+bottom), frame.Sparse, d.raw)
	}
	sample(cells, 0, sampling.Tile)
	sample(cells, d.gap(), d.cellHeight)
	plain := func(cell image.Rectangle) bool {
		return !slices.ContainsFunc(residuals(cell), func(residual float32) bool { return residual != 0 }) && d.even(cell)
	}
	for run, isPlain := range runs(cells, plain) {
		if isPlain {
			d.interpolate(run)
		} else {
			sample(run, sampling.Tile, d.gap())
		}
	}
}

// even compares each whole pattern at the top of a cell with the one below it, at the bottom.
func (d *denoiser) even(cell image.Rectangle) bool {
	var changes [cellWidth / sampling.Tile]float32
	for y := cell.Min.Y; y < cell.Min.Y+sampling.Tile; y++ {
		top, bottom := d.raw.Row(0, y)[cell.Min.X:cell.Max.X], d.raw.Row(0, y+d.gap())[cell.Min.X:cell.Max.X]
		for i := range len(top) / sampling.Tile {
			a, b := (*[sampling.Tile]float32)(top[i*sampling.Tile:]), (*[sampling.Tile]float32)(bottom[i*sampling.Tile:])
			changes[i] += (a[0] - b[0]) + (a[1] - b[1]) + (a[2] - b[2]) + (a[3] - b[3])
		}
	}
	return !slices.ContainsFunc(changes[:], func(change float32) bool { return geom.Abs(change) > evenChange*sampling.Tile*sampling.Tile })
}

func (d *denoiser) interpolate(cells image.Rectangle) {
	for channel := range d.raw.Channels {
		row := func(y int) []float32 { return d.raw.Row(channel, cells.Min.Y+y)[cells.Min.X:cells.Max.X] }
		for y := sampling.Tile; y < d.gap(); y++ {
			top := y % sampling.Tile
			share := float32(y-top) / float32(d.gap())
			(&kernel.Combine{A: row(top), B: row(top + d.gap()), GainA: 1 - share, GainB: share, Out: row(y)}).Run(d.CPU)
		}
	}
}
