package ssao

import (
	"context"
	"fmt"
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/rows"
)

const (
	voxelBand = 16 // rows; a band's faces stay in its worker's cache
	// strayShare of the pixels among the cells may miss a face without a warning: the render may hold
	// other objects, and filtered depth.
	strayShare = 0.2
)

// shadeVoxels fills mask and edges, either of which may be nil, from the faces that receiver's pixels lie on.
func (s *scene) shadeVoxels(ctx context.Context, receiver gbuffer.Layer, mask, edges *gbuffer.Plane) (warnings []string, err error) {
	view, err := s.newGridView()
	if err != nil {
		return nil, err
	}
	bands := (s.height + voxelBand - 1) / voxelBand
	finders := make([]faceFinder, rows.Workers(bands, s.Threads))
	err = rows.Each(ctx, bands, s.Threads, func(worker, band int) {
		finder := &finders[worker]
		finder.gridView = view
		for y := band * voxelBand; y < min((band+1)*voxelBand, s.height); y++ {
			finder.shadeRow(receiver, y, rowOrNil(mask, y), rowOrNil(edges, y), float32(s.Strength))
		}
	})
	var total pixelCounts
	for i := range finders {
		for kind, n := range finders[i].counts {
			total[kind] += n
		}
	}
	return s.gridWarnings(total), err
}

func rowOrNil(p *gbuffer.Plane, y int) []float32 {
	if p == nil {
		return nil
	}
	return p.Row(y)
}

func (f *faceFinder) shadeRow(receiver gbuffer.Layer, y int, mask, edges []float32, strength float32) {
	nx, ny, nz := receiver.Normal[0].Row(y), receiver.Normal[1].Row(y), receiver.Normal[2].Row(y)
	f.startRow(y)
	for x, depth := range receiver.Depth.Row(y) {
		var occlusion, edge float32
		if depth > 0 {
			kind, u, v := f.find(float32(x), depth, nx[x], ny[x], nz[x])
			f.counts[kind]++
			if kind == onFace || kind == onGround {
				occlusion = f.last.Occlusion(u, v)
			}
			if kind == onFace && edges != nil {
				edge = f.last.Edge(u, v)
			}
		}
		if mask != nil {
			mask[x] = halvings(strength * occlusion)
		}
		if edges != nil {
			edges[x] = edge
		}
	}
}

// halvings is 2^−x for x ≥ 0, to six digits, and exact where x is whole.
func halvings(x float32) float32 {
	switch {
	case x <= 0:
		return 1
	case x > 100:
		return 0
	}
	whole := int32(x + 0.5)
	t := (float32(whole) - x) * math.Ln2
	series := 1 + t*(1+t*(1.0/2+t*(1.0/6+t*(1.0/24+t*(1.0/120+t*(1.0/720))))))
	return series * math.Float32frombits(uint32(127-whole)<<23)
}

func (s *scene) gridWarnings(counts pixelCounts) []string {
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
		found, s.spaceOfGeometry())}
}
