package temporal

import (
	"math"
	"slices"

	"github.com/ssao/ssao/internal/geom"
)

// testimony holds, for one frame's surfels, the verdict of each frame. Its own is nil.
type testimony [][]verdict

func hear(frames []neighbour, of int) testimony {
	t, targetFromOf := make(testimony, len(frames)), inverse(frames[of].fromTarget)
	for i, judge := range frames {
		if i != of {
			t[i] = judgeAll(judge.View, frames[of].View, judge.fromTarget.Mul(targetFromOf))
		}
	}
	return t
}

// absentFrom returns the frame's surfels that are not there in another, in the target's space: those that the
// other sees through, and those that it cannot see and a third frame sees through.
func (t testimony) absentFrom(other int, frame neighbour) []surfel {
	var absent []surfel
	m := motionOf(inverse(frame.fromTarget))
	for i, v := range t[other] {
		if s := &frame.surfels[i]; s.smooth && v != confirmed &&
			slices.ContainsFunc(t, func(third []verdict) bool { return third != nil && third[i] == seenThrough }) {
			absent = append(absent, surfel{point: m.point(s.point), area: s.area})
		}
	}
	return absent
}

// trustMap returns, for each of the target's cells, how far another frame's mask holds there, from 0 to 1. That
// falls as the things that are in only one of the two frames fill more of the cell's sky. Nil means 1 everywhere.
func trustMap(target *View, moved []surfel, radius float32) []float32 {
	const (
		most      = 256  // surfels; beyond that, one stands for several
		unseenFar = 1.5  // radii: a thing's far side, which has no surfels, shades too
		tolerated = 0.04 // of the sky, at a trust of 0
	)
	if len(moved) == 0 {
		return nil
	}
	shade, every := make([]float32, len(target.surfels)), (len(moved)+most-1)/most
	for i := 0; i < len(moved); i += every {
		target.addShade(shade, moved[i].point, moved[i].area*float32(every), unseenFar*radius)
	}
	// A cell may hold other surfaces than its surfel's, so it takes the worst of those around it.
	trust := make([]float32, len(shade))
	for i := range trust {
		x, y, worst := i%target.columns, i/target.columns, float32(0)
		for row := max(y-1, 0); row < min(y+2, target.rows); row++ {
			for _, v := range shade[row*target.columns:][max(x-1, 0):min(x+2, target.columns)] {
				if v > worst {
					worst = v
				}
			}
		}
		left := max(0, 1-worst/tolerated)
		trust[i] = left * left
	}
	return trust
}

// addShade adds the share of the sky that a small disc fills, to the cells within reach of it.
func (v *View) addShade(shade []float32, p geom.Vec32, area, reach float32) {
	left, right, top, bottom := 0, v.columns, 0, v.rows
	if -p.Z > reach || v.lens.Perspective == 0 {
		x0, y0, x1, y1 := float32(v.width), float32(v.height), float32(0), float32(0)
		for _, corner := range []geom.Vec32{{X: -1, Y: -1, Z: -1}, {X: -1, Y: -1, Z: 1}, {X: 1, Y: 1, Z: -1}, {X: 1, Y: 1, Z: 1}} {
			x, y := v.project(p.Add(corner.Scale(reach)))
			x0, y0, x1, y1 = min(x0, x), min(y0, y), max(x1, x), max(y1, y)
		}
		cell := func(pixel float32, cells int) int { return int(min(max(pixel/float32(v.cell), 0), float32(cells))) }
		left, top, right, bottom = cell(x0, right), cell(y0, bottom), cell(x1+float32(v.cell), right), cell(y1+float32(v.cell), bottom)
	}
	for y := top; y < bottom; y++ {
		for i := y*v.columns + left; i < y*v.columns+right; i++ {
			if to := p.Sub(v.surfels[i].point); to.Dot(to) < reach*reach && v.surfels[i].area > 0 {
				shade[i] += area / (math.Pi*to.Dot(to) + area)
			}
		}
	}
}

// trustRow enlarges a row of the map, and scales it.
func (v *View) trustRow(row, trust []float32, y int, scale float32) {
	if trust == nil {
		for x := range row {
			row[x] = scale
		}
		return
	}
	middle, perPixel := v.cell/2, 1/float32(v.cell)
	y = max(y-middle, 0)
	above, below := trust[min(y/v.cell, v.rows-1)*v.columns:], trust[min(y/v.cell+1, v.rows-1)*v.columns:]
	down := float32(y%v.cell) * perPixel
	at := func(column int) float32 {
		column = min(max(column, 0), v.columns-1)
		return scale * (above[column] + (below[column]-above[column])*down)
	}
	for column, start := -1, middle-v.cell; start < len(row); column, start = column+1, start+v.cell {
		value := at(column)
		slope := (at(column+1) - value) * perPixel
		for x := max(start, 0); x < min(start+v.cell, len(row)); x++ {
			row[x] = value + slope*float32(x-start)
		}
	}
}
