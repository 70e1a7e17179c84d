package mend

import (
	"image"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
)

// grid cuts a picture into the square cells by which it is measured. What is known of them is kept in
// slices of one value for each, top row first.
type grid struct {
	w, h          int // in pixels
	size          int
	columns, rows int
}

// newGrid makes no more cells for a large picture than for a middling one, so measuring costs no more either.
func newGrid(w, h int) grid {
	const smallest, most = 16, 2000
	size := max(smallest, int(math.Sqrt(float64(w*h)/most)))
	return grid{w, h, size, (w + size - 1) / size, (h + size - 1) / size}
}

func (g grid) cells() []float32 { return make([]float32, g.columns*g.rows) }

// probes calls do for a lattice of pixels in a row of cells, that keep a margin from the picture's border.
// The lattice is sheared, so that it does not fall in step with repeated pixels or with upright edges.
func (g grid) probes(row, across, down, margin int, do func(cell, x, y int)) {
	for j := range down {
		y := row*g.size + (2*j+1)*g.size/(2*down) + j%2
		if y < margin || y >= g.h-margin {
			continue
		}
		for i := range across * g.columns {
			if x := i*g.size/across + (i+j)%2; x >= margin && x < g.w-margin {
				do(row*g.columns+i/across, x, y)
			}
		}
	}
}

// around folds each cell's 3 × 3 neighbourhood into one value, across and then down.
func (g grid) around(cells []float32, fold func(into, other []float32)) []float32 {
	across := slices.Clone(cells)
	for start := 0; start < len(cells); start += g.columns {
		row, into := cells[start:][:g.columns], across[start:][:g.columns]
		fold(into[1:], row)
		fold(into[:g.columns-1], row[1:])
	}
	out := slices.Clone(across)
	fold(out[g.columns:], across)
	fold(out[:len(out)-g.columns], across[g.columns:])
	return out
}

func (g grid) pooled(cells []float32) []float32 {
	return g.around(cells, func(into, other []float32) {
		for i := range into {
			into[i] += other[i]
		}
	})
}

func (g grid) widened(cells []float32) []float32 {
	return g.around(cells, func(into, other []float32) {
		for i := range into {
			into[i] = max(into[i], other[i])
		}
	})
}

// ramp is 0 up to low and 1 from high. Every treatment sets in along one, so that a measure that drifts
// over a shot switches nothing on or off.
func ramp(v, low, high float32) float32 { return min(max((v-low)/(high-low), 0), 1) }

func sum(values []float32) (total float32) {
	for _, v := range values {
		total += v
	}
	return total
}

func positive(v float32) bool { return v > 0 }

// field is a value for every pixel, interpolated between the centres of the cells.
type field struct {
	grid
	cells []float32
	lines []float32 // for each row of cells, a value for each column of pixels
}

// newField returns nil if no cell is above 0.
func (g grid) newField(cells []float32) *field {
	if !slices.ContainsFunc(cells, positive) {
		return nil
	}
	f := &field{g, cells, make([]float32, g.rows*g.w)}
	for x := range g.w {
		left, right, t := g.between(x, g.columns)
		for row := range g.rows {
			f.lines[row*g.w+x] = (1-t)*cells[row*g.columns+left] + t*cells[row*g.columns+right]
		}
	}
	return f
}

// between returns the two of n cells whose centres enclose a pixel's coordinate, and the second's share.
func (g grid) between(at, n int) (first, second int, t float32) {
	position := min(max((float32(at)+.5)/float32(g.size)-.5, 0), float32(n-1))
	first = int(position)
	return first, min(first+1, n-1), position - float32(first)
}

// row fills out with the values from pixel (x, y) rightward.
func (f *field) row(out []float32, x, y int) {
	above, below, t := f.between(y, f.rows)
	k := kernel.Combine{A: f.lines[above*f.w+x:], B: f.lines[below*f.w+x:], GainA: 1 - t, GainB: t, Out: out}
	k.Run(cpu.Default)
}

// most is no less than any value in an area. A nil field is 0.
func (f *field) most(area image.Rectangle) (most float32) {
	if f == nil {
		return 0
	}
	left, _, _ := f.between(area.Min.X, f.columns)
	top, _, _ := f.between(area.Min.Y, f.rows)
	_, right, _ := f.between(area.Max.X-1, f.columns)
	_, bottom, _ := f.between(area.Max.Y-1, f.rows)
	for row := top; row <= bottom; row++ {
		most = max(most, slices.Max(f.cells[row*f.columns:][left:right+1]))
	}
	return most
}
