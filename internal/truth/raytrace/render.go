package raytrace

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/parallel"
)

var (
	sky   = Vec{0.78, 0.84, 0.92}
	light = Vec{-0.3, -0.35, 0.88}.Unit()
)

// Render casts one ray through the centre of each pixel. The colour is lit without any shadow.
// Threads of 0 means every CPU.
func (s *Scene) Render(ctx context.Context, w, h, threads int) (*gbuffer.GBuffer, error) {
	if w < 1 || h < 1 {
		return nil, fmt.Errorf("raytrace: cannot render %dx%d pixels", w, h)
	}
	g := &gbuffer.GBuffer{Camera: s.View.Camera(w, h), DepthStep: gbuffer.DepthStep{Linear: 0x1p-23}}
	g.Depth = gbuffer.NewPlane(w, h)
	for c := range 3 {
		g.Normal[c], g.Color[c] = gbuffer.NewPlane(w, h), gbuffer.NewPlane(w, h)
	}
	if s.BackDepth {
		g.Back = gbuffer.NewPlane(w, h)
	}
	tree := s.built()
	if err := parallel.Each(ctx, h, threads, func(_, y int) { s.renderRow(tree, g, y) }); err != nil {
		return nil, err
	}
	return g, nil
}

func (s *Scene) renderRow(tree *bvh, g *gbuffer.GBuffer, y int) {
	viewFromWorld := g.Camera.WorldFromView.Transpose()
	for x := range g.Depth.W {
		i, r := y*g.Depth.W+x, pixelRay(&g.Camera, x, y)
		nView, color := Vec{0, 0, 1}, sky
		if h := tree.nearest(r); h.shape != nil {
			_, nWorld := s.normalsAt(r, h)
			nView = viewFromWorld.Direction(nWorld)
			color = s.colorAt(h, nWorld)
			g.Depth.Pix[i] = float32(h.t)
			if g.Back != nil {
				g.Back.Pix[i] = s.backDepth(tree, r)
			}
		}
		for c := range 3 {
			g.Normal[c].Pix[i], g.Color[c].Pix[i] = float32(nView[c]), float32(color[c])
		}
	}
}

func (s *Scene) colorAt(h hit, normal Vec) Vec {
	return s.objects[h.shape.object].color.Scale(0.72 + 0.28*normal.Dot(light))
}

// normalsAt returns the true and the smoothed normal at a hit, on the side that the ray came from.
func (s *Scene) normalsAt(r ray, h hit) (geometric, shading Vec) {
	a := h.shape.a.Wide()
	if h.shape.radius > 0 {
		geometric = r.at(h.t).Sub(a).Vec3().Unit()
	} else {
		geometric = h.shape.b.Wide().Sub(a).Cross(h.shape.c.Wide().Sub(a)).Vec3().Unit()
	}
	geometric = facing(geometric, r.direction.Vec3().Scale(-1))
	corners := &s.normals[h.shape.index]
	if corners[0] == (geom.Vec32{}) {
		return geometric, geometric
	}
	blend := corners[0].Wide().Scale(1 - h.u - h.v).Add(corners[1].Wide().Scale(h.u)).Add(corners[2].Wide().Scale(h.v))
	return geometric, facing(blend.Vec3().Unit(), geometric)
}

func facing(n, side Vec) Vec {
	if n.Dot(side) < 0 {
		return n.Scale(-1)
	}
	return n
}

// backDepth is where the ray first comes out into the open again, through solids that may touch or
// overlap.
func (s *Scene) backDepth(tree *bvh, r ray) float32 {
	const touching, sameSpot = 1 + 1e-5, 1 + 1e-8
	hits := make([]hit, 0, 16)
	tree.walk(r, func(h hit) float64 {
		hits = append(hits, h)
		return math.MaxFloat64
	})
	slices.SortFunc(hits, func(a, b hit) int { return cmp.Compare(a.t, b.t) })
	inside := make([]int32, 0, 8)
	for i, h := range hits {
		id := h.shape.object
		sharedEdge := i > 0 && hits[i-1].shape.object == id && h.t < hits[i-1].t*sameSpot
		if !sharedEdge && !s.objects[id].sheet {
			if at := slices.Index(inside, id); at >= 0 {
				inside = slices.Delete(inside, at, at+1)
			} else {
				inside = append(inside, id)
			}
		}
		if len(inside) == 0 && (i+1 == len(hits) || hits[i+1].t > h.t*touching) {
			return float32(h.t * touching)
		}
	}
	return math.MaxFloat32
}
