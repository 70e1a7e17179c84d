package calibrate

import (
	"image"
	"iter"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/geom"
)

// screen measures a grid from the display window's centre, in half display widths, with y up. A
// unit is the same length along both axes, whatever the pixels' shape.
type screen struct {
	centerX, centerY float64
	pixelW, pixelH   float64
}

func (g Grid) screen() screen {
	if !(g.DisplayWidth > 0) {
		g.CenterX, g.CenterY, g.DisplayWidth = float64(g.W)/2, float64(g.H)/2, float64(max(g.W, 1))
	}
	if !(g.PixelAspect > 0) {
		g.PixelAspect = 1
	}
	return screen{g.CenterX, g.CenterY, 2 / g.DisplayWidth, 2 / g.DisplayWidth / g.PixelAspect}
}

func (s screen) fromImage(x, y float64) (u, v float64) {
	return (x - s.centerX) * s.pixelW, (s.centerY - y) * s.pixelH
}

func (s screen) toImage(u, v float64) (x, y float64) {
	return s.centerX + u/s.pixelW, s.centerY - v/s.pixelH
}

type pixel = image.Point

func (s screen) fromPixel(p pixel) (u, v float64) {
	return s.fromImage(float64(p.X)+0.5, float64(p.Y)+0.5)
}

// maxProbes bounds the search for foreground in a frame that is nearly empty.
const maxProbes = 1 << 17

// probes yields pixels so that any prefix is spread evenly: the R2 low-discrepancy sequence.
func (g Grid) probes() iter.Seq[pixel] {
	return func(yield func(pixel) bool) {
		// The reciprocals of the plastic number and its square, in 32-bit fixed point.
		const stepX, stepY = 3242174889, 2447445414
		var x, y uint32 = 1 << 31, 1 << 31
		for range min(g.W*g.H, maxProbes) {
			if !yield(image.Pt(int(uint64(x)*uint64(g.W)>>32), int(uint64(y)*uint64(g.H)>>32))) {
				return
			}
			x, y = x+stepX, y+stepY
		}
	}
}

// quantile returns the value that the given share of values lie below, or 0 if there are none. It
// reorders them.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1)+0.5)]
}

// thin returns at most about n items, evenly spaced.
func thin[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	kept := make([]T, n)
	for i := range kept {
		kept[i] = items[i*len(items)/n]
	}
	return kept
}

func square(x float64) float64 { return x * x }

func clamp(x, limit float64) float64 { return max(-limit, min(x, limit)) }

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

// isValue reports whether a pixel of a vector pass holds something other than background.
func isValue(a geom.Vec64) bool {
	squared := a.Dot(a)
	return squared > 0 && squared < 1e18
}
