package scenes

import (
	"math"

	"github.com/ssao/ssao/internal/truth/raytrace"
)

// prop adds something about one unit across that stands on the origin.
func (b builder) prop() {
	b.repaint()
	pick(b, builder.ball, builder.crate, builder.crate, builder.pot, builder.kettle, builder.dish, builder.turned,
		builder.creature, builder.creature, builder.lump, builder.knot, builder.stack, builder.ring, builder.barrel)(b.spun())
}

func (b builder) ball() { b.sphere(Vec{0, 0, 0.45}, 0.45) }

func (b builder) crate() {
	size := Vec{b.between(0.4, 1.1), b.between(0.4, 1.1), b.between(0.25, 1)}
	switch b.count(0, 3) {
	case 0:
		b.solid(roundedBox(size, b.between(0.02, 0.12)).Move(Vec{0, 0, size[2] / 2}))
	case 1: // open and slatted
		for side := range 4 {
			x, y := size[side%2]/2, size[1-side%2]/2
			wall := b.yaw(90 * float64(side))
			wall.at(Vec{x - 0.04, y - 0.04, 0}).slab(0.06, 0.06, 0, size[2])
			for _, z := range spaced(0.06, size[2]-0.05, 0.16) {
				wall.solid(beam(Vec{-x, y, z}, Vec{x, y, z}, 0.025, 0.1))
			}
		}
	default:
		b.slab(size[0], size[1], 0, size[2])
	}
}

func (b builder) pot() {
	b.curved(vase(b.sides(20), b.between(0.2, 0.45), b.between(0.6, 1.3), b.between(0.25, 0.8)))
}

func (b builder) dish() { b.curved(bowl(b.sides(24), 0.5, b.between(0.12, 0.45))) }

func (b builder) barrel() {
	radius, height := b.between(0.2, 0.4), b.between(0.4, 1.1)
	b.curved(cone(b.sides(20), radius, radius, height))
	for _, z := range spaced(0.02, height-0.05, b.between(0.2, 0.8)) {
		b.at(Vec{0, 0, z}).curved(cone(b.sides(20), radius*1.07, radius*1.07, 0.06))
	}
}

func (b builder) kettle() {
	height := b.between(0.5, 0.8)
	b.curved(vase(b.sides(20), 0.4, height, 0.6), cone(b.sides(20), 0.33, 0.05, 0.07).Move(Vec{0, 0, height}),
		tube(8, 0.08, 0.035, bend(6, Vec{0.3, 0, 0.2}, Vec{0.6, 0, 0.2}, Vec{0.68, 0, height})...),
		torus(18, height*0.3, 0.03).Turn(Vec{90, 0, 0}).Move(Vec{-0.42, 0, height * 0.55}))
	b.sphere(Vec{0, 0, height + 0.1}, 0.055)
}

// turned is a lathe-turned thing, such as a candlestick or a chess piece.
func (b builder) turned() {
	outline, height := profile{{0, 0}, {0.3, 0}, {0.3, 0.05}}, b.between(0.7, 1.5)
	for _, z := range spaced(0.1, height, b.between(0.06, 0.2)) {
		outline = append(outline, [2]float64{b.scale(0.05, 0.26), z})
	}
	b.curved(lathe(b.sides(16), append(outline, [2]float64{0, height})))
}

// blob is a ball of about unit radius with an uneven surface.
func (b builder) blob(sides int, unevenness float64) Mesh {
	bumps := b.waves(2, 1+sides/14)
	return raytrace.Globe(sides, func(d Vec) float64 { return 1 + unevenness*bumps(d) })
}

func (b builder) lump() {
	size := Vec{b.between(0.3, 0.55), b.between(0.25, 0.45), b.between(0.2, 0.5)}
	b.curved(b.blob(b.sides(32), b.between(0.1, 0.3)).Scale(size).Move(Vec{0, 0, 0.75 * size[2]}))
}

