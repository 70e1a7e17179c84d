package scenes

import (
	"math"

	"github.com/ssao/ssao/internal/truth/raytrace"
)

// garden is uneven ground with a pond, plants, stones and woodwork.
func (b builder) garden() func() View {
	b.lowPoly = b.chance(0.55)
	reach := b.between(6, 10)
	height := b.terrain(reach)
	on := func(p Vec) Vec { return Vec{p[0], p[1], height(p) - 0.03} }
	scatter := func(count int, nearest float64, add func(builder)) {
		for range count {
			p := raytrace.Polar(reach*b.between(nearest, 0.95), b.between(0, 1), 0)
			add(b.at(on(p)).spun().sized(b.scale(0.6, 1.4)))
		}
	}
	species := b.random.IntN(len(crowns))
	scatter(b.count(3, 14), 0.45, func(c builder) { c.treeWith(crowns[pick(b, species, species, b.random.IntN(len(crowns)))]) })
	scatter(b.count(2, 9), 0.25, builder.rocks)
	scatter(b.count(0, 6), 0.3, builder.bush)
	scatter(b.count(2, 16), 0.2, builder.grass)
	scatter(b.count(0, 3), 0.1, builder.paving)
	scatter(b.count(0, 3), 0.3, func(c builder) { pick(b, builder.prop, builder.table, builder.pedestal, builder.gateway)(c) })
	if b.chance(0.7) {
		b.spun().bridge(reach*b.between(0.55, 0.9), b.between(1.2, 2.2))
	}
	for range b.count(0, 2) {
		start := b.between(0, 1)
		path := line(raytrace.Polar(reach*0.7, start, 0), raytrace.Polar(reach*0.8, start+b.between(0.15, 0.3), 0), 1.4)
		for i, p := range path {
			path[i] = on(p)
		}
		b.railing(path...)
	}
	if p := raytrace.Polar(reach*0.6, b.between(0, 1), 0); b.chance(0.25) {
		b.at(on(p)).spun().sized(0.7).building(3, 3, 1)
	}
	return func() View { return b.viewOf(b.inDisc(1.5).Add(Vec{0, 0, 0.8}), reach*b.between(0.9, 2.2), 12, 48) }
}

// terrain adds the ground and returns its height.
func (b builder) terrain(reach float64) func(Vec) float64 {
	hills, shore := b.waves(0.4, 3), b.waves(0.8, 2)
	relief, pond, bank := pick(b, 0, 0.1, 0.3, 0.6), reach*pick(b, 0, 0.25, 0.35), b.scale(0.3, 1.5)
	height := func(p Vec) float64 {
		wet := min(max((pond*(1+0.25*shore(p))-p.Length())/bank, 0), 1)
		return relief*hills(p)*min(p.Length()/reach, 1) - 0.5*wet*wet*(3-2*wet)
	}
	side := 2 * reach * b.between(1, 1.8)
	b.scene.Paint(moss)
	b.curved(raytrace.Surface(b.sides(70), b.sides(70), func(u, v float64) Vec {
		p := Vec{(u - 0.5) * side, (v - 0.5) * side, 0}
		return Vec{p[0], p[1], height(p)}
	}))
	if level := -b.between(0.1, 0.4); pond > 0 && b.chance(0.7) {
		b.scene.Paint(teal)
		b.at(Vec{0, 0, level - 1}).solid(cone(16, pond*1.4, pond*1.4, 1))
		b.at(Vec{0, 0, level}).at(b.inDisc(pond / 2)).sized(0.7).paving()
	}
	return height
}

// crowns are the kinds of foliage. Each fills about a unit ball.
var crowns = []func(builder){builder.puffs, builder.puffs, builder.leaves, builder.fronds, builder.needles, func(builder) {}}

func (b builder) tree() { b.treeWith(pick(b, crowns...)) }

func (b builder) treeWith(crown func(builder)) {
	height, girth, spread := b.between(2.2, 5), b.scale(0.07, 0.25), b.between(0.35, 0.95)
	trunk := bend(7, Vec{0, 0, -0.3}, b.inDisc(0.6).Add(Vec{0, 0, height / 2}), b.inDisc(0.6).Add(Vec{0, 0, height}))
	b.scene.Paint(oak)
	b.curved(tube(b.sides(10), girth, girth*0.4, trunk...))
	tips := []Vec{trunk[7]}
	for range b.count(2, 5) {
		fork, out := trunk[b.count(3, 6)], raytrace.Polar(b.between(0.6, 1.5), b.between(0, 1), 0)
		tip := fork.Add(out).Add(Vec{0, 0, b.between(0.2, 1)})
		b.curved(tube(5, girth*0.45, girth*0.15, bend(4, fork, fork.Add(out.Scale(0.7)), tip)...))
		tips = append(tips, tip)
	}
	b.scene.Paint(moss)
	for _, tip := range tips {
		crown(b.at(tip).sized(spread * b.between(0.7, 1.2)))
	}
}

