package ssao

import (
	"context"
	"image"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/occlude"
	"github.com/ssao/ssao/internal/rows"
	"github.com/ssao/ssao/internal/simd"
)

const (
	// occluderTolerance is the most by which the occluders' mask may differ from evaluating every shape
	// at every pixel: one step of an 8-bit image.
	occluderTolerance = 0.004
	// noticeable is the occlusion from which a pixel counts as affected.
	noticeable = 0.002

	// A tile is 16×16 squares of 8×8 pixels.
	occluderSquare = 8
	occluderTile   = 16 * occluderSquare
)

// applyOccluders multiplies the occluders' visibility into mask.
func (s *scene) applyOccluders(ctx context.Context, receiver gbuffer.Layer, mask *gbuffer.Plane) (warnings []string, err error) {
	eye := s.pose().Point(camera.Vec3{})
	rays, err := s.rays(eye, 1)
	if err != nil {
		return nil, err
	}
	shapes, step := occlude.NewScene(s.Occluders.Shapes(), eye), s.g.DepthStep
	across, down := (s.width+occluderTile-1)/occluderTile, (s.height+occluderTile-1)/occluderTile
	workers := make([]*tileShader, rows.Workers(across*down, s.Threads))
	for i := range workers {
		workers[i] = &tileShader{Shader: shapes.NewShader(occluderTolerance/max(s.Strength, 1), s.vector())}
	}
	err = rows.Each(ctx, across*down, s.Threads, func(worker, i int) {
		t := workers[worker]
		points := t.gather(receiver, image.Pt(i%across, i/across).Mul(occluderTile))
		place := simd.PlacePoints{Points: points, Rays: rays, Step: [3]float32{step.Constant, step.Linear, step.Quadratic}}
		place.Run(s.vector())
		t.Shade(ctx, points)
		t.multiply(mask, float32(s.Strength))
	})
	return s.occluderWarnings(workers), err
}

// tileShader is one worker's space for a tile.
type tileShader struct {
	*occlude.Shader
	points [occluderTile * occluderTile / simd.Lanes]simd.Points
	pixels [occluderTile * occluderTile]int32 // each point's index in the planes
	count  uint
	// Whether any pixel so far was occluded, and any not covered.
	affected, lit bool
}

// gather lists the tile's surfaces, square by square along a Z curve, so that each quarter of the list
// is about a quarter of the tile. The last vector is filled with repeats.
func (t *tileShader) gather(receiver gbuffer.Layer, corner image.Point) []simd.Points {
	depth, w := receiver.Depth.Pix, receiver.Depth.W
	nx, ny, nz := receiver.Normal[0].Pix[:len(depth)], receiver.Normal[1].Pix[:len(depth)], receiver.Normal[2].Pix[:len(depth)]
	evenBits := func(i int) int { return i&1 | i>>1&2 | i>>2&4 | i>>3&8 }
	var n uint
	for square := range len(t.pixels) / (occluderSquare * occluderSquare) {
		left, top := corner.X+evenBits(square)*occluderSquare, corner.Y+evenBits(square>>1)*occluderSquare
		right, bottom := min(left+occluderSquare, w), min(top+occluderSquare, receiver.Depth.H)
		for y := top; y < bottom; y++ {
			for x := left; x < right; x++ {
				if i := y*w + x; depth[i] > 0 {
					b, lane := &t.points[n/simd.Lanes], n%simd.Lanes
					b.P[0][lane], b.P[1][lane], b.P[2][lane] = float32(x), float32(y), depth[i]
					b.N[0][lane], b.N[1][lane], b.N[2][lane] = nx[i], ny[i], nz[i]
					t.pixels[n] = int32(i)
					n++
				}
			}
		}
	}
	for t.count = n; n%simd.Lanes != 0; n++ {
		b := &t.points[n/simd.Lanes]
		for axis := range 3 {
			b.P[axis][n%simd.Lanes], b.N[axis][n%simd.Lanes] = b.P[axis][0], b.N[axis][0]
		}
	}
	return t.points[:n/simd.Lanes]
}

func (t *tileShader) multiply(mask *gbuffer.Plane, strength float32) {
	for n, i := range t.pixels[:t.count] {
		open := t.points[uint(n)/simd.Lanes].Open[uint(n)%simd.Lanes]
		t.affected, t.lit = t.affected || open < 1-noticeable, t.lit || open > noticeable
		if open = 1 - strength*(1-open); open < 0 {
			open = 0
		}
		mask.Pix[i] *= open
	}
}

func (s *scene) occluderWarnings(workers []*tileShader) []string {
	var affected, lit bool
	for _, t := range workers {
		affected, lit = affected || t.affected, lit || t.lit
	}
	switch {
	case lit && !affected:
		return []string{"no occluder affects any pixel (" + s.Occluders.String() + "); check the space and units of --occluders; " + s.spaceOfGeometry()}
	case affected && !lit:
		return []string{"the occluders cover every pixel; spheres and boxes are solid, so build a room from one shape for each wall; " + s.spaceOfGeometry()}
	}
	return nil
}
