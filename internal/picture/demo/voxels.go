package demo

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao/voxel"
)

// maxStrips bounds the ray tracer's time and memory.
const maxStrips = 1 << 20

// voxelScene stands a model, in cells of size 1, on a floor and frames it.
func voxelScene(ctx context.Context, grid *voxel.Grid) (*raytrace.Scene, error) {
	if err := checkDetail(ctx, grid); err != nil {
		return nil, err
	}
	s, frame := &raytrace.Scene{Name: "voxels"}, newFraming()
	s.Paint(vec{0.85, 0.6, 0.36})
	for strip := range strips(grid) {
		s.Sheet(strip)
		frame.include(strip)
	}
	view, distance := frame.view()
	s.View, s.Radius = view, max(distance/25, 1.5)
	x, y, reach := view.Eye[0], view.Eye[1], 20*(distance+view.Eye[2])
	floor := raytrace.Polygon(vec{x - reach, y - reach}, vec{x + reach, y - reach}, vec{x + reach, y + reach}, vec{x - reach, y + reach})
	return s.Paint(vec{0.62, 0.72, 0.56}).Solid(floor), nil
}

func checkDetail(ctx context.Context, grid *voxel.Grid) error {
	count := 0
	for range strips(grid) {
		if count++; count > maxStrips {
			return fmt.Errorf("its surface has more than %d strips of faces, which is the demo's limit; "+
				"render its passes and use --method voxel", maxStrips)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if count == 0 {
		return errors.New("it has no solid cells to draw")
	}
	return nil
}

// strips yields the model's surface.
func strips(grid *voxel.Grid) iter.Seq[raytrace.Mesh] {
	return func(yield func(raytrace.Mesh) bool) {
		for cell := range grid.Cells() {
			for direction := range 6 {
				if strip := stripFrom(grid, cell, direction/2, direction%2); strip != nil && !yield(strip) {
					return
				}
			}
		}
	}
}

func corner(c voxel.Cell) vec { return vec{float64(c[0]), float64(c[1]), float64(c[2])} }

// stripFrom returns the row of open faces that begins at a cell's low (0) or high (1) side on an axis,
// or nil if none begins there.
func stripFrom(grid *voxel.Grid, cell voxel.Cell, axis, side int) raytrace.Mesh {
	along, across := (axis+1)%3, (axis+2)%3
	open := func(step int) bool {
		c := cell
		c[along] += step
		front := c
		front[axis] += 2*side - 1
		return !grid.Solid(front) && grid.Solid(c)
	}
	if !open(0) || open(-1) {
		return nil
	}
	length := 1
	for open(length) {
		length++
	}
	var u, v vec
	p := corner(cell)
	p[axis], u[along], v[across] = p[axis]+float64(side), float64(length), 1
	return raytrace.Polygon(p, p.Add(u), p.Add(u).Add(v), p.Add(v))
}

// framing finds how near a camera of a fixed direction can come and still show everything at 16:9.
type framing struct {
	base          raytrace.View // has its eye at the origin
	viewFromWorld camera.Mat4
	slope         [2]float64 // of the frustum's sides, as depth over x and over y
	// limit is how far back each side of the frustum must lie, by axis and by low or high side.
	limit   [2][2]float64
	nearest float64
}

func newFraming() *framing {
	const fov, azimuth, elevation, margin = 36, 28, 27, 1.12
	f := &framing{base: raytrace.View{Target: raytrace.Orbit(vec{}, -1, azimuth, elevation), FOV: fov}, nearest: math.Inf(-1)}
	lens := f.base.Camera(16, 9)
	f.viewFromWorld = lens.WorldFromView.Transpose()
	f.slope = [2]float64{margin * lens.FX / lens.CX, margin * lens.FY / lens.CY}
	f.limit = [2][2]float64{{f.nearest, f.nearest}, {f.nearest, f.nearest}}
	return f
}

func (f *framing) include(mesh raytrace.Mesh) {
	for _, triangle := range mesh {
		for _, pWorld := range triangle.P {
			p := f.viewFromWorld.Direction(pWorld)
			f.nearest = max(f.nearest, p[2])
			for axis, slope := range f.slope {
				f.limit[axis] = [2]float64{max(f.limit[axis][0], p[2]-slope*p[axis]), max(f.limit[axis][1], p[2]+slope*p[axis])}
			}
		}
	}
}

// view also returns the depth of the nearest point.
func (f *framing) view() (raytrace.View, float64) {
	eye := vec{0, 0, f.nearest + 1}
	for axis, limit := range f.limit {
		eye[axis], eye[2] = (limit[1]-limit[0])/(2*f.slope[axis]), max(eye[2], (limit[0]+limit[1])/2)
	}
	view := f.base
	view.Eye = f.viewFromWorld.Transpose().Direction(eye)
	view.Target = view.Target.Add(view.Eye)
	return view, eye[2] - f.nearest
}
