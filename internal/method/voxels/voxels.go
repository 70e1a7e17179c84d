// Package voxels shades the pixels that lie on a voxel grid's faces from the cells round them.
package voxels

import (
	"context"
	"fmt"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/parallel"
	"github.com/ssao/ssao/ssao/voxel"
)

const (
	voxelBand = 16 // rows; a band's faces stay in its worker's cache
	// strayShare of the pixels among the cells may miss a face without a warning: the render may hold
	// other objects, and filtered depth.
	strayShare = 0.2
)

// Model is a grid and its place in the scene.
type Model struct {
	Grid     *voxel.Grid
	CellSize float64
	Origin   camera.Vec3
}

type method struct {
	*frame.Frame
	Model
	edgesOnly bool
}

// New returns the method that sets the edges, if they are wanted, and unless edgesOnly the mask.
func New(f *frame.Frame, model Model, edgesOnly bool) frame.Method {
	return &method{f, model, edgesOnly}
}

func (m *method) Shade(ctx context.Context, receiver gbuffer.Layer, out *frame.Output) error {
	mask, edges := out.Mask, out.Edges
	if m.edgesOnly {
		mask = nil
	}
	view, err := m.newGridView()
	if err != nil {
		return err
	}
	bands := (m.Height + voxelBand - 1) / voxelBand
	finders := make([]faceFinder, parallel.Workers(bands, m.Threads))
	err = parallel.Each(ctx, bands, m.Threads, func(worker, band int) {
		finder := &finders[worker]
		finder.gridView = view
		for y := band * voxelBand; y < min((band+1)*voxelBand, m.Height); y++ {
			span := m.Span(receiver, y, 0, m.Width)
			finder.startRow(y)
			finder.shadeRow(&voxelRow{span.Depth, rowOrNil(mask, y), rowOrNil(edges, y), span.Normal, float32(m.Strength)})
		}
	})
	var total pixelCounts
	for i := range finders {
		for kind, n := range finders[i].counts {
			total[kind] += n
		}
	}
	out.Warnings = append(out.Warnings, m.gridWarnings(total)...)
	return err
}

func rowOrNil(p *gbuffer.Plane, y int) []float32 {
	if p == nil {
		return nil
	}
	return p.Row(y)
}

// voxelRow is one row of the planes that the voxel method reads and writes. Mask or edges may be nil.
type voxelRow struct {
	depth, mask, edges []float32
	normal             [3][]float32
	strength           float32
}

func (f *faceFinder) shadeRow(row *voxelRow) {
	for x := range row.mask {
		row.mask[x] = 1
	}
	for x := 0; x < len(row.depth); x++ {
		if row.depth[x] <= 0 {
			continue
		}
		kind, u, v := f.find(float32(x), row.depth[x], row.normal[0][x], row.normal[1][x], row.normal[2][x])
		first := x
		if kind == onFace || kind == onGround {
			x = f.shadeFace(row, x, u, v)
		}
		f.counts[kind] += 1 + x - first
	}
}

// shadeFace shades pixel x, which is at (u, v) on the last face, and those after it that are plainly on
// the same face. It returns the last of them.
func (f *faceFinder) shadeFace(row *voxelRow, x int, u, v float32) int {
	face := f.last
	across, alongU, alongV := &f.row[face.axis], &f.row[(face.axis+1)%3], &f.row[(face.axis+2)%3]
	turn := &f.Turn[face.axis]
	for {
		if occlusion := face.Occlusion(u, v); occlusion > 0 && row.mask != nil {
			row.mask[x] = halvings(row.strength * occlusion)
		}
		if face.exposed && row.edges != nil {
			row.edges[x] = face.Edge(u, v)
		}
		next := x + 1
		if next == len(row.depth) || row.depth[next] <= 0 {
			return x
		}
		column, depth := float32(next), row.depth[next]
		facing := turn[0]*row.normal[0][next] + turn[1]*row.normal[1][next] + turn[2]*row.normal[2][next]
		depth, near := across.meet(face.plane, column, depth, f.step.At(depth))
		u, v = alongU.at(column, depth)-face.lowU, alongV.at(column, depth)-face.lowV
		if !(near && facing*facing > squarely*squarely && u >= 0 && u < 1 && v >= 0 && v < 1) {
			return x
		}
		x = next
	}
}

// halvings is 2^−x for x ≥ 0, to six digits, and exact where x is whole.
func halvings(x float32) float32 {
	if x > 100 {
		return 0
	}
	whole := int32(x + 0.5)
	t := (float32(whole) - x) * math.Ln2
	series := 1 + t*(1+t*(1.0/2+t*(1.0/6+t*(1.0/24+t*(1.0/120+t*(1.0/720))))))
	return series * math.Float32frombits(uint32(127-whole)<<23)
}

func (m *method) gridWarnings(counts pixelCounts) []string {
	among := counts[onFace] + counts[stray]
	var found string
	switch {
	case counts == pixelCounts{}:
		return nil
	case among == 0:
		found = "no pixel is on the model"
	case float64(counts[stray]) > strayShare*float64(among):
		found = fmt.Sprintf("%d%% of the pixels among its cells miss them", 100*counts[stray]/among)
	default:
		return nil
	}
	return []string{fmt.Sprintf("the depth pass does not lie on the voxel grid's faces (%s); check --voxel-size and --voxel-origin; %s",
		found, m.SpaceOfGeometry())}
}
