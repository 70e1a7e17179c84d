package mend

import (
	"context"
	"slices"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/parallel"
)

// Cosines between a stored normal and the depth's own.
const (
	// Past 10° a surface visibly shades itself. A fine mesh's smooth shading stays within that.
	tilted = .985
	// Past 55° no bump map or smooth shading goes over a whole area.
	alien = .57
	// A stored normal is that of a flat pane if it turns by less than a fifth of a degree in four pixels.
	paneCosine = .999994
)

// leeway is the cosine above which normals agree, and the share of the probes round a cell that may not.
type leeway struct{ cosine, share float32 }

// On finely modelled objects, up to a seventh of the probes are off. Smoothed depth's own normals are rougher:
// a third may be off by 20°.
var exactLeeway, smoothedLeeway = leeway{tilted, .25}, leeway{.94, .4}

// reconcile deals with stored normals that are not the depth's. Shading normals are kept, beside the
// depth's own. Those of another surface, such as glass that the depth pass saw through, are dropped.
func (p *Passes) reconcile(ctx context.Context, found *Findings) error {
	limit := exactLeeway
	if found.Scattered {
		limit = smoothedLeeway
	}
	shading, foreign, err := p.measureDisagreement(ctx, limit)
	if err == nil && foreign != nil {
		found.Overruled = true
		if err = p.overrule(ctx, foreign); err == nil {
			shading, _, err = p.measureDisagreement(ctx, limit)
		}
	}
	if err != nil || shading == 0 {
		return err
	}
	found.Shading, p.Geometric = true, p.newVectors()
	if err := p.Rebuild(ctx, p.Geometric, p.Normals); err != nil || shading == 1 {
		return err
	}
	return p.eachRow(ctx, func(y int) {
		for i := y * p.W; i < (y+1)*p.W; i++ {
			set(&p.Geometric, i, turned(p.normal(i), geom.At(&p.Geometric, i), shading))
		}
	})
}

// turned is the unit vector a share of the way from one to another.
func turned(from, to geom.Vec32, share float32) geom.Vec32 {
	if between := from.Add(to.Sub(from).Scale(share)); between.Dot(between) > 1e-6 {
		return between.Unit()
	}
	return to
}

// measureDisagreement returns how sure it is, from 0 to 1, that some region has shading normals, and that
// each has foreign ones.
func (p *Passes) measureDisagreement(ctx context.Context, limit leeway) (shading float32, foreign *field, err error) {
	const reach, fewProbes = 2, 12
	g := newGrid(p.W, p.H)
	seen, off, wrong := g.cells(), g.cells(), g.cells()
	err = parallel.Each(ctx, g.rows, p.Threads, func(_, row int) {
		g.probes(row, 4, 2, reach, func(cell, x, y int) {
			i := y*p.W + x
			if p.onItsPlane(x, y) {
				seen[cell]++
				return
			}
			if !p.Smooth(x, y) {
				return
			}
			seen[cell]++
			cosine := p.normal(i).Dot(geom.V(p.Normal(x, y)))
			if cosine > limit.cosine {
				return
			}
			off[cell]++
			flat := func(stride int) bool { return p.normal(i-reach*stride).Dot(p.normal(i+reach*stride)) > paneCosine }
			if cosine < alien || flat(1) && flat(p.W) {
				wrong[cell]++
			}
		})
	})
	if err != nil || !slices.ContainsFunc(off, positive) {
		return 0, nil, err
	}
	seen, off, wrong = g.pooled(seen), g.pooled(off), g.pooled(wrong)
	for cell, count := range seen {
		shading = max(shading, ramp(off[cell]/(count+fewProbes), limit.share, limit.share+.1))
		wrong[cell] = ramp(wrong[cell]/(count+fewProbes), .35, .5)
	}
	return shading, g.newField(g.widened(g.widened(wrong))), nil
}

// onItsPlane is a quick test that most clean pixels pass: the neighbours lie within a few degrees of the stored normal's plane.
func (p *Passes) onItsPlane(x, y int) bool {
	const sine = .035
	i := y*p.W + x
	z, n := p.Depth[i], p.normal(i)
	facing, scale := p.Perspective*(n.X*(p.X0+float32(x)*p.DX)+n.Y*(p.Y0+float32(y)*p.DY))-n.Z, p.Scale(z)
	off := func(step int, sideways float32) float32 { return geom.Abs((p.Depth[i+step]-z)*facing + sideways*scale) }
	return z > 0 && off(1, n.X*p.DX)+off(-1, -n.X*p.DX)+off(p.W, n.Y*p.DY)+off(-p.W, -n.Y*p.DY) < 2*sine*p.DX*scale
}

// overrule gives the depth's normals to those that are tilted from them, within a region.
func (p *Passes) overrule(ctx context.Context, region *field) error {
	own := p.newVectors()
	if err := p.Rebuild(ctx, own, [3][]float32{}); err != nil {
		return err
	}
	return p.eachRow(ctx, func(y int) {
		shares := make([]float32, p.W)
		region.row(shares, 0, y)
		for x, share := range shares {
			if i := y*p.W + x; share > 0 && p.normal(i).Dot(geom.At(&own, i)) < tilted {
				p.setNormal(i, turned(p.normal(i), geom.At(&own, i), share))
			}
		}
	})
}
