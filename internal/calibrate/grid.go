package calibrate

import (
	"iter"
	"math"
	"slices"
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

type pixel struct{ x, y int }

func (s screen) fromPixel(p pixel) (u, v float64) {
	return s.fromImage(float64(p.x)+0.5, float64(p.y)+0.5)
}

// maxProbes bounds the search for foreground in a frame that is nearly empty.
const maxProbes = 1 << 17

// probes yields distinct pixels, so that any prefix is spread evenly: it walks the plane in strides
// that are coprime with its size and close to the R2 low-discrepancy sequence.
func (g Grid) probes() iter.Seq[pixel] {
	return func(yield func(pixel) bool) {
		size := g.W * g.H
		if size <= 0 {
			return
		}
		const plastic = 1.324717957244746
		stride := int(float64(g.H)/(plastic*plastic))*g.W + int(float64(g.W)/plastic)
		for gcd(stride, size) != 1 {
			stride++
		}
		dx, dy := stride%g.W, stride/g.W
		p := pixel{g.W / 2, g.H / 2}
		for range min(size, maxProbes) {
			if !yield(p) {
				return
			}
			if p.x += dx; p.x >= g.W {
				p.x -= g.W
				p.y++
			}
			for p.y += dy; p.y >= g.H; {
				p.y -= g.H
			}
		}
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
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
