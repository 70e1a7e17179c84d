package scenes

import (
	"math"

	"github.com/ssao/ssao/internal/truth/raytrace"
)

// profile lists radius and height along the outline of a turned shape.
type profile [][2]float64

// lathe turns a profile about the z axis.
func lathe(sides int, outline profile) Mesh {
	grid := make([][]Vec, len(outline))
	for j, p := range outline {
		grid[j] = raytrace.Samples(sides, func(u float64) Vec { return raytrace.Polar(p[0], u+0.5/float64(sides), p[1]) })
	}
	return raytrace.Skin(grid)
}

// cone stands on the origin. Equal radii make a cylinder.
func cone(sides int, bottom, top, height float64) Mesh {
	return lathe(sides, profile{{0, 0}, {bottom, 0}, {top, height}, {0, height}})
}

func torus(sides int, radius, thickness float64) Mesh {
	return lathe(sides, raytrace.Samples(max(sides/3, 5), func(t float64) [2]float64 {
		p := raytrace.Polar(thickness, t, 0)
		return [2]float64{radius + p[0], p[1]}
	}))
}

// roundedBox is a box round the origin, with edges of the given radius.
func roundedBox(size Vec, radius float64) Mesh {
	const steps = 3
	core := size.Scale(0.5).Sub(Vec{radius, radius, radius})
	var outlines [][]Vec
	for j := range 2*steps + 2 {
		upper := j / (steps + 1)
		ring := raytrace.Polar(radius, float64(j-upper-steps)/(4*steps)+1, 0)
		var outline []Vec
		for i := range 4 * (steps + 1) {
			quarter := i / (steps + 1)
			side := raytrace.Polar(math.Sqrt2, (float64(quarter)+0.5)/4, float64(2*upper-1))
			corner := Vec{side[0] * core[0], side[1] * core[1], side[2] * core[2]}
			outline = append(outline, corner.Add(raytrace.Polar(ring[0], float64(i-quarter)/(4*steps), ring[1])))
		}
		outlines = append(outlines, outline)
	}
	return raytrace.Loft(outlines...).Smooth()
}

// tube follows a path, with a radius that runs evenly from start to end.
func tube(sides int, start, end float64, path ...Vec) Mesh {
	outlines := make([][]Vec, len(path))
	u, _ := raytrace.Tangents(path[1].Sub(path[0]).Unit())
	for j, p := range path {
		ahead := path[min(j+1, len(path)-1)].Sub(path[max(j-1, 0)]).Unit()
		u = u.Sub(ahead.Scale(u.Dot(ahead))).Unit()
		place, radius := raytrace.Basis(u, ahead.Cross(u), ahead, p), start+(end-start)*float64(j)/float64(len(path)-1)
		outlines[j] = raytrace.Samples(sides, func(t float64) Vec {
			return place.Point(raytrace.Polar(radius, t+0.5/float64(sides), 0))
		})[1:]
	}
	return raytrace.Loft(outlines...)
}

// beam is a bar of rectangular section between two points; width lies level.
func beam(from, to Vec, width, height float64) Mesh {
	u, v := raytrace.Tangents(to.Sub(from).Unit())
	u, v = u.Scale(width/2), v.Scale(height/2)
	return raytrace.Prism([]Vec{from.Sub(u).Sub(v), from.Add(u).Sub(v), from.Add(u).Add(v), from.Sub(u).Add(v)}, to.Sub(from))
}

// block is the box between two opposite corners.
func block(a, b Vec) Mesh {
	return raytrace.Prism([]Vec{a, {b[0], a[1], a[2]}, {b[0], b[1], a[2]}, {a[0], b[1], a[2]}}, Vec{0, 0, b[2] - a[2]})
}

// gear lies on the origin.
func gear(teeth int, radius, height float64) Mesh {
	outline := make([]Vec, 4*teeth)
	for i := range outline {
		outline[i] = raytrace.Polar(radius*(1-float64(i/2%2)*min(2.4/float64(teeth), 0.3)), float64(i)/float64(len(outline)), 0)
	}
	return raytrace.Prism(outline, Vec{0, 0, height})
}

func lerp(a, b Vec, t float64) Vec { return a.Add(b.Sub(a).Scale(t)) }

// bend is the path from a to b that is drawn towards via.
func bend(steps int, a, via, b Vec) []Vec {
	return raytrace.Samples(steps, func(t float64) Vec { return lerp(lerp(a, via, t), lerp(via, b, t), t) })
}
