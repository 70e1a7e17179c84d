package surface

import (
	"context"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
)

// Position is a position pass: x, y and z.
type Position [3][]float32

// At returns a pixel's point, and false for background: all zeros, the largest half, or out of range.
func (p *Position) At(i int) (camera.Vec3, bool) {
	x, y, z := p[0][i], p[1][i], p[2][i]
	size := max(geom.Abs(x), geom.Abs(y), geom.Abs(z))
	return camera.Vec3{float64(x), float64(y), float64(z)}, size > 0 && size < kernel.FarthestDepth && size != largestHalf
}

// ToDepth overwrites the first plane with depth, and returns it. It works in float64 because the
// scene may be far from the origin.
func (p *Position) ToDepth(ctx context.Context, viewFromStored camera.Mat4, threads int) ([]float32, error) {
	back := viewFromStored[2]
	return p[0], EachSpan(ctx, len(p[0]), threads, func(start, end int) {
		for i := start; i < end; i++ {
			point, solid := p.At(i)
			p[0][i] = 0
			z := -(back[0]*point[0] + back[1]*point[1] + back[2]*point[2] + back[3])
			if solid && z > kernel.NearestDepth && z < kernel.FarthestDepth {
				p[0][i] = float32(z)
			}
		}
	})
}
