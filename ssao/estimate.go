package ssao

import (
	"context"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/rows"
)

// An estimator is a method that samples the depth pass. Its output is noisy, and is filtered.
type estimator interface {
	// features is the number of channels that it wants filtered beyond the scene's.
	features() int
	// sample fills every channel of rows [y0, y1).
	sample(worker int, receiver gbuffer.Layer, y0, y1 int, raw *ring)
	// occlusion returns row y's occlusion from its filtered channels, which it leaves unchanged.
	occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32) []float32
}

// channels numbers what is sampled for each pixel. Channel 0 is occlusion. Then come, if wanted, the
// sum of the occluded directions and the sum of the occluders' colours, both weighted by occlusion.
type channels struct {
	direction, color int // the first of three, or 0
	count            int
}

func newChannels(o Options) channels {
	c := channels{count: 1}
	if o.BentNormal {
		c.direction, c.count = c.count, c.count+3
	}
	if o.Bounce {
		c.color, c.count = c.count, c.count+3
	}
	return c
}

// ring holds the channels of the most recent rows, so that memory does not grow with their number.
type ring struct {
	values                []float32
	width, rows, channels int
}

func newRing(width, rows, channels int) *ring {
	return &ring{memory.Make[float32](width * rows * channels), width, rows, channels}
}

func (r *ring) row(channel, y int) []float32 {
	return r.values[(y%r.rows*r.channels+channel)*r.width:][:r.width:r.width]
}

const (
	blockRows      = 16 // that a worker samples at once, so that their depth fetches share the cache
	blocksAtOnce   = 12 // for each worker, between two passes of the filter
	maxRowsAtOnce  = 512
	finishingBatch = 4
)

// estimate samples, filters and finishes a layer, a slab of rows at a time.
func (s *scene) estimate(ctx context.Context, receiver gbuffer.Layer, method estimator, result *Result) error {
	slab := min(blockRows*blocksAtOnce*s.workers, maxRowsAtOnce)
	raw := newRing(s.width, min(slab+2*filterReach, s.height), s.channels.count+method.features())
	filter := newDenoiser(s, receiver, raw)
	finished := 0
	for top := 0; top < s.height; top += slab {
		bottom := min(top+slab, s.height)
		err := s.eachBlock(ctx, top, bottom, blockRows, func(worker, y0, y1 int) {
			method.sample(worker, receiver, y0, y1, raw)
		})
		if err != nil {
			return err
		}
		start := time.Now()
		if err := s.eachRow(ctx, top, bottom, filter.across); err != nil {
			return err
		}
		ready := bottom
		if bottom < s.height {
			ready -= filterReach
		}
		err = s.eachRow(ctx, finished, ready, func(worker, y int) {
			filtered := filter.down(worker, y)
			s.finishRow(result, receiver, y, method.occlusion(worker, receiver, y, filtered), filtered)
		})
		if err != nil {
			return err
		}
		finished = ready
		if !s.NoDenoise {
			s.denoiseTime += time.Since(start)
		}
	}
	return nil
}

// eachBlock shares rows [top, bottom) among the workers, size rows at a time.
func (s *scene) eachBlock(ctx context.Context, top, bottom, size int, do func(worker, y0, y1 int)) error {
	return rows.Each(ctx, (bottom-top+size-1)/size, s.workers, func(worker, block int) {
		y0 := top + block*size
		do(worker, y0, min(y0+size, bottom))
	})
}

func (s *scene) eachRow(ctx context.Context, top, bottom int, do func(worker, y int)) error {
	return s.eachBlock(ctx, top, bottom, finishingBatch, func(worker, y0, y1 int) {
		for y := y0; y < y1; y++ {
			do(worker, y)
		}
	})
}
