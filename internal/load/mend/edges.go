package mend

import (
	"bytes"
	"context"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/parallel"
)

// edge is a pixel that a filter shared between surfaces, of which its depth shows one.
type edge struct {
	index int32
	// shares is what each pixel around gives to its mask, in 255ths. The rest is its own.
	shares [len(around)]uint8
}

// edgeBend is the change of slope from one pixel to the next that makes an edge.
const edgeBend = .25

// mendEdges makes the edges of filtered passes sharp again, and returns what the filter had mixed, for each
// band of rows. A shot keeps its first frame's filter, which a frame with few edges might not show.
func (p *Passes) mendEdges(ctx context.Context, first *Findings, blur [2]*field) (Filtering, [][]edge, error) {
	f := p.measureFiltering()
	if first != nil {
		f.Depth = false // sharpening it loses thin things, so it must not come and go
		f = f.or(first.Filtering)
	}
	if f == (Filtering{}) {
		return f, nil, p.rebuildShort(ctx)
	}
	if f.Depth {
		if err := p.land(ctx); err != nil {
			return f, nil, err
		}
	}
	edges, filtered := make([][]edge, bands(p.H)), make([][]geom.Vec32, bands(p.H))
	err := parallel.Each(ctx, len(edges), p.Threads, func(_, band int) {
		p.eachEdge(band, blur, func(x, y int) {
			i := y*p.W + x
			edges[band], filtered[band] = append(edges[band], edge{index: int32(i)}), append(filtered[band], p.filteredNormal(i))
			if (f.UnitNormals || p.short(i)) && p.BetterThanFiltered(x, y) {
				p.setNormal(i, geom.V(p.Normal(x, y)))
			}
		})
	})
	if err != nil {
		return f, nil, err
	}
	return f, edges, parallel.Each(ctx, len(edges), p.Threads, func(_, band int) {
		for n := range edges[band] {
			p.share(&edges[band][n], filtered[band][n])
		}
	})
}

// rebuildShort mends the few normals that even the narrowest filter leaves mixed.
func (p *Passes) rebuildShort(ctx context.Context) error {
	if p.Shortfall == nil {
		return nil
	}
	return p.eachRow(ctx, func(y int) {
		row := p.Shortfall[y*p.W:][:p.W]
		for x, left := 0, p.W-bytes.Count(row, []byte{0}); left > 0; x++ {
			if row[x] == 0 {
				continue
			}
			if left--; p.short(y*p.W+x) && p.BetterThanFiltered(x, y) {
				p.setNormal(y*p.W+x, geom.V(p.Normal(x, y)))
			}
		}
	})
}

// eachEdge calls do for a band's pixels at silhouettes and creases, but for those that blur will soften anyway.
func (p *Passes) eachEdge(band int, blur [2]*field, do func(x, y int)) {
	const softEnough = 1 // a variance in pixels squared, which is more than a pixel filter's
	p.eachRoughRow(band, edgeBend, blur, func(y int, rough, variance []float32) {
		for x, r := range rough {
			if (r != 0 || p.short(y*p.W+x+1)) && variance[x] < softEnough {
				do(x+1, y)
			}
		}
	})
}

// eachRoughRow tells, for a band's pixels but the picture's outermost, whether their slope changes by more than
// bend, and the variance of their blur across and down together.
func (p *Passes) eachRoughRow(band int, bend float32, blur [2]*field, do func(y int, rough, variance []float32)) {
	n := p.W - 2
	if n < 1 {
		return
	}
	row := func() []float32 { return make([]float32, n) }
	k := kernel.SmoothNormals{
		Span:  kernel.Span{Lens: p.Lens, Step: p.Step, X: 1, Normal: [3][]float32{row(), row(), row()}},
		Reach: 1, Ratio: 1, Bend: bend, Rough: row(),
	}
	variance := kernel.Combine{A: row(), B: row(), GainA: 1, GainB: 1, Out: row()}
	for y := max(band*bandRows, 1); y < min((band+1)*bandRows, p.H-1); y++ {
		start := y*p.W + 1
		for side, stride := range [...]int{-1, 1, -p.W, p.W} {
			k.Far[side] = p.Depth[start+stride:]
		}
		k.Y, k.Depth, k.Near = int32(y), p.Depth[start:][:n], k.Far
		k.Run(cpu.Default)
		for axis, out := range [...][]float32{variance.A, variance.B} {
			if blur[axis] != nil {
				blur[axis].row(out, 1, y)
				variance.Run(cpu.Default)
			}
		}
		do(y, k.Rough, variance.Out)
	}
}

// filteredNormal is pixel i's normal at its stored length, or zero if none was stored.
func (p *Passes) filteredNormal(i int) geom.Vec32 {
	if p.Shortfall == nil || p.Shortfall[i] == surface.Missing {
		return geom.Vec32{}
	}
	return p.normal(i).Scale(1 - float32(p.Shortfall[i])/255)
}

// pixelFilter is what a pixel takes from those around it, and last from itself, when nothing is known of where
// an edge crosses it. It is (.18, .64, .18) both ways, which came nearest to Cycles' default filter.
var pixelFilter = [len(around) + 1]float32{.0324, .1152, .0324, .1152, .1152, .0324, .1152, .0324, .4096}

// share weighs the pixels round an edge so that their sharp normals add up to its filtered one, as nearly as
// the least change to pixelFilter along one direction can. That is exact where two surfaces meet.
func (p *Passes) share(e *edge, filtered geom.Vec32) {
	const (
		own = len(around)
		// Sides whose normals differ by less than about the root of this tell little.
		ridge = .02
	)
	i, weights := int(e.index), pixelFilter
	var normals [own + 1]geom.Vec32 // zero on the background, as renderers filter it
	normals[own] = p.normal(i)
	likest := float32(0)
	for k, d := range around {
		if j := i + d.Y*p.W + d.X; p.Depth[j] > 0 {
			normals[k] = p.normal(j)
			likest = max(likest, normals[k].Dot(normals[own]))
		}
	}
	if filtered != (geom.Vec32{}) {
		var mean geom.Vec32
		for k, n := range normals {
			mean = mean.Add(n.Scale(weights[k]))
		}
		miss := filtered.Sub(mean)
		var along [own + 1]float32
		spread := ridge*miss.Dot(miss) + 1e-12
		for k, n := range normals {
			along[k] = n.Sub(mean).Dot(miss)
			spread += weights[k] * along[k] * along[k]
		}
		gain := miss.Dot(miss) / spread
		for k := range weights {
			weights[k] *= max(1+gain*along[k], 0)
		}
	}
	// The mask of a pixel that is like none around it had no neighbours to be filtered with, and is mostly noise.
	weights[own] *= ramp(likest, .85, .97)
	total := sum(weights[:])
	for k := range e.shares {
		e.shares[k] = uint8(255 * weights[k] / (total + 1e-6))
	}
}
