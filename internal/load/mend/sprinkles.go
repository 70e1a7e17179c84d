package mend

import (
	"context"
	"image"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/parallel"
)

// Where blur has sprinkled surfaces over each other, smoothing leaves a band of pixels that lie on none of them,
// and would shade each other. They take the mask of the sound pixels round them.

const (
	sprinkleBend       = 2 // the change of slope from one pixel to the next that marks such a pixel
	sprinkledFrom      = 2 // the blur's variance, in pixels squared, across and down together
	sprinkleDeviations = 3 // how far a sound pixel is looked for
)

// findSprinkles returns how many pixels away each pixel may look for sound ones: 0 if it is sound itself. It
// returns nil if the blur is too narrow to leave any.
func (p *Passes) findSprinkles(ctx context.Context, blur [2]*field) ([]uint8, error) {
	if blur[0].most(p.bounds())+blur[1].most(p.bounds()) < sprinkledFrom || p.W < 3 {
		return nil, nil
	}
	reach := make([]uint8, p.W*p.H)
	return reach, parallel.Each(ctx, bands(p.H), p.Threads, func(_, band int) {
		if area := image.Rect(0, band*bandRows, p.W, (band+1)*bandRows); blur[0].most(area)+blur[1].most(area) <= sprinkledFrom {
			return
		}
		p.eachRoughRow(band, sprinkleBend, blur, func(y int, rough, variance []float32) {
			for x, r := range rough {
				if r != 0 && variance[x] > sprinkledFrom && p.Depth[y*p.W+x+1] > 0 {
					reach[y*p.W+x+1] = uint8(min(sprinkleDeviations*geom.Sqrt(variance[x]-sprinkledFrom)+1, 255))
				}
			}
		})
	})
}

func (s *Softness) fillSprinkles(ctx context.Context, plane, depth []float32, threads int) error {
	return eachRow(ctx, s.h, threads, func(_, y int) {
		for x, reach := range s.sprinkles[y*s.w:][:s.w] {
			if reach == 0 || depth[y*s.w+x] == 0 {
				continue
			}
			var sum, weights float32
			for _, d := range [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
				// The picture's outermost pixels count as sound, and so end every walk.
				for far, i := 1, y*s.w+x; far <= int(reach); far++ {
					if i += d.Y*s.w + d.X; s.sprinkles[i] == 0 {
						sum, weights = sum+plane[i]/float32(far), weights+1/float32(far)
						break
					}
				}
			}
			if weights > 0 {
				plane[y*s.w+x] = sum / weights
			}
		}
	})
}