func (b builder) bush() {
	b.scene.Paint(moss)
	pick(b, builder.puffs, builder.leaves, builder.fronds)(b.sized(b.between(0.4, 0.8)).at(Vec{0, 0, 0.5}))
}

func (b builder) puffs() {
	count := b.count(1, 6)
	for range count {
		b.at(b.jitter(0.11 * float64(count))).spun().sized(b.between(0.7, 1.1) / math.Cbrt(float64(count))).
			curved(b.blob(b.sides(16), 0.15).Scale(Vec{1, 1, b.between(0.6, 1)}))
	}
}

func (b builder) leaves() {
	size := b.scale(0.12, 0.35)
	var cards Mesh
	for range int(b.between(2, 5) / (size * size)) {
		p := b.direction().Scale(b.between(0.4, 1))
		u, v := raytrace.Tangents(b.direction().Add(Vec{0, 0, 0.7}).Unit())
		u, v = u.Scale(size), v.Scale(size/2)
		cards = cards.WithFan(p.Sub(u), p.Sub(v), p.Add(u), p.Add(v))
	}
	b.sheet(cards)
}

// blade is a strip that rises from the origin and droops outwards along x.
func blade(steps int, width, out, up, droop float64) Mesh {
	return raytrace.Surface(1, steps, func(u, v float64) Vec {
		return Vec{out * v, (u - 0.5) * width * (1 - v) * (1 + 2*v), up*v - droop*v*v}
	})
}

func (b builder) fronds() {
	width := b.between(0.1, 0.35)
	for range b.count(8, 18) {
		b.spun().sheet(b.shaded(blade(5, width, b.between(0.6, 1.4), b.between(0.6, 2), b.between(0.6, 1.2)).Move(Vec{0, 0, -0.4})))
	}
}

func (b builder) needles() {
	for tier := range 3 {
		t := float64(tier)
		b.at(Vec{0, 0, 0.5*t - 0.7}).curved(cone(b.sides(14), 1-0.25*t, 0, 1))
	}
}

func (b builder) grass() {
	spread, height, width := b.scale(0.2, 0.9), b.between(0.25, 0.7), b.scale(0.02, 0.07)
	var tuft Mesh
	for range int(b.between(60, 180) * spread) {
		one := blade(2, width, height*b.between(0, 0.5), height*b.between(0.6, 1.3), height*0.15)
		tuft = append(tuft, one.Transform(raytrace.Translation(b.inDisc(spread)).Mul(raytrace.Rotation(2, b.around(180))))...)
	}
	b.scene.Paint(moss)
	b.sheet(tuft)
}

func (b builder) rocks() {
	size := b.scale(0.2, 0.8)
	b.scene.Paint(slate)
	for range b.count(1, 5) {
		b.at(b.inDisc(1.3 * size)).spun().sized(size * b.between(0.45, 1)).
			curved(b.blob(b.sides(20), 0.22).Scale(Vec{1, b.between(0.6, 1), b.between(0.5, 1.1)}).Move(Vec{0, 0, 0.3}))
	}
}

func (b builder) paving() {
	thickness, sides := b.between(0.05, 0.14), b.count(4, 8)
	b.scene.Paint(sand)
	for i := range b.count(3, 9) {
		radius := b.between(0.22, 0.36)
		b.at(Vec{0.7 * float64(i/2), 0.7 * float64(i%2), -0.1}).at(b.inDisc(0.08)).spun().solid(cone(sides, radius, radius, 0.1+thickness))
	}
}

// gateway is a frame of timbers, such as a pergola, with a lamp.
func (b builder) gateway() {
	width, depth, timber := b.between(1.5, 3), b.between(0.4, 2.5), b.between(0.08, 0.2)
	b.repaint()
	b.legs(width, depth, 2.3, timber)
	for _, y := range spaced(-depth/2, depth/2, b.between(0.25, 0.7)) {
		b.at(Vec{0, y, 0}).slab(width*1.25, timber*0.6, 2.3, 2.3+timber)
	}
	b.at(Vec{0, 0, 2.3}).lamp(0.3)
}

// bridge arches over the origin along x.
func (b builder) bridge(span, width float64) {
	rise, thickness := span*b.between(0.02, 0.17), b.between(0.05, 0.15)
	deck := func(t, y float64) Vec { return Vec{(t - 0.5) * span, y, 0.1 + 4*rise*t*(1-t)} }
	planks, same, fill := spaced(0, 1, b.between(0.2, 0.6)/span), b.twin(), b.between(0.8, 0.98)
	b.repaint()
	for i, t := range planks[1:] {
		b.solid(beam(deck(planks[i], 0), lerp(deck(planks[i], 0), deck(t, 0), fill), width, thickness))
	}
	for _, y := range []float64{-width / 2, width / 2} {
		edge := raytrace.Samples(max(int(span/1.1), 2), func(t float64) Vec { return deck(t, y) })
		same(b).railing(edge...)
		for i, p := range edge[1:] {
			b.solid(beam(edge[i], p, 0.16, 0.26).Move(Vec{0, 0, -0.1}))
		}
	}
}
