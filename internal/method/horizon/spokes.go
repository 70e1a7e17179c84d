package horizon

import (
	"math"

	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/sampling"
)

// spoke is a half slice and the samples along it.
type spoke struct {
	ex, ey, dither float32
	reach          float32 // a share of the radius
	steps          []kernel.HorizonStep
}

// ladder spaces the samples along a spoke. They are fixed in the image, whatever a pixel's depth, so
// that neighbouring pixels read neighbouring samples; each pixel uses those that suit its radius.
type ladder struct {
	// ratio is that of each step's length to the one before.
	ratio float64
	// Every other step is left out where the radius is this many times its length, and the rest where
	// it is that many.
	sparseFrom, endFrom float64
}

// spokes holds those of each row and column of the pattern.
type spokes [sampling.Tile][sampling.Tile][]spoke

func (h *horizon) newSpokes(samples int) *spokes {
	var all spokes
	n, l := max(1, (samples+StepsPerSpoke/2)/StepsPerSpoke), h.ladder
	c := h.G.Camera
	diagonal := math.Hypot(float64(h.Width), float64(h.Height))
	for row, columns := range sampling.Spokes(n, h.Seed) {
		for column, pattern := range columns {
			for i, p := range pattern {
				ey, ex := math.Sincos(p.Angle)
				perPixel := 1 / math.Hypot(ex*c.FX, ey*c.FY)
				var steps []kernel.HorizonStep
				// The jitter spans two steps, so that the sparse part is evenly covered too.
				for rung := -1; ; rung++ {
					pixels := math.Pow(l.ratio, float64(rung)+2*p.Jitter)
					if pixels > diagonal {
						break
					}
					length, limit := pixels*perPixel, l.endFrom
					if rung%2 != 0 {
						limit = l.sparseFrom
					}
					dx, dy := math.Round(length*ex*c.FX), math.Round(-length*ey*c.FY)
					if pixels > latticeFrom {
						dx = onLattice(length*ex*c.FX, column, row+int(dy))
					}
					du, dv := dx/c.FX, -dy/c.FY
					step := kernel.HorizonStep{
						DX: int(dx), DY: int(dy), DU: float32(du), DV: float32(dv), Along: float32(du*ex + dv*ey),
					}
					// No radius counts as larger than the image, or a vast one would leave out every step.
					if pixels*limit < diagonal {
						step.MinScale = float32(h.Radius / length / limit)
					}
					steps = appendStep(steps, step)
				}
				h.fields[0].Place(steps, column)
				reach := h.ShareOfRadius((row*sampling.Tile+column)*n + i)
				all[row][column] = append(all[row][column], spoke{float32(ex), float32(ey), float32(p.Dither), float32(reach), steps})
			}
		}
	}
	return &all
}

// appendStep keeps the steps moving outward: short ones round to the same pixel.
func appendStep(steps []kernel.HorizonStep, step kernel.HorizonStep) []kernel.HorizonStep {
	if n := len(steps); n > 0 && step.Along <= steps[n-1].Along {
		steps[n-1].MinScale = min(steps[n-1].MinScale, step.MinScale)
		return steps
	}
	if step.Along <= 0 {
		return steps
	}
	return append(steps, step)
}

// Samples further than this many pixels are moved sideways, by two at most, onto a quarter of the pixels. The
// march waits mostly on memory, and then reads a quarter as much.
const latticeFrom = 12

// onLattice rounds a move from a column of the pattern so that it ends on the lattice in a row. Each row has
// another phase, so upright and level slivers are met as often as before.
func onLattice(dx float64, column, row int) float64 {
	phase := [kernel.Phases]int{0, 2, 1, 3}[row&(kernel.Phases-1)]
	return math.Round((dx-float64(phase-column))/kernel.Phases)*kernel.Phases + float64(phase-column)
}
