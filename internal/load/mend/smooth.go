package mend

import (
	"bytes"
	"context"
	"image"
	"slices"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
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

// finePasses are enough where normals are stored and no scatter is gross.
const finePasses = 2

// tile is a part of the picture, with its planes from the corner of held on.
type tile struct {
	area, held image.Rectangle // without and with the margin
	planes     kernel.Planes
}

// smoother is one worker's scratch space.
type smoother struct {
	*Passes
	*scatter
	*tile
	spare            kernel.Planes
	trust, tolerance []float32
	// spoilt is how many pixels round the edge of held have been left out by the passes so far.
	spoilt int
}

func newTilePlane() []float32 { return make([]float32, stride*(tileHeight+2*margin)) }

func newTilePlanes() kernel.Planes {
	return kernel.Planes{Nearness: newTilePlane(), Right: newTilePlane(), Down: newTilePlane()}
}

// smooth rewrites depth and normals in place, a few tiles at a time. A tile waits to be stored until no other
// needs it for a margin.
func (p *Passes) smooth(ctx context.Context, s *scatter) error {
	if !p.stored {
		p.Normals = p.newVectors()
	}
	var tiles []tile
	for y := 0; y < p.H; y += tileHeight {
		for x := 0; x < p.W; x += tileWidth {
			if area := image.Rect(x, y, x+tileWidth, y+tileHeight).Intersect(p.bounds()); s.noise.most(area) > 0 {
				tiles = append(tiles, tile{area: area})
			}
		}
	}
	const tilesPerWorker = 4
	workers := make([]smoother, parallel.Workers(len(tiles), p.Threads))
	for i := range workers {
		workers[i] = smoother{Passes: p, scatter: s, spare: newTilePlanes(), trust: newTilePlane(), tolerance: newTilePlane()}
	}
	var free []kernel.Planes
	for stored, done := 0, 0; done < len(tiles); {
		batch := tiles[done:min(done+tilesPerWorker*len(workers), len(tiles))]
		for i := range min(len(batch), len(free)) {
			batch[i].planes, free = free[0], free[1:]
		}
		if err := parallel.Each(ctx, len(batch), p.Threads, func(worker, i int) { workers[worker].run(&batch[i]) }); err != nil {
			return err
		}
		done += len(batch)
		ready := tiles[stored:done]
		for len(ready) > 0 && done < len(tiles) && !ready[len(ready)-1].clearOf(tiles[done].area.Min) {
			ready = ready[:len(ready)-1]
		}
		if err := parallel.Each(ctx, len(ready), p.Threads, func(worker, i int) { workers[worker].store(&ready[i]) }); err != nil {
			return err
		}
		for _, t := range ready {
			free, stored = append(free, t.planes), stored+1
		}
	}
	return nil
}

// clearOf reports whether a tile touches none of those from a corner on, in reading order.
func (t *tile) clearOf(next image.Point) bool {
	return t.area.Max.Y < next.Y || t.area.Max.Y == next.Y && t.area.Max.X < next.X
}

func (t *smoother) run(of *tile) {
	if t.tile = of; t.planes.Nearness == nil {
		t.planes = newTilePlanes()
	}
	t.held, t.spoilt = t.area.Inset(-margin), slopesReach
	passes := smoothingPasses[:]
	if !t.stored {
		t.spoilt = 0
	} else if t.gross.most(t.held) == 0 {
		passes, t.spoilt = passes[:finePasses], margin-1-passes[0].spacing-passes[1].spacing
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
	for i, pass := range passes {
		if i == finePasses && t.stored {
			t.tolerate(t.gross)
		}
		t.smoothPlanes(pass.spacing, pass.tolerance)
	}
}

func (t *smoother) store(of *tile) {
	t.tile = of
	for y := t.area.Min.Y; y < t.area.Max.Y; y++ {
		k := kernel.FromPlanes{
			Span: t.span(y, t.area.Min.X, t.area.Max.X), Planes: from(t.planes, t.index(t.area.Min.X, y)), Tolerance: t.tolerance[:t.area.Dx()],
		}
		t.noise.row(k.Tolerance, t.area.Min.X, y)
		k.Run(cpu.Default)
	}
}

// wanted is the part of held that the passes still to come will read.
func (t *smoother) wanted() image.Rectangle { return t.held.Inset(t.spoilt) }

func (t *smoother) tolerate(noise *field) {
	inside := t.wanted().Intersect(t.bounds())
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		noise.row(t.tolerance[t.index(inside.Min.X, y):][:inside.Dx()], inside.Min.X, y)
	}
}

func (t *smoother) index(x, y int) int { return (y-t.held.Min.Y)*stride + x - t.held.Min.X }

func from(p kernel.Planes, start int) kernel.Planes {
	return kernel.Planes{Nearness: p.Nearness[start:], Right: p.Right[start:], Down: p.Down[start:]}
}

// gather fills nearness and tolerance. Beyond the picture, its outermost pixels are repeated.
func (t *smoother) gather() {
	wanted := t.wanted()
	inside := wanted.Intersect(t.bounds())
	left, right := inside.Min.X-t.held.Min.X, inside.Max.X-t.held.Min.X
	for y := wanted.Min.Y; y < wanted.Max.Y; y++ {
		source, at := min(max(y, 0), t.H-1), t.index(t.held.Min.X, y)
		row := t.planes.Nearness[at:][:stride]
		(&kernel.Nearness{Depth: t.Depth[source*t.W:][inside.Min.X:inside.Max.X], Out: row[left:]}).Run(cpu.Default)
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
	inside := t.wanted().Intersect(t.bounds())
	if max(t.blur[0].most(inside), t.blur[1].most(inside)) < sprinkled {
		return
	}
	median(medians, t.planes.Nearness, start, end, 1)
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

var wholeTrust = slices.Repeat([]float32{1}, stride)

func (t *smoother) slopesFromNormals() {
	inside := t.wanted().Intersect(t.bounds())
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		at := t.index(inside.Min.X, y)
		k := kernel.ToPlanes{Span: t.span(y, inside.Min.X, inside.Max.X), Planes: from(t.planes, at)}
		k.Run(cpu.Default)
		trust := t.trust[at:][:inside.Dx()]
		if t.Shortfall == nil || bytes.Count(t.Shortfall[y*t.W:][inside.Min.X:inside.Max.X], []byte{0}) == len(trust) {
			copy(trust, wholeTrust)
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
