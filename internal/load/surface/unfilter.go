package surface

import (
	"context"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/memory"
)

// A pixel filter averages depth across silhouettes. That leaves pixels that float between two
// surfaces, or between a surface and the background's value, and they would cast and catch a rim.

// widestRim is how many pixels across a filtered silhouette may be.
const widestRim = 3

// level reports whether the three pixels round an offset lie on one gentle slope.
func (s *slopes) level(l *line, offset int) bool {
	if l.z == 0 {
		return false
	}
	behind, middle, ahead := s.rise(l, offset-1), s.rise(l, offset), s.rise(l, offset+1)
	noise := 2 * s.noise(l.z)
	slope := geom.Abs(ahead-behind) / 2
	return slope <= noise+2*steepestSlope*l.pixel && geom.Abs(behind-2*middle+ahead) <= noise+l.pixel+slope/2
}

// ramp reports whether the pixels from a line's own to one side keep one slope, however steep, for
// longer than a filter's blur could.
func (s *slopes) ramp(l *line, side int) bool {
	const length = widestRim + 3
	slope, before := s.rise(l, side*length)/length, float32(0)
	for n := 1; n <= length; n++ {
		rise := s.rise(l, side*n)
		if !(geom.Abs(rise-before-slope) <= geom.Abs(slope)/2) {
			return false
		}
		before = rise
	}
	return true
}

// What land takes a pixel for.
const (
	background uint8 = iota
	settled
	floating
)

// Unfilter sharpens the edges of depth and of unit view-space normals.
func (m *Image) Unfilter(ctx context.Context, normal [3][]float32, f Filtering) error {
	if f.Depth {
		if err := m.land(ctx, normal); err != nil {
			return err
		}
	}
	if !f.Normals {
		return nil
	}
	s := m.slopes()
	return m.eachRow(ctx, func(_, y int) {
		for x, z := range m.row(m.Depth, y) {
			if i := y*m.W + x; z > 0 && s.betterThanFiltered(x, y) {
				normal[0][i], normal[1][i], normal[2][i] = s.normal(x, y)
			}
		}
	})
}

// land moves each floating pixel onto the nearest of the surfaces beside it, or to the background,
// and gives it that surface's normal.
func (m *Image) land(ctx context.Context, normal [3][]float32) error {
	s, kinds := m.slopes(), memory.Make[uint8](m.W*m.H)
	onSurface := func(l *line) bool {
		return s.level(l, 0) || s.level(l, -1) || s.level(l, 1) || s.ramp(l, -1) || s.ramp(l, 1)
	}
	err := m.eachRow(ctx, func(_, y int) {
		for x, z := range m.row(m.Depth, y) {
			if z == 0 {
				continue
			}
			kinds[y*m.W+x] = floating
			if across, down := s.lines(x, y); onSurface(&across) && onSurface(&down) {
				kinds[y*m.W+x] = settled
			}
		}
	})
	if err != nil {
		return err
	}
	// Only floating pixels are written and only settled ones are read, so the order does not matter.
	return m.eachRow(ctx, func(_, y int) {
		for x, kind := range kinds[y*m.W:][:m.W] {
			if kind != floating {
				continue
			}
			i := y*m.W + x
			z, from := s.landing(kinds, x, y)
			m.Depth[i] = z
			if from != i {
				normal[0][i], normal[1][i], normal[2][i] = normal[0][from], normal[1][from], normal[2][from]
			}
		}
	})
}

// landing returns a floating pixel's new depth, and the pixel whose surface it joins.
func (s *slopes) landing(kinds []uint8, x, y int) (z float32, from int) {
	i := y*s.W + x
	own := s.Depth[i]
	z, from = own, i
	besideBackground, best := false, float32(-1)
	for _, d := range [...][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		for n := 1; n <= widestRim; n++ {
			farX, farY := x+(n+1)*d[0], y+(n+1)*d[1]
			if farX < 0 || farX >= s.W || farY < 0 || farY >= s.H {
				break
			}
			far := farY*s.W + farX
			near := far - d[1]*s.W - d[0]
			if kinds[near] == floating {
				continue
			}
			besideBackground = besideBackground || kinds[near] == background
			if kinds[near] == settled && kinds[far] == settled {
				// Each pixel of distance counts against a surface, so that a curved one is followed from close by.
				continued, size := s.continued(s.Depth[far], s.Depth[near], n), s.DX*(own*s.Perspective+s.Orthographic)
				if cost := geom.Abs(continued-own) + float32(n)*size; continued > 0 && (best < 0 || cost < best) {
					z, from, best = continued, near, cost
				}
			}
			break
		}
	}
	if besideBackground && (from == i || own < z/2 || own > 4*z) {
		return 0, i
	}
	return z, from
}

// continued is the depth that a plane through two neighbouring pixels has n pixels further on, or 0 if
// they do not lie on one slope.
func (s *slopes) continued(far, near float32, n int) float32 {
	const grazing = 100
	if geom.Abs(near-far) > grazing*max(s.DX, -s.DY)*(near*s.Perspective+s.Orthographic)+2*s.Step.At(near) {
		return 0
	}
	if s.Orthographic != 0 {
		return near + float32(n)*(near-far)
	}
	if closeness := 1 + float32(n)*(far-near)/far; closeness > 0.25 {
		return near / closeness
	}
	return 0
}
