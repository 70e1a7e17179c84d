package mend

import (
	"context"
	"image"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// Scattered depth is smoothed a tile at a time, so that every pass over it finds it in the cache. A tile's
// margin is as wide as all the passes reach together.
const (
	tileWidth, tileHeight = 384, 136
	slopesReach           = 5
	margin                = 14 + slopesReach
	stride                = tileWidth + 2*margin
)

// smoothingPasses are an à-trous filter (Dammertz and others, 2010). Tolerance is in units of the measured noise,
// and falls as the noise does. Half as much leaves open surfaces grey; twice as much loses fine occluders.
var smoothingPasses = [...]struct {
	spacing   int
	tolerance float32
}{{1, 2}, {3, 1.5}, {7, .7}, {2, 1}}

// smoother is one worker's tile.
type smoother struct {
	*Passes
	*scatter
	held             image.Rectangle // the tile with its margin
	planes, spare    kernel.Planes
	trust, tolerance []float32
	// spoilt is how many pixels round the edge of held have been left out by the passes so far.
	spoilt int
}

// smooth replaces depth and normals by new planes.
func (p *Passes) smooth(ctx context.Context, s *scatter) error {
	out := NewPasses(new(*p.Image), [3][]float32{}, nil)
	out.Depth = memory.Make[float32](p.W * p.H)
	out.Normals = p.newVectors()
	across, down := (p.W+tileWidth-1)/tileWidth, (p.H+tileHeight-1)/tileHeight
	workers := make([]*smoother, parallel.Workers(across*down, p.Threads))
	err := parallel.Each(ctx, across*down, p.Threads, func(worker, i int) {
		corner := image.Pt(i%across*tileWidth, i/across*tileHeight)
		area := image.Rectangle{corner, corner.Add(image.Pt(tileWidth, tileHeight))}.Intersect(p.bounds())
		p.copyTo(out, area)
		if s.noise.most(area) > 0 {
			if workers[worker] == nil {
				workers[worker] = newSmoother(p, s)
			}
			workers[worker].run(area, out)
		}
	})
	p.Depth, p.Normals = out.Depth, out.Normals
	return err
}

func (p *Passes) copyTo(out *Passes, area image.Rectangle) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		start, end := y*p.W+area.Min.X, y*p.W+area.Max.X
		copy(out.Depth[start:end], p.Depth[start:])
		for axis, plane := range p.Normals {
			if plane != nil {
				copy(out.Normals[axis][start:end], plane[start:])
			}
		}
	}
}

func newSmoother(p *Passes, s *scatter) *smoother {
	plane := func() []float32 { return make([]float32, stride*(tileHeight+2*margin)) }
	planes := func() kernel.Planes { return kernel.Planes{Nearness: plane(), Right: plane(), Down: plane()} }
	return &smoother{Passes: p, scatter: s, planes: planes(), spare: planes(), trust: plane(), tolerance: plane()}
}

func (t *smoother) run(area image.Rectangle, out *Passes) {
	t.held, t.spoilt = area.Inset(-margin), 0
	if t.stored {
		t.spoilt = slopesReach
	}
	t.gather()
	if !t.Deep {
		t.dropStrays()
	}
	if t.stored {
		t.slopesFromNormals()
	} else {
		t.slopesFromDepth()
	}
	t.clearOutside()
	for _, pass := range smoothingPasses {
		t.smoothPlanes(pass.spacing, pass.tolerance)
	}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		at := t.index(area.Min.X, y)
		k := kernel.FromPlanes{Span: out.span(y, area.Min.X, area.Max.X), Planes: from(t.planes, at), Tolerance: t.tolerance[at:]}
		k.Run(cpu.Default)
	}
}

func (t *smoother) index(x, y int) int { return (y-t.held.Min.Y)*stride + x - t.held.Min.X }

func from(p kernel.Planes, start int) kernel.Planes {
	return kernel.Planes{Nearness: p.Nearness[start:], Right: p.Right[start:], Down: p.Down[start:]}
}

// gather fills nearness and tolerance. Beyond the picture, its outermost pixels are repeated.
func (t *smoother) gather() {
	inside := t.held.Intersect(t.bounds())
	left, right := inside.Min.X-t.held.Min.X, inside.Max.X-t.held.Min.X
	for y := t.held.Min.Y; y < t.held.Max.Y; y++ {
		source, at := min(max(y, 0), t.H-1), t.index(t.held.Min.X, y)
		row := t.planes.Nearness[at:][:stride]
		for x, z := range t.Depth[source*t.W:][inside.Min.X:inside.Max.X] {
			row[left+x] = nearness(z)
		}
		fill(row[:left], row[left])
		fill(row[right:], row[right-1])
		t.noise.row(t.tolerance[at:][left:right], inside.Min.X, source)
	}
}

