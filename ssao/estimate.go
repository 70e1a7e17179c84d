package ssao

import (
	"context"
	"image"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/rows"
)

// An estimator is a method that samples the depth pass. Its output is noisy, and is filtered.
type estimator interface {
	// features is the number of channels that it wants filtered beyond the scene's.
	features() int
	// tile is the size that a worker should sample at once.
	tile() image.Point
	// sample fills every channel of a tile.
	sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, raw *ring)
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
	// A slab of rows is sampled between two passes of the filter. Its channels fill at most slabValues.
	minSlabRows, maxSlabRows = 64, 512
	slabValues               = 2 << 20
	rowsAtOnce               = 4 // for a worker, in the passes that go by rows
)

// estimate samples, filters and finishes a layer, a slab of rows at a time.
func (s *scene) estimate(ctx context.Context, receiver gbuffer.Layer, method estimator, result *Result) error {
	channels := s.channels.count + method.features()
	slab := min(max(slabValues/(s.width*channels), minSlabRows, 2*s.workers), maxSlabRows)
	raw := newRing(s.width, min(slab+2*filterReach, s.height), channels)
	filter := newDenoiser(s, receiver, raw)
	finished := 0
	for top := 0; top < s.height; top += slab {
		bottom := min(top+slab, s.height)
		err := s.eachTile(ctx, image.Rect(0, top, s.width, bottom), method.tile(), func(worker int, tile image.Rectangle) {
			method.sample(worker, receiver, tile, raw)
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

// eachTile shares an area among the workers. Tiles go down before they go across, so that the depth
// round them stays in the cache however wide the image is.
func (s *scene) eachTile(ctx context.Context, area image.Rectangle, size image.Point, do func(worker int, tile image.Rectangle)) error {
	across, down := (area.Dx()+size.X-1)/size.X, (area.Dy()+size.Y-1)/size.Y
	return rows.Each(ctx, across*down, s.workers, func(worker, i int) {
		corner := area.Min.Add(image.Pt(i/down*size.X, i%down*size.Y))
		do(worker, image.Rectangle{corner, corner.Add(size)}.Intersect(area))
	})
}

func (s *scene) eachRow(ctx context.Context, top, bottom int, do func(worker, y int)) error {
	return s.eachTile(ctx, image.Rect(0, top, s.width, bottom), image.Pt(s.width, rowsAtOnce), func(worker int, tile image.Rectangle) {
		for y := tile.Min.Y; y < tile.Max.Y; y++ {
			do(worker, y)
		}
	})
}
