package mend

import (
	"bytes"

	"github.com/ssao/ssao/internal/load/surface"
)

// Filtering says which passes a pixel filter has averaged across edges. It leaves normals short, unless
// they were brought back to unit length afterwards.
type Filtering struct{ Depth, ShortNormals, UnitNormals bool }

func (f Filtering) or(g Filtering) Filtering {
	return Filtering{f.Depth || g.Depth, f.ShortNormals || g.ShortNormals, f.UnitNormals || g.UnitNormals}
}

const enoughEdges = 12

// tally counts the edges that could show a filter, and those that do.
type tally struct{ seen, blurred int }

func (t *tally) add(blurred bool) {
	t.seen++
	if blurred {
		t.blurred++
	}
}

func (t tally) above(share float64) bool {
	return t.blurred >= enoughEdges && float64(t.blurred) > share*float64(t.seen)
}

// survey looks at the silhouettes along some lines.
type survey struct {
	*Passes
	depths, normals, shorts tally
}

// measureFiltering looks at the silhouettes that a few dozen rows and columns cross.
func (p *Passes) measureFiltering() Filtering {
	const pixelsToVisit = 48000
	lines := min(max(pixelsToVisit/(p.W+p.H), 8), 64)
	s := survey{Passes: p}
	for n := range min(lines, p.H) {
		across, _ := s.Lines(0, (2*n+1)*p.H/(2*min(lines, p.H)))
		s.walk(across)
	}
	for n := range min(lines, p.W) {
		_, down := s.Lines((2*n+1)*p.W/(2*min(lines, p.W)), 0)
		s.walk(down)
	}
	f := Filtering{Depth: s.depths.above(0.5), ShortNormals: s.shorts.above(0.2), UnitNormals: p.stored && s.normals.above(0.35)}
	if s.shorts.seen < 5*enoughEdges && p.Shortfall != nil {
		// With few silhouettes to go by, a crease's worth of short normals will do.
		whole, missing := bytes.Count(p.Shortfall, []byte{0}), bytes.Count(p.Shortfall, []byte{surface.Missing})
		f.ShortNormals = len(p.Shortfall)-whole-missing > (p.W+p.H)/4
	}
	return f
}

// walk follows a line from its start, and judges each gap between stretches of surface or background.
func (s *survey) walk(l surface.Line) {
	start, length := l.Index, l.After+1
	last := -widestRim - 2 // the last pixel of the stretch before
	for at := 1; at < length-1; at++ {
		l.Index, l.Before, l.After = start+at*l.Stride, at, length-1-at
		l.Z = s.Depth[l.Index]
		if empty := l.Z+s.Depth[l.Index-l.Stride]+s.Depth[l.Index+l.Stride] == 0; !empty && !s.level(&l, 0) {
			continue
		}
		if gap := at - last - 2; gap >= 0 && gap <= widestRim {
			s.judge(start+last*l.Stride, l.Index-l.Stride, &l)
		}
		last = at + 1
	}
}

// judge takes the indices of the pixels at which two stretches of at least three end.
func (s *survey) judge(last, first int, l *surface.Line) {
	a, b := min(s.Depth[last], s.Depth[first]), max(s.Depth[last], s.Depth[first])
	jump := 4*surface.SteepestSlope*l.Pixel*(b*s.Perspective+s.Orthographic) + 4*s.Step.At(b)
	if b == 0 || a > 0 && b-a <= jump {
		return
	}
	floating := false
	for between := last + l.Stride; between < first; between += l.Stride {
		floating = floating || floats(s.Depth[between], a, b)
	}
	s.depths.add(floating)
	s.shorts.add(s.short(last) || s.short(first) || s.short(last+l.Stride))
	if a > 0 && last+l.Stride == first {
		s.judgeNormal(last, -l.Stride)
		s.judgeNormal(first, l.Stride)
	}
}

// judgeNormal looks for a normal that turns at the very edge of a flat surface.
func (s *survey) judgeNormal(edge, inward int) {
	const flat, turned = 0.9999, 0.998
	if s.normal(edge+inward).Dot(s.normal(edge+2*inward)) > flat {
		s.normals.add(s.normal(edge).Dot(s.normal(edge+inward)) < turned && !s.short(edge))
	}
}

// floats reports whether depth z is far from both sides of a jump from a, which may be background, to b.
func floats(z, a, b float32) bool {
	if a == 0 {
		return z > 0 && (z < 0.9*b || z > 4*b)
	}
	return z > a+0.1*(b-a) && z < b-0.1*(b-a)
}
