package raytrace

import (
	"math"
	"slices"
)

// Polygon is a flat polygon whose every corner can be seen from the first.
func Polygon(corners ...Vec) Mesh { return Mesh(nil).WithFan(corners...) }

// Cuboid is a box round the origin.
func Cuboid(size Vec) Mesh {
	x, y, z := size[0]/2, size[1]/2, size[2]/2
	return Prism([]Vec{{-x, -y, -z}, {x, -y, -z}, {x, y, -z}, {-x, y, -z}}, Vec{0, 0, size[2]})
}

// WithFan appends a polygon's triangles, leaving out those without area.
func (m Mesh) WithFan(corners ...Vec) Mesh {
	for i := 2; i < len(corners); i++ {
		a, b, c := corners[0], corners[i-1], corners[i]
		if n := b.Sub(a).Cross(c.Sub(a)); n.Dot(n) > 1e-24 {
			m = append(m, Triangle{P: [3]Vec{a, b, c}})
		}
	}
	return m
}

// Skin joins each row of points to the next.
func Skin(grid [][]Vec) Mesh {
	m := make(Mesh, 0, 2*len(grid)*len(grid[0]))
	for j := 1; j < len(grid); j++ {
		for i := 1; i < len(grid[j]); i++ {
			m = m.WithFan(grid[j-1][i-1], grid[j-1][i], grid[j][i], grid[j][i-1])
		}
	}
	return m
}

// Samples returns f at steps+1 even places from 0 to 1.
func Samples[T any](steps int, f func(t float64) T) []T {
	values := make([]T, steps+1)
	for i := range values {
		values[i] = f(float64(i) / float64(steps))
	}
	return values
}

// Surface covers f over the unit square with nu × nv quads.
func Surface(nu, nv int, f func(u, v float64) Vec) Mesh {
	return Skin(Samples(nv, func(v float64) []Vec { return Samples(nu, func(u float64) Vec { return f(u, v) }) }))
}

// Loft is the solid through closed outlines that have equally many points, each visible from its middle.
func Loft(outlines ...[]Vec) Mesh {
	loops := make([][]Vec, len(outlines))
	for i, outline := range outlines {
		loops[i] = append(slices.Clip(outline), outline[0])
	}
	m := Skin(loops)
	for _, end := range [][]Vec{loops[0], loops[len(loops)-1]} {
		var middle Vec
		for _, p := range end[1:] {
			middle = middle.Add(p.Scale(1 / float64(len(end)-1)))
		}
		if len(end) <= 5 {
			m = m.WithFan(end[1:]...)
		} else {
			m = m.WithFan(append([]Vec{middle}, end...)...)
		}
	}
	return m
}

func Prism(outline []Vec, along Vec) Mesh {
	end := make([]Vec, len(outline))
	for i, p := range outline {
		end[i] = p.Add(along)
	}
	return Loft(outline, end)
}

// Polar is the point at a radius and height, a share of a whole turn round the z axis.
func Polar(radius, turns, z float64) Vec {
	sin, cos := math.Sincos(2 * math.Pi * math.Mod(turns, 1))
	return Vec{radius * cos, radius * sin, z}
}

// Globe is a ball whose radius depends on the direction.
func Globe(sides int, radius func(direction Vec) float64) Mesh {
	return Surface(sides, max(sides/2, 3), func(u, v float64) Vec {
		sin, cos := math.Sincos(math.Pi * v)
		d := Polar(sin, u, cos)
		return d.Scale(radius(d))
	})
}
