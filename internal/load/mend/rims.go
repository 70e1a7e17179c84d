package mend

import (
	"context"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/memory"
)

// A pixel filter averages depth across silhouettes. That leaves pixels that float between two
// surfaces, or between a surface and the background's value, and they would cast and catch a rim.

// widestRim is how many pixels across a filtered silhouette may be.
const widestRim = 3

// level reports whether the three pixels round an offset lie on one gentle slope.
func (p *Passes) level(l *surface.Line, offset int) bool {
	if l.Z == 0 {
		return false
	}
	behind, middle, ahead := p.Rise(l, offset-1), p.Rise(l, offset), p.Rise(l, offset+1)
	noise := 2 * p.Noise(l.Z)
	slope := geom.Abs(ahead-behind) / 2
	return slope <= noise+2*surface.SteepestSlope*l.Pixel && geom.Abs(behind-2*middle+ahead) <= noise+l.Pixel+slope/2
}

// ramp reports whether the pixels from a line's own to one side keep one slope, however steep, for
// longer than a filter's blur could.
func (p *Passes) ramp(l *surface.Line, side int) bool {
	const length = widestRim + 3
	slope, before := p.Rise(l, side*length)/length, float32(0)
	for n := 1; n <= length; n++ {
		rise := p.Rise(l, side*n)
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

// land moves each floating pixel onto the nearest of the surfaces beside it, or to the background,
// and gives it that surface's normal.
func (p *Passes) land(ctx context.Context) error {
	kinds := memory.Make[uint8](p.W * p.H)
	onSurface := func(l *surface.Line) bool {
		return p.level(l, 0) || p.level(l, -1) || p.level(l, 1) || p.ramp(l, -1) || p.ramp(l, 1)
	}
	err := p.eachRow(ctx, func(y int) {
		for x, z := range p.Depth[y*p.W:][:p.W] {
			if z == 0 {
				continue
			}
			kinds[y*p.W+x] = floating
			if across, down := p.Lines(x, y); onSurface(&across) && onSurface(&down) {
				kinds[y*p.W+x] = settled
			}
		}
	})
	if err != nil {
		return err
	}
	// Only floating pixels are written and only settled ones are read, so the order does not matter.
	return p.eachRow(ctx, func(y int) {
		for x, kind := range kinds[y*p.W:][:p.W] {
			if kind != floating {
				continue
			}
			i := y*p.W + x
			z, from := p.landing(kinds, x, y)
			p.Depth[i] = z
			if from != i {
				p.setNormal(i, p.normal(from))
				if p.Shortfall != nil {
					p.Shortfall[i] = surface.Missing
				}
			}
		}
	})
}

// landing returns a floating pixel's new depth, and the pixel whose surface it joins.
func (p *Passes) landing(kinds []uint8, x, y int) (z float32, from int) {
	i := y*p.W + x
	own := p.Depth[i]
	z, from = own, i
	besideBackground, best := false, float32(-1)
	for _, d := range [...][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		for n := 1; n <= widestRim; n++ {
			farX, farY := x+(n+1)*d[0], y+(n+1)*d[1]
			if farX < 0 || farX >= p.W || farY < 0 || farY >= p.H {
				break
			}
			far := farY*p.W + farX
			near := far - d[1]*p.W - d[0]
			if kinds[near] == floating {
				continue
			}
			besideBackground = besideBackground || kinds[near] == background
			if kinds[near] == settled && kinds[far] == settled {
				// Each pixel of distance counts against a surface, so that a curved one is followed from close by.
				continued, size := p.continued(p.Depth[far], p.Depth[near], n), p.DX*(own*p.Perspective+p.Orthographic)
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
func (p *Passes) continued(far, near float32, n int) float32 {
	const grazing = 100
	if geom.Abs(near-far) > grazing*max(p.DX, -p.DY)*(near*p.Perspective+p.Orthographic)+2*p.Step.At(near) {
		return 0
	}
	if p.Orthographic != 0 {
		return near + float32(n)*(near-far)
	}
	if closeness := 1 + float32(n)*(far-near)/far; closeness > 0.25 {
		return near / closeness
	}
	return 0
}
