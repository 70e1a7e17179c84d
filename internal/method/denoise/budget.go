package denoise

import (
	"image"
	"iter"

	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
)

// The pixels of a cell share a level, so that the sampling pattern is whole within it. A narrower cell
// would leave lanes of the widest vectors idle.
const cellWidth, cellHeight = 64, 16

// Cells are twice as tall in a picture of this many rows, whose shade changes half as fast as at 1080.
const tallFrom = 2160

// levelFrom is the mean kernel.Residual past which a cell takes each level. They are about a silhouette
// or two, fine ornament, and grass.
var levelFrom = [frame.Levels]float32{frame.Typical: .0011, frame.Dense: .014, frame.Densest: .055}

// Up to this many samples, a pixel's own estimate is too noisy to keep any of, even in fine detail.
const noisySamples = 36

// sampleTile samples a row of cells, in runs of one level.
func (d *denoiser) sampleTile(worker int, tile image.Rectangle) {
	if d.unfiltered {
		d.estimator.Sample(worker, d.receiver, tile, frame.Typical, d.raw)
		return
	}
	k := kernel.Residual{Sum: d.scratch[worker].row.Row(0, 0)[:tile.Dx()]}
	clear(k.Sum)
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		k.Depth, k.Across, k.Down = d.receiver.Depth.Row(y)[tile.Min.X:], d.linkRows(across, tile.Min.X, y), d.linkRows(down, tile.Min.X, y)
		k.Run(d.CPU)
	}
	residuals := func(cell image.Rectangle) []float32 { return k.Sum[cell.Min.X-tile.Min.X : cell.Max.X-tile.Min.X] }
	for run, level := range runs(tile, func(cell image.Rectangle) frame.Level { return d.levelOf(residuals(cell)) }) {
		keep, share := d.keep.Row(0, run.Min.Y/d.cellHeight)[run.Min.X:run.Max.X], max(0, 1-noisySamples/float32(d.SamplesAt(level)))
		for x := range keep {
			keep[x] = share
		}
		if level == frame.Sparse && run.Dy() == d.cellHeight {
			d.sampleSparsely(worker, run, residuals)
		} else {
			d.estimator.Sample(worker, d.receiver, run, level, d.raw)
		}
	}
}

// runs cuts a row of cells into stretches of one kind.
func runs[K comparable](cells image.Rectangle, kindOf func(cell image.Rectangle) K) iter.Seq2[image.Rectangle, K] {
	return func(yield func(image.Rectangle, K) bool) {
		var kind K
		run := cells
		for x := cells.Min.X; x < cells.Max.X; x += cellWidth {
			next := kindOf(image.Rect(x, cells.Min.Y, min(x+cellWidth, cells.Max.X), cells.Max.Y))
			if x > cells.Min.X && next != kind {
				if run.Max.X = x; !yield(run, kind) {
					return
				}
				run.Min.X, run.Max.X = x, cells.Max.X
			}
			kind = next
		}
		yield(run, kind)
	}
}

// levelOf is the level of a cell whose columns have these residuals.
func (d *denoiser) levelOf(columns []float32) (level frame.Level) {
	var sum float32
	for _, residual := range columns {
		sum += residual
	}
	for level+1 < frame.Levels && sum > levelFrom[level+1]*cellWidth*float32(d.cellHeight) {
		level++
	}
	return level
}
