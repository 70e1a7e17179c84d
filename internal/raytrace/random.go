package raytrace

import "math/rand/v2"

// Random returns a scene, with its view and radius, that depends only on the seed.
func Random(seed uint64) *Scene {
	r := rand.New(rand.NewPCG(seed, 1))
	s := &Scene{Name: "clutter", Radius: 0.4 + r.Float64()}
	s.View = View{Eye: Orbit(Vec{}, 9, 360*r.Float64(), 15+30*r.Float64()), FOV: 35 + 30*r.Float64()}
	s.Floor(0)
	for range 24 {
		size := 0.2 + 0.5*r.Float64()
		at := polar(3.5*r.Float64(), r.Float64(), size)
		if s.Paint(palette[r.IntN(len(palette))]); r.IntN(2) == 0 {
			s.Sphere(at, size)
		} else {
			s.Solid(Cuboid(Vec{size, 3 * size, 2 * size}).Turn(Vec{0, 0, 360 * r.Float64()}).Move(at))
		}
	}
	return s
}
