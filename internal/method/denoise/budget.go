package denoise

import (
	"image"

	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
)

// The pixels of a cell share a level, so that the sampling pattern is whole within it.
const cellWidth, cellHeight = 32, 16

// levelFrom is the mean kernel.Residual past which a cell takes each level. They are about a silhouette
// or two, fine ornament, and grass.
var levelFrom = [frame.Levels]float32{frame.Typical: .0015, frame.Dense: .016, frame.Densest: .06}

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
	run, level := tile, levelOf(k.Sum)
	for x := cellWidth; x < len(k.Sum); x += cellWidth {
		if next := levelOf(k.Sum[x:]); next != level {
			run.Max.X = tile.Min.X + x
			d.sampleRun(worker, run, level)
			run.Min.X, run.Max.X, level = run.Max.X, tile.Max.X, next
		}
	}
	d.sampleRun(worker, run, level)
}

func (d *denoiser) sampleRun(worker int, run image.Rectangle, level frame.Level) {
	d.estimator.Sample(worker, d.receiver, run, level, d.raw)
	keep, share := d.keep.Row(0, run.Min.Y/cellHeight)[run.Min.X:run.Max.X], max(0, 1-noisySamples/float32(d.SamplesAt(level)))
	for x := range keep {
		keep[x] = share
	}
}

// levelOf is the level of the first cell among some columns' residuals.
func levelOf(columns []float32) (level frame.Level) {
	var sum float32
	for _, residual := range columns[:min(len(columns), cellWidth)] {
		sum += residual
	}
	for level+1 < frame.Levels && sum > levelFrom[level+1]*cellWidth*cellHeight {
		level++
	}
	return level
}