// creature is a figurine: a body, a head with ears, legs and a tail.
func (b builder) creature() {
	legs := pick(b, 0, 0, 0.15, 0.35)
	body := Vec{b.between(0.25, 0.48), b.between(0.2, 0.32), b.between(0.22, 0.42)}
	middle := Vec{0, 0, legs + 0.9*body[2]}
	head := middle.Add(Vec{body[0] * b.between(0.3, 0.95), b.around(0.08), body[2] * b.between(0.6, 1.2)})
	b.curved(b.blob(b.sides(42), 0.12).Scale(body).Move(middle), b.blob(b.sides(20), 0.12).Scale(Vec{0.21, 0.16, 0.17}).Move(head))
	ear := b.between(0.06, 0.2)
	for _, side := range []float64{-1, 1} {
		b.pointing(head, Vec{b.around(0.6), side * b.between(0.2, 1), 1}).
			curved(b.blob(10, 0.1).Scale(Vec{0.06, 0.025, ear}).Move(Vec{0, 0, 0.11 + ear}))
		for _, end := range []float64{-0.55, 0.6} {
			foot := Vec{end * body[0], side * body[1] * 0.7, 0}
			b.curved(tube(8, 0.1, 0.05, lerp(foot.Add(middle), middle, 0.3), foot),
				b.blob(10, 0.1).Scale(Vec{0.13, 0.07, 0.05}).Move(foot.Add(Vec{0.05, 0, 0.03})))
		}
	}
	tail := middle.Add(Vec{-1.6 * body[0], 0, 0})
	b.curved(tube(8, 0.08, 0.02, bend(6, middle, tail, tail.Add(b.jitter(0.3)))...))
}

func (b builder) knot() {
	loops, lobes, thickness := float64(b.count(2, 3)), pick(b, 1.0, 5, 7), b.between(0.03, 0.09)
	b.curved(tube(b.sides(8), thickness, thickness, raytrace.Samples(80, func(t float64) Vec {
		twist := raytrace.Polar(0.16, lobes*t, 0)
		return raytrace.Polar(0.34+twist[0], loops*t, 0.24+thickness+1.5*twist[1])
	})...))
}

func (b builder) stack() {
	z := 0.0
	for range b.count(2, 6) {
		height := b.between(0.04, 0.18)
		b.repaint()
		b.at(b.inDisc(0.08)).yaw(b.around(25)).slab(b.between(0.6, 1), b.between(0.4, 0.7), z, z+height)
		z += height
	}
}

func (b builder) ring() {
	thickness, tilt := b.between(0.04, 0.17), pick(b, 0.0, 90, 40)
	height := thickness + 0.35*math.Sin(raytrace.Radians(tilt))
	b.curved(torus(b.sides(28), 0.35, thickness).Turn(Vec{tilt, 0, 0}).Move(Vec{0, 0, height}))
}

// drape is a folded cloth that hangs in the plane y = 0.
func (b builder) drape(width, bottom, top float64) {
	folds, depth := b.waves(b.between(5, 14), 2), b.between(0.03, 0.1)
	b.sheet(b.shaded(raytrace.Surface(int(30*width)+4, 4, func(u, v float64) Vec {
		x := (u - 0.5) * width
		return Vec{x, depth * folds(Vec{x, 0, 0.15 * v}), bottom + (top-bottom)*v}
	})))
}

// clutter is props of very different sizes, in the open or against a backdrop.
func (b builder) clutter() func() View {
	const reach = 3
	b.ground(2.5 * reach)
	if b.chance(0.4) {
		b.at(Vec{0, reach * b.between(0.6, 1), 0}).slab(3*reach, 0.2, 0, b.between(1, 6))
		if b.chance(0.5) {
			b.at(Vec{0, reach * 0.55, 0}).drape(b.between(1.5, 4), 0, 3)
		}
	}
	for range b.count(0, 3) {
		pick(b, builder.table, builder.shelves, builder.seat, builder.pedestal, builder.scaffold, builder.bush)(
			b.at(b.inDisc(reach)).spun().sized(b.between(0.8, 1.6)))
	}
	largest := b.scale(0.7, 2.4)
	for range int(b.scale(25, 90) / largest) {
		b.at(b.inDisc(reach)).sized(largest * b.scale(0.2, 1)).prop()
	}
	for range b.count(0, 2) {
		b.at(b.inDisc(reach)).heap()
	}
	return func() View { return b.viewOf(b.inDisc(1).Add(Vec{0, 0, 0.5}), reach*b.between(1.3, 3), 10, 60) }
}

// heap is a pile of one kind of thing, thrown together.
func (b builder) heap() {
	size, spread := b.scale(0.08, 0.3), b.between(0.5, 1.2)
	piece := pick(b, raytrace.Cuboid(Vec{2, 1.2, 0.8}), raytrace.Cuboid(Vec{6, 1, 0.2}), b.shaded(b.blob(10, 0.15)), b.shaded(cone(8, 0.3, 0.3, 5)))
	for range min(int(5*spread/size), 60) {
		p := b.inDisc(spread)
		p[2] = size/2 + b.between(0, 0.7)*(spread-p.Length())
		b.repaint()
		b.at(p).sized(size).solid(piece.Turn(Vec{b.between(50, 130), b.around(40), b.around(180)}))
	}
}
