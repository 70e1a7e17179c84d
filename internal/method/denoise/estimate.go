package denoise

import (
	"context"
	"image"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/frame"
)

const (
	// A slab of rows is sampled between two passes of the filter. Its channels fill at most slabValues.
	minSlabRows, maxSlabRows = 64, 512
	slabValues               = 2 << 20
)

type method struct {
	*frame.Frame
	estimator  frame.Estimator
	unfiltered bool
}

// New returns the method that runs an estimator. Unfiltered leaves its sampling pattern in the result.
func New(f *frame.Frame, estimator frame.Estimator, unfiltered bool) frame.Method {
	return &method{f, estimator, unfiltered}
}

// Shade samples, filters and finishes a layer, a slab of rows at a time.
func (m *method) Shade(ctx context.Context, receiver gbuffer.Layer, result *frame.Output) error {
	channels := m.Channels.Count + m.estimator.Features()
	slab := min(max(slabValues/(m.Width*channels), minSlabRows, 2*m.Workers), maxSlabRows)
	raw := frame.NewRing(m.Width, min(slab+2*filterReach, m.Height), channels)
	filter := newDenoiser(m, receiver, raw)
	finished := 0
	for top := 0; top < m.Height; top += slab {
		bottom := min(top+slab, m.Height)
		err := m.EachTile(ctx, image.Rect(0, top, m.Width, bottom), m.estimator.Tile(), func(worker int, tile image.Rectangle) {
			m.estimator.Sample(worker, receiver, tile, raw)
		})
		if err != nil {
			return err
		}
		start := time.Now()
		if err := m.EachRow(ctx, top, bottom, filter.across); err != nil {
			return err
		}
		ready := bottom
		if bottom < m.Height {
			ready -= filterReach
		}
		err = m.EachRow(ctx, finished, ready, func(worker, y int) {
			filtered := filter.down(worker, y)
			m.FinishRow(result, receiver, y, m.estimator.Occlusion(worker, receiver, y, filtered), filtered)
		})
		if err != nil {
			return err
		}
		finished = ready
		if !m.unfiltered {
			result.DenoiseTime += time.Since(start)
		}
	}
	return nil
}
