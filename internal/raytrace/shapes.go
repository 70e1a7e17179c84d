package raytrace

import (
	"math"
	"slices"
)

// Polygon is a flat polygon whose every corner can be seen from the first.
func Polygon(corners ...Vec) Mesh { return Mesh(nil).withFan(corners...) }

// Cuboid is a box round the origin.
func Cuboid(size Vec) Mesh {
	x, y, z := size[0]/2, size[1]/2, size[2]/2
	return prism([]Vec{{-x, -y, -z}, {x, -y, -z}, {x, y, -z}, {-x, y, -z}}, Vec{0, 0, size[2]})
}

// withFan appends a polygon's triangles, leaving out those without area.
func (m Mesh) withFan(corners ...Vec) Mesh {
	for i := 2; i < len(corners); i++ {
		a, b, c := corners[0], corners[i-1], corners[i]
		if n := b.Sub(a).Cross(c.Sub(a)); n.Dot(n) > 1e-24 {
			m = append(m, Triangle{P: [3]Vec{a, b, c}})
		}
	}
	return m
}

// skin joins each row of points to the next.
func skin(grid [][]Vec) Mesh {
	m := make(Mesh, 0, 2*len(grid)*len(grid[0]))
	for j := 1; j < len(grid); j++ {
		for i := 1; i < len(grid[j]); i++ {
			m = m.withFan(grid[j-1][i-1], grid[j-1][i], grid[j][i], grid[j][i-1])
		}
	}
	return m
}

// samples returns f at steps+1 even places from 0 to 1.
func samples[T any](steps int, f func(t float64) T) []T {
	values := make([]T, steps+1)
	for i := range values {
		values[i] = f(float64(i) / float64(steps))
	}
	return values
}

// surface covers f over the unit square with nu × nv quads.
func surface(nu, nv int, f func(u, v float64) Vec) Mesh {
	return skin(samples(nv, func(v float64) []Vec { return samples(nu, func(u float64) Vec { return f(u, v) }) }))
}

// loft is the solid through closed outlines that have equally many points, each visible from its middle.
func loft(outlines ...[]Vec) Mesh {
	loops := make([][]Vec, len(outlines))
	for i, outline := range outlines {
		loops[i] = append(slices.Clip(outline), outline[0])
	}
	m := skin(loops)
	for _, end := range [][]Vec{loops[0], loops[len(loops)-1]} {
		var middle Vec
		for _, p := range end[1:] {
			middle = middle.Add(p.Scale(1 / float64(len(end)-1)))
		}
		if len(end) <= 5 {
			m = m.withFan(end[1:]...)
		} else {
			m = m.withFan(append([]Vec{middle}, end...)...)
		}
	}
	return m
}

func prism(outline []Vec, along Vec) Mesh {
	end := make([]Vec, len(outline))
	for i, p := range outline {
		end[i] = p.Add(along)
	}
	return loft(outline, end)
}

// polar is the point at a radius and height, a share of a whole turn round the z axis.
func polar(radius, turns, z float64) Vec {
	sin, cos := math.Sincos(2 * math.Pi * math.Mod(turns, 1))
	return Vec{radius * cos, radius * sin, z}
}

// profile lists radius and height along the outline of a turned shape.
type profile [][2]float64

// lathe turns a profile about the z axis.
func lathe(sides int, outline profile) Mesh {
	grid := make([][]Vec, len(outline))
	for j, p := range outline {
		grid[j] = samples(sides, func(u float64) Vec { return polar(p[0], u+0.5/float64(sides), p[1]) })
	}
	return skin(grid)
}

// cone stands on the origin. Equal radii make a cylinder.
func cone(sides int, bottom, top, height float64) Mesh {
	return lathe(sides, profile{{0, 0}, {bottom, 0}, {top, height}, {0, height}})
}

func torus(sides int, radius, thickness float64) Mesh {
	return lathe(sides, samples(max(sides/3, 5), func(t float64) [2]float64 {
		p := polar(thickness, t, 0)
		return [2]float64{radius + p[0], p[1]}
	}))
}

// globe is a ball whose radius depends on the direction.
func globe(sides int, radius func(direction Vec) float64) Mesh {
	return surface(sides, max(sides/2, 3), func(u, v float64) Vec {
		sin, cos := math.Sincos(math.Pi * v)
		d := polar(sin, u, cos)
		return d.Scale(radius(d))
	})
}

// roundedBox is a box round the origin, with edges of the given radius.
func roundedBox(size Vec, radius float64) Mesh {
	const steps = 3
	core := size.Scale(0.5).Sub(Vec{radius, radius, radius})
	var outlines [][]Vec
	for j := range 2*steps + 2 {
		upper := j / (steps + 1)
		ring := polar(radius, float64(j-upper-steps)/(4*steps)+1, 0)
		var outline []Vec
		for i := range 4 * (steps + 1) {
			quarter := i / (steps + 1)
			side := polar(math.Sqrt2, (float64(quarter)+0.5)/4, float64(2*upper-1))
			corner := Vec{side[0] * core[0], side[1] * core[1], side[2] * core[2]}
			outline = append(outline, corner.Add(polar(ring[0], float64(i-quarter)/(4*steps), ring[1])))
		}
		outlines = append(outlines, outline)
	}
	return loft(outlines...).Smooth()
}

// tube follows a path, with a radius that runs evenly from start to end.
func tube(sides int, start, end float64, path ...Vec) Mesh {
	outlines := make([][]Vec, len(path))
	u, _ := tangents(path[1].Sub(path[0]).Unit())
	for j, p := range path {
		ahead := path[min(j+1, len(path)-1)].Sub(path[max(j-1, 0)]).Unit()
		u = u.Sub(ahead.Scale(u.Dot(ahead))).Unit()
		place, radius := frame(u, ahead.Cross(u), ahead, p), start+(end-start)*float64(j)/float64(len(path)-1)
		outlines[j] = samples(sides, func(t float64) Vec {
			return place.Point(polar(radius, t+0.5/float64(sides), 0))
		})[1:]
	}
	return loft(outlines...)
}

// beam is a bar of rectangular section between two points; width lies level.
func beam(from, to Vec, width, height float64) Mesh {
	u, v := tangents(to.Sub(from).Unit())
	u, v = u.Scale(width/2), v.Scale(height/2)
	return prism([]Vec{from.Sub(u).Sub(v), from.Add(u).Sub(v), from.Add(u).Add(v), from.Sub(u).Add(v)}, to.Sub(from))
}

// block is the box between two opposite corners.
func block(a, b Vec) Mesh {
	return prism([]Vec{a, {b[0], a[1], a[2]}, {b[0], b[1], a[2]}, {a[0], b[1], a[2]}}, Vec{0, 0, b[2] - a[2]})
}

// gear lies on the origin.
func gear(teeth int, radius, height float64) Mesh {
	outline := make([]Vec, 4*teeth)
	for i := range outline {
		outline[i] = polar(radius*(1-float64(i/2%2)*min(2.4/float64(teeth), 0.3)), float64(i)/float64(len(outline)), 0)
	}
	return prism(outline, Vec{0, 0, height})
}

func lerp(a, b Vec, t float64) Vec { return a.Add(b.Sub(a).Scale(t)) }

// bend is the path from a to b that is drawn towards via.
func bend(steps int, a, via, b Vec) []Vec {
	return samples(steps, func(t float64) Vec { return lerp(lerp(a, via, t), lerp(via, b, t), t) })
}
