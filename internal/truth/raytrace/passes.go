package raytrace

import (
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
)

// WorldNormals returns the normals as most renderers write them: in world space, and 0 on the
// background. The camera must have a pose.
func WorldNormals(g *gbuffer.GBuffer) []*gbuffer.Plane {
	w, h := g.Depth.W, g.Depth.H
	world := []*gbuffer.Plane{gbuffer.NewPlane(w, h), gbuffer.NewPlane(w, h), gbuffer.NewPlane(w, h)}
	for i, depth := range g.Depth.Pix {
		if depth > 0 {
			nView := geom.V(g.Normal[0].Pix[i], g.Normal[1].Pix[i], g.Normal[2].Pix[i])
			for c, v := range g.Camera.WorldFromView.Direction(nView.Vec3()) {
				world[c].Pix[i] = float32(v)
			}
		}
	}
	return world
}
