package scenes

import (
	"math"

	"github.com/ssao/ssao/internal/truth/raytrace"
)

var (
	chalk      = Vec{0.86, 0.84, 0.80}
	sand       = Vec{0.80, 0.68, 0.50}
	terracotta = Vec{0.80, 0.28, 0.16}
	mustard    = Vec{0.90, 0.62, 0.14}
	teal       = Vec{0.14, 0.52, 0.56}
	moss       = Vec{0.36, 0.56, 0.22}
	slate      = Vec{0.34, 0.42, 0.56}
	oak        = Vec{0.56, 0.34, 0.18}
	palette    = []Vec{chalk, sand, terracotta, mustard, teal, moss, slate, oak}
)

// StillLife is a product shot: pots, books, fruit and toys in the corner of a studio.
func StillLife() *Scene {
	s := &Scene{Name: "still-life", Radius: 0.7}
	s.View = View{Eye: Vec{3.3, -6.6, 3.3}, Target: Vec{-0.05, 0.2, 0.72}, FOV: 44}
	s.Paint(chalk).Floor(0).Wall(Vec{0, 1.75, 0}, Vec{0, -1, 0}).Wall(Vec{-2.9, 0, 0}, Vec{1, 0, 0})
	for i := range 3 {
		step := float64(i)
		s.Paint(sand).Solid(block(Vec{-2.9, -0.2 + 0.55*step, 0.3 * step}, Vec{-1.0 - 0.35*step, 1.75, 0.3*step + 0.3}))
	}
	s.Paint(slate).Sphere(Vec{-2.35, 1.3, 1.3}, 0.4)
	s.Paint(terracotta).Solid(vase(40, 0.5, 1.75, 0.38).Smooth().Move(Vec{-0.35, 1.1, 0}))
	for i, color := range []Vec{teal, mustard, slate} {
		level := float64(i)
		s.Paint(color).Solid(roundedBox(Vec{1.35 - 0.15*level, 0.95 - 0.08*level, 0.2}, 0.03).
			Turn(Vec{0, 0, 17*level - 12}).Move(Vec{1.2, 1.0, 0.1 + 0.2*level}))
	}
	s.Paint(chalk).Solid(torus(48, 0.36, 0.13).Smooth().Turn(Vec{90, 0, 15}).Move(Vec{1.2, 1.05, 1.09}))
	s.Paint(teal).Solid(bowl(48, 0.72, 0.4).Smooth().Move(Vec{0.15, -0.45, 0}))
	for i := range 3 {
		s.Paint(mustard).Sphere(Vec{0.15, -0.45, 0.33}.Add(raytrace.Polar(0.27, float64(i)/3+0.1, 0)), 0.23)
	}
	s.Paint(terracotta).Sphere(Vec{0.15, -0.45, 0.69}, 0.22).Sphere(Vec{1.15, -0.95, 0.18}, 0.18)
	s.Paint(moss).Sphere(Vec{1.75, -0.2, 0.36}, 0.36)
	s.Paint(oak).Solid(gear(12, 0.45, 0.14).Move(Vec{-1.15, -0.95, 0}), cone(24, 0.12, 0.12, 0.4).Smooth().Move(Vec{-1.15, -0.95, 0}))
	s.Paint(mustard).Solid(cone(32, 0.24, 0, 0.62).Smooth().Move(Vec{-1.45, 0.08, 0.3}))
	s.Paint(terracotta).Solid(roundedBox(Vec{0.42, 0.42, 0.42}, 0.04).Turn(Vec{0, 0, 25}).Move(Vec{-2.3, -0.6, 0.21}))
	return s
}

// vase is a hollow pot. Neck is its narrowest radius as a share of the widest.
func vase(sides int, radius, height, neck float64) Mesh {
	outside := raytrace.Samples(max(sides/2, 6), func(t float64) [2]float64 {
		off := (t - 0.33) / 0.28
		belly := math.Exp(-off * off)
		return [2]float64{radius * (neck + (1-neck)*belly + 0.25*math.Pow(t, 8)), height * t}
	})
	lip := outside[len(outside)-1][0]
	inside := profile{{lip * 0.85, height}, {radius * neck * 0.8, height * 0.8}, {0, height * 0.3}}
	return lathe(sides, append(append(profile{{0, 0}}, outside...), inside...))
}

func bowl(sides int, radius, height float64) Mesh {
	steps := max(sides/5, 3)
	wall := func(t, inset float64) [2]float64 {
		return [2]float64{(radius - inset) * math.Sin(t*math.Pi/2), height - (height-inset)*math.Cos(t*math.Pi/2)}
	}
	outside := raytrace.Samples(steps, func(t float64) [2]float64 { return wall(t, 0) })
	inside := raytrace.Samples(steps, func(t float64) [2]float64 { return wall(1-t, 0.07*radius) })
	return lathe(sides, append(outside, inside...))
}