func fill(values []float32, v float32) {
	for i := range values {
		values[i] = v
	}
}

// clearOutside makes background of what lies beyond the picture.
func (t *smoother) clearOutside() {
	inside := t.held.Intersect(t.bounds())
	for y := t.held.Min.Y; y < t.held.Max.Y; y++ {
		row := t.planes.Nearness[t.index(t.held.Min.X, y):][:stride]
		if y < 0 || y >= t.H {
			clear(row)
		}
		clear(row[:inside.Min.X-t.held.Min.X])
		clear(row[inside.Max.X-t.held.Min.X:])
	}
}

// sound returns the range that a pass of some reach can fill. Rows run on into each other, which harms only the margin.
func (t *smoother) sound(reach int) (start, end int) {
	t.spoilt += reach
	return t.spoilt * (stride + 1), t.held.Dy()*stride - t.spoilt*(stride+1)
}

func median(out, in []float32, start, end, spacing int) {
	k := kernel.Median{Out: out[start:end]}
	for tap := range k.Values {
		k.Values[tap] = in[start+((tap/3-1)*stride+tap%3-1)*spacing:]
	}
	k.Run(cpu.Default)
}

// dropStrays acts where blur has sprinkled surfaces over each other: a pixel that is not on the surface of
// the median round it is moved there.
func (t *smoother) dropStrays() {
	const sprinkled, otherSurface = 1, 1.5 // a variance in pixels squared, and a multiple of the noise
	medians := t.spare.Right
	start, end := t.sound(1)
	median(medians, t.planes.Nearness, start, end, 1)
	inside := t.held.Inset(t.spoilt).Intersect(t.bounds())
	variance := t.spare.Nearness[:inside.Dx()]
	for _, blur := range t.blur {
		if blur.most(inside) < sprinkled {
			continue
		}
		for y := inside.Min.Y; y < inside.Max.Y; y++ {
			blur.row(variance, inside.Min.X, y)
			at := t.index(inside.Min.X, y)
			k := kernel.DropStrays{
				Nearness: t.planes.Nearness[at:][:len(variance)], Median: medians[at:],
				Variance: variance, MinVariance: sprinkled, Tolerance: t.tolerance[at:], Gain: otherSurface,
			}
			k.Run(cpu.Default)
		}
	}
}

// trustOf says how far a stored normal with each shortfall is its pixel's own. At half length it is all mixture.
var trustOf = func() (trust [256]float32) {
	for shortfall := range trust {
		trust[shortfall] = 1 - ramp(float32(shortfall)/255, 0, .5)
	}
	return trust
}()

func (t *smoother) slopesFromNormals() {
	inside := t.held.Intersect(t.bounds())
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		at := t.index(inside.Min.X, y)
		k := kernel.ToPlanes{Span: t.span(y, inside.Min.X, inside.Max.X), Planes: from(t.planes, at)}
		k.Run(cpu.Default)
		trust := t.trust[at:][:inside.Dx()]
		if t.Shortfall == nil {
			fill(trust, 1)
			continue
		}
		for x, shortfall := range t.Shortfall[y*t.W:][inside.Min.X:inside.Max.X] {
			trust[x] = trustOf[shortfall]
		}
	}
}

// slopesFromDepth levels steps out, and takes central differences. Their median drops those that span a silhouette.
func (t *smoother) slopesFromDepth() {
	fill(t.trust, 0)
	clear(t.planes.Right)
	clear(t.planes.Down)
	for range 2 {
		t.smoothPlanes(1, 3)
	}
	start, end := t.sound(1)
	q := t.planes.Nearness
	for _, k := range []kernel.Combine{
		{A: q[start+1:], B: q[start-1:], Out: t.spare.Right[start:end]},
		{A: q[start+stride:], B: q[start-stride:], Out: t.spare.Down[start:end]},
	} {
		k.GainA, k.GainB = .5, -.5
		k.Run(cpu.Default)
	}
	start, end = t.sound(2)
	median(t.planes.Right, t.spare.Right, start, end, 2)
	median(t.planes.Down, t.spare.Down, start, end, 2)
}

func (t *smoother) smoothPlanes(spacing int, gain float32) {
	start, end := t.sound(spacing)
	k := kernel.SmoothPlanes{
		Planes: from(t.planes, start), Trust: t.trust[start:], Tolerance: t.tolerance[start:], Gain: gain, Out: from(t.spare, start),
	}
	k.Nearness = k.Nearness[:end-start]
	for tap, d := range around {
		at := start + (d.Y*stride+d.X)*spacing
		k.Taps[tap] = kernel.PlaneTap{Planes: from(t.planes, at), Trust: t.trust[at:], DX: float32(d.X * spacing), DY: float32(d.Y * spacing)}
	}
	k.Run(cpu.Default)
	t.planes, t.spare = t.spare, t.planes
}
