// Package denoise makes a method of an estimator. It finds which pixels share a surface, spends the samples
// where few do, averages the sampling pattern out along each surface, and smooths what blotches are left.
package denoise

import (
	"context"
	"image"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
)

const (
	// The frame goes through the passes a slab of rows at a time, which stays in the cache.
	minSlabRows = 8 * cellHeight
	// smoothReach is how far kernel.Smooth reads, and lag how far the finished rows trail the sampled ones.
	smoothReach = 2 * kernel.LinkReach
	lag         = kernel.LinkReach + smoothReach
)

type method struct {
	*frame.Frame
	estimator  frame.Estimator
	unfiltered bool
}

// New returns the method that runs an estimator. Unfiltered samples evenly, and leaves the pattern in the result.
func New(f *frame.Frame, estimator frame.Estimator, unfiltered bool) frame.Method {
	return &method{f, estimator, unfiltered}
}

// denoiser is one layer on its way through the passes.
type denoiser struct {
	*method
	receiver   gbuffer.Layer
	cellHeight int
	links      *frame.Ring[uint32] // across and down
	// Filtered has the channels of raw, and smoothed the occlusion and any shading normals, smoothed across.
	raw, filtered, smoothed *frame.Ring[float32]
	keep                    *frame.Ring[float32] // kernel.PhaseFilter's, with a row for each row of cells
	scratch                 []scratch
}

type scratch struct {
	row, occlusion   *frame.Ring[float32] // of one row each
	channels, normal [][]float32
}

// Shade samples, filters and finishes a layer.
func (m *method) Shade(ctx context.Context, receiver gbuffer.Layer, out *frame.Output) error {
	slab := minSlabRows * (1 + m.Workers/16)
	kept, channels := slab+lag+smoothReach, m.Channels.Count+m.estimator.Features()
	smoothed := 1
	if m.tilts(receiver) {
		smoothed += len(receiver.Normal)
	}
	d := &denoiser{
		method: m, receiver: receiver, cellHeight: cellHeight << min(m.Height/tallFrom, 1),
		links: frame.NewRing[uint32](m.Frame, kept, 2), raw: frame.NewRing[float32](m.Frame, kept, channels),
		filtered: frame.NewRing[float32](m.Frame, kept, m.Channels.Count), smoothed: frame.NewRing[float32](m.Frame, kept, smoothed),
		keep: frame.NewRing[float32](m.Frame, slab/cellHeight+1, 1),
	}
	for range m.Workers {
		row := func() *frame.Ring[float32] { return frame.NewRing[float32](m.Frame, 1, 1) }
		d.scratch = append(d.scratch, scratch{row(), row(), frame.NewRows(channels, m.Width), frame.NewRows(smoothed-1, m.Width)})
	}
	for top := 0; top < m.Height; top += slab {
		if err := d.shadeSlab(ctx, top, min(top+slab, m.Height), out); err != nil {
			return err
		}
	}
	return nil
}

func (d *denoiser) shadeSlab(ctx context.Context, top, bottom int, out *frame.Output) error {
	// eachRow runs a pass on the rows that the slab has made ready, which trail it by some.
	eachRow := func(behind int, do func(worker, y int)) error {
		start, last := time.Now(), bottom
		if bottom < d.Height {
			last -= behind
		}
		err := d.EachRow(ctx, max(top-behind, 0), last, do)
		if !d.unfiltered {
			out.DenoiseTime += time.Since(start)
		}
		return err
	}
	if !d.unfiltered { // without links, no filter changes anything
		if err := eachRow(0, d.linkRow); err != nil {
			return err
		}
	}
	tile := image.Pt(d.estimator.TileWidth(), d.cellHeight)
	if err := d.EachTile(ctx, image.Rect(0, top, d.Width, bottom), tile, d.sampleTile); err != nil {
		return err
	}
	if err := eachRow(kernel.LinkReach, d.filterRow); err != nil {
		return err
	}
	return eachRow(lag, func(worker, y int) {
		occlusion := d.scratch[worker].row.Row(0, 0)
		if d.smooth(down, y, d.smoothed, 0, y, occlusion); d.tilts(d.receiver) {
			d.tilt(&d.scratch[worker], y, occlusion)
		}
		d.FinishRow(out, d.receiver, y, occlusion, d.filtered)
	})
}
