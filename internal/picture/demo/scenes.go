package demo

import (
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao/analytic"
	"github.com/ssao/ssao/ssao/voxel"
)

type vec = raytrace.Vec

// shapesScene is a few shapes on a floor, beside a wall and under a canopy that are both out of frame.
func shapesScene() (*raytrace.Scene, *analytic.Scene, error) {
	s := &raytrace.Scene{Name: "shapes", Radius: 1.5, View: raytrace.View{Eye: vec{0, -7.5, 5}, Target: vec{0, 0, 0.45}, FOV: 42}}
	shapes := []analytic.Shape{
		analytic.Quad(vec{-40, -40, 0}, vec{40, -40, 0}, vec{40, 40, 0}, vec{-40, 40, 0}),
		analytic.Sphere{Center: vec{-1.2, 0.4, 0.85}, Radius: 0.85},
		analytic.Sphere{Center: vec{-0.1, -1.1, 0.4}, Radius: 0.4},
		analytic.Box{Center: vec{1.2, 0.4, 0.95}, Size: vec{1.7, 1.2, 0.7}, RotationDeg: vec{0, 0, 30}},
		analytic.Box{Center: vec{-3.85, -0.8, 1.5}, Size: vec{0.4, 5, 3}, RotationDeg: vec{0, 0, 19}},
		analytic.Triangle(vec{2, -3, 3.3}, vec{5, -3, 1}, vec{4.4, 2, 2}),
	}
	colors := []vec{{0.86, 0.84, 0.8}, {0.8, 0.28, 0.16}, {0.9, 0.62, 0.14}, {0.14, 0.52, 0.56}}
	for i, shape := range shapes {
		s.Paint(colors[i%len(colors)])
		switch shape := shape.(type) {
		case analytic.Sphere:
			s.Sphere(shape.Center, shape.Radius)
		case analytic.Box:
			s.Solid(raytrace.Cuboid(shape.Size).Turn(shape.RotationDeg).Move(shape.Center))
		case analytic.Polygon:
			s.Sheet(raytrace.Polygon(shape.Vertices...))
		}
	}
	occluders, err := analytic.NewScene(shapes...)
	return s, occluders, err
}

// castle is a gatehouse with two towers, steps and a terrace.
func castle() (*voxel.Grid, error) {
	grid, err := voxel.NewGrid(voxel.Cell{24, 14, 11})
	if err != nil {
		return nil, err
	}
	fill := func(solid bool, x0, y0, z0, x1, y1, z1 int) {
		for x := x0; x <= x1; x++ {
			for y := y0; y <= y1; y++ {
				for z := z0; z <= z1; z++ {
					grid.Set(voxel.Cell{x, y, z}, solid)
				}
			}
		}
	}
	fill(true, 0, 4, 0, 20, 13, 1)
	fill(true, 7, 2, 0, 13, 3, 0)
	fill(true, 6, 8, 2, 14, 11, 6)
	fill(false, 9, 8, 2, 11, 11, 4)
	fill(false, 10, 8, 5, 10, 11, 5)
	for x := 7; x <= 13; x += 2 {
		fill(true, x, 8, 7, x, 8, 7)
	}
	for _, x := range []int{1, 15} {
		fill(true, x, 6, 2, x+4, 10, 10)
		fill(false, x+1, 7, 9, x+3, 9, 10)
		fill(false, x+2, 6, 5, x+2, 6, 6)
		for _, notch := range []int{1, 3} {
			fill(false, x+notch, 6, 10, x+notch, 10, 10)
			fill(false, x, 6+notch, 10, x+4, 6+notch, 10)
		}
	}
	for step := range 3 {
		fill(true, 21, 5+2*step, step, 23-step/2, 12, step)
	}
	fill(true, 2, 1, 0, 3, 2, 0)
	fill(true, 2, 2, 1, 2, 2, 1)
	return grid, nil
}
