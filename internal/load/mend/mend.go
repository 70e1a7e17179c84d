// Package mend makes of real passes what the methods assume: that depth is an exact surface, and that
// normals are its normals. It measures four things, region by region, and leaves alone what is clean:
// scatter in the depth, normals that disagree with it, edge pixels that two surfaces share, and a backdrop.
package mend

import (
	"context"
	"image"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// Passes is one layer in view space. Mending may replace its planes.
type Passes struct {
	*surface.Slopes
	Normals [3][]float32
	// Geometric is the depth's own normals, if Normals disagree with them, and otherwise nil planes.
	Geometric [3][]float32
	// Shortfall is what [surface.Image.Orient] recorded, or nil.
	Shortfall []uint8
	// Deep says that this is a layer of a deep image, whose opacity is its coverage.
	Deep bool

	stored bool // Normals came from a file
}

// NewPasses takes unit normals, or nil planes.
func NewPasses(m *surface.Image, normals [3][]float32, shortfall []uint8) *Passes {
	return &Passes{Slopes: m.Slopes(), Normals: normals, Shortfall: shortfall, stored: normals[0] != nil}
}

// Findings is what was mended in a frame. Those of a shot's first frame guide the others.
type Findings struct {
	// Scattered says that depth was smoothed somewhere, and AllScattered that it was everywhere.
	Scattered, AllScattered bool
	// Shading says that stored normals were kept as shading normals, and Overruled that some were dropped.
	Shading, Overruled bool
	Filtering
	// Backdrop is the depth of what was taken for the sky, or 0.
	Backdrop float64
}

// Mend treats all but the backdrop, and rebuilds normals if there are none. It adds to found; first
// may be nil. The Softness is nil if the mask needs none.
func (p *Passes) Mend(ctx context.Context, first, found *Findings) (soft *Softness, err error) {
	soft = &Softness{w: p.W, h: p.H}
	scatter, err := p.measureScatter(ctx, first != nil && first.AllScattered)
	switch {
	case err != nil:
	case scatter != nil:
		found.Scattered, found.AllScattered = true, scatter.everywhere
		if !p.Deep {
			soft.blur = scatter.blur
		}
		if err = p.smooth(ctx, scatter); err == nil {
			soft.sprinkles, err = p.findSprinkles(ctx, soft.blur)
		}
	case !p.stored:
		err = p.RebuildNormals(ctx)
	}
	if err == nil && !p.Deep {
		found.Filtering, soft.edges, err = p.mendEdges(ctx, first, soft.blur)
	}
	if err == nil && p.stored {
		err = p.reconcile(ctx, found)
	}
	if soft.blur == [2]*field{} && soft.edges == nil {
		return nil, err
	}
	soft.depth = p.Depth
	return soft, err
}

// RebuildNormals makes Normals from depth as it stands.
func (p *Passes) RebuildNormals(ctx context.Context) error {
	p.Normals = p.newVectors()
	return p.Rebuild(ctx, p.Normals, [3][]float32{})
}

// Sparse reports whether most samples stand alone, in their row or their column, as a lidar's do.
func (p *Passes) Sparse() bool {
	const enough = 16
	var solid, lone int
	for i := range surface.Sample(len(p.Depth)) {
		if i < p.W || i+p.W >= len(p.Depth) || p.Depth[i] == 0 {
			continue
		}
		if solid++; p.Depth[i-1]+p.Depth[i+1] == 0 || p.Depth[i-p.W]+p.Depth[i+p.W] == 0 {
			lone++
		}
	}
	return lone >= enough && 2*lone > solid
}

// around is a pixel's neighbours. Those at k and 7 − k are opposite.
var around = [8]image.Point{{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}}

func (p *Passes) bounds() image.Rectangle { return image.Rect(0, 0, p.W, p.H) }

func (p *Passes) newVectors() (planes [3][]float32) {
	for axis := range planes {
		planes[axis] = memory.Make[float32](p.W * p.H)
	}
	return planes
}

func (p *Passes) normal(i int) geom.Vec32 { return geom.At(&p.Normals, i) }

func (p *Passes) setNormal(i int, n geom.Vec32) { set(&p.Normals, i, n) }

func set(planes *[3][]float32, i int, v geom.Vec32) {
	planes[0][i], planes[1][i], planes[2][i] = v.X, v.Y, v.Z
}

// short reports whether a filter had shortened pixel i's stored normal.
func (p *Passes) short(i int) bool {
	return p.Shortfall != nil && p.Shortfall[i] != 0 && p.Shortfall[i] != surface.Missing
}

// span is pixels [x0, x1) of row y.
func (p *Passes) span(y, x0, x1 int) kernel.Span {
	span := kernel.Span{Lens: p.Lens, Step: p.Step, X: int32(x0), Y: int32(y), Depth: p.Depth[y*p.W:][x0:x1]}
	for axis, plane := range p.Normals {
		span.Normal[axis] = plane[y*p.W:][x0:x1]
	}
	return span
}

// bandRows keeps the cost of handing out rows small.
const bandRows = 16

func bands(h int) int { return (h + bandRows - 1) / bandRows }

func eachRow(ctx context.Context, h, threads int, do func(worker, y int)) error {
	return parallel.Each(ctx, bands(h), threads, func(worker, band int) {
		for y := band * bandRows; y < min((band+1)*bandRows, h); y++ {
			do(worker, y)
		}
	})
}

func (p *Passes) eachRow(ctx context.Context, do func(y int)) error {
	return eachRow(ctx, p.H, p.Threads, func(_, y int) { do(y) })
}
