package scenes

import (
	"math"

	"github.com/ssao/ssao/internal/truth/raytrace"
)

// railing runs along a path on the ground, with a post at each of its points.
func (b builder) railing(path ...Vec) {
	height, post, rail := b.between(0.6, 1.1), b.between(0.07, 0.18), b.between(0.04, 0.1)
	rails, gap, knob := b.count(2, 3), pick(b, 0.14, 0.25, 0.6, 9), b.chance(0.4)
	slat, crossed := pick(b, 0.6*rail, 0.6*rail, 0.1), b.chance(0.15)
	for i, p := range path {
		b.at(p).slab(post, post, -0.05, height*1.15)
		if knob {
			b.sphere(p.Add(Vec{0, 0, height*1.15 + post*0.4}), post*0.55)
		}
		if i == 0 {
			continue
		}
		from := path[i-1]
		for r := range rails {
			up := Vec{0, 0, height * (0.2 + 0.8*float64(r)/float64(rails-1))}
			b.solid(beam(from.Add(up), p.Add(up), rail*0.8, rail))
		}
		if crossed {
			low, high := Vec{0, 0, 0.2 * height}, Vec{0, 0, height}
			b.solid(beam(from.Add(low), p.Add(high), rail/2, rail/2), beam(from.Add(high), p.Add(low), rail*0.4, rail/2))
			continue
		}
		places := spaced(0, 1, gap/p.Sub(from).Length())
		for _, t := range places[1 : len(places)-1] {
			b.at(lerp(from, p, t)).yaw(math.Atan2(p[1]-from[1], p[0]-from[0])*180/math.Pi).slab(slat, rail/2, 0.2*height, height)
		}
	}
}

// line returns points from a to b that are about a gap apart.
func line(a, b Vec, gap float64) []Vec {
	return raytrace.Samples(max(int(b.Sub(a).Length()/gap+0.5), 1), func(t float64) Vec { return lerp(a, b, t) })
}

// stairs go down from a height at y = 0 towards −y.
func (b builder) stairs(width, height float64) {
	steps := max(int(height/b.between(0.15, 0.26)), 2)
	rise, tread, open := height/float64(steps), b.between(0.25, 0.42), b.chance(0.3)
	for i := range steps {
		top, bottom := height-rise*float64(i), 0.0
		if open {
			bottom = top - 0.05
		}
		b.at(Vec{0, -tread * (float64(i) + 0.5), 0}).slab(width, tread, bottom, top-0.002)
	}
	railed, same := b.chance(0.5), b.twin()
	for _, x := range []float64{-width / 2, width / 2} {
		head, foot := Vec{x, 0, height}, Vec{x, -tread * float64(steps), 0}
		if open {
			b.solid(beam(head, foot, 0.08, 0.3))
		}
		if railed {
			same(b).railing(line(head, foot, 1.4)...)
		}
	}
}

func (b builder) column(radius, height float64) {
	if b.chance(0.3) {
		b.slab(2*radius, 2*radius, 0, height)
	} else {
		b.curved(cone(b.sides(20), radius, radius*b.between(0.8, 1), height))
	}
	if wide, thick := radius*b.between(2.4, 3.4), radius*b.between(0.4, 1.2); b.chance(0.75) {
		b.slab(wide, wide, 0, thick)
		b.slab(wide, wide, height-thick, height)
		if b.chance(0.4) {
			collar := torus(b.sides(18), radius, radius*0.2)
			b.curved(collar.Move(Vec{0, 0, thick + radius*0.2}), collar.Move(Vec{0, 0, height - thick - radius*0.2}))
		}
	}
}

// arch is the wall over a round opening that springs from the ground at x = ±span/2.
func (b builder) arch(span, rise, top, thickness float64) {
	b.curved(raytrace.Loft(raytrace.Samples(12, func(t float64) []Vec {
		p := raytrace.Polar(1, t/2, 0)
		x, y, z := p[0]*span/2, thickness/2, p[1]*rise
		return []Vec{{x, -y, z}, {x, y, z}, {x, y, top}, {x, -y, top}}
	})...))
}

// facade dresses a wall that lies in the plane y = 0 and faces −y.
func (b builder) facade(width, height float64) {
	bays := spaced(-width/2, width/2, b.between(1, 2.6))
	timber, proud := b.between(0.08, 0.3), b.scale(0.06, 0.4)
	if b.chance(0.7) {
		for _, x := range bays {
			b.at(Vec{x, 0, 0}).slab(timber, proud, 0, height)
		}
	}
	for range b.count(1, 4) {
		z := pick(b, 0, height-timber, b.between(0, height-timber))
		b.slab(width+proud, proud*b.between(0.5, 1.5), z, z+timber*b.between(0.6, 1))
	}
	if gap := b.between(0.15, 0.4); b.chance(0.2) {
		for _, z := range spaced(0, height-gap, gap) {
			b.slab(width, 0.05, z, z+gap*0.8)
		}
	}
	same, bay := b.twin(), bays[1]-bays[0]
	for _, x := range bays[1:] {
		if b.chance(0.7) {
			same(b.at(Vec{x - bay/2, 0, 0})).window(bay, height)
		}
	}
}

func (b builder) window(bay, storey float64) {
	width, sill, head := bay*b.between(0.45, 0.75), storey*pick(b, 0.02, 0.3, 0.4), storey*b.between(0.65, 0.85)
	proud, bar := b.between(0.1, 0.25), b.between(0.025, 0.06)
	b.slab(width+0.2, proud*b.between(1, 2), sill-0.08, sill)
	b.slab(width+0.2, proud*1.2, head, head+0.1)
	for _, x := range []float64{-width / 2, width / 2} {
		b.at(Vec{x, 0, 0}).slab(0.09, proud, sill, head)
	}
	grid := b.at(Vec{0, -proud * 0.3, 0})
	for _, x := range spaced(-width/2, width/2, b.scale(0.12, 0.8)) {
		grid.at(Vec{x, 0, 0}).slab(bar, bar, sill, head)
	}
	for _, z := range spaced(sill, head, b.scale(0.15, 1.2)) {
		grid.slab(width, bar*0.8, z, z+bar)
	}
	if b.chance(0.2) {
		b.solid(beam(Vec{0, 0, head + 0.35}, Vec{0, -b.between(0.4, 1), head}, width+0.3, 0.03))
	}
}

// roof covers a rectangle at z = 0 and overhangs it. Its top is the given share of that rectangle.
func (b builder) roof(width, depth, top float64) (height float64) {
	eave, thickness := b.between(0.4, 1.8), b.scale(0.06, 0.3)
	sag, flick := pick(b, 1, 1, 1.6, 2.2), pick(b, 0, 0, 0.25, 0.5)
	outer, inner := Vec{width/2 + eave, depth/2 + eave}, Vec{width / 2 * top, depth/2*top + 0.02}
	if top == 0 {
		inner[0] = pick(b, max(width-depth, 0)/2+0.02, outer[0])
	}
	height = (outer[1] - inner[1]) * b.between(0.3, 0.8)
	point := func(side int, u, v float64) Vec {
		half, across := lerp(outer, inner, v), 2*u-1
		z := height*math.Pow(v, sag) + flick*math.Pow(across, 4)*(1-v)*(1-v)
		return Vec{across * half[side%2], -half[1-side%2], z}
	}
	rafters, ribs := b.between(0.3, 0.8), pick(b, 0, 0, 0.3, 0.5)
	var shell Mesh
	for side := range 4 {
		face, turn := b.yaw(90*float64(side)), Vec{0, 0, 90 * float64(side)}
		upper := raytrace.Surface(8, 5, func(u, v float64) Vec { return point(side, u, v).Add(Vec{0, 0, thickness}) })
		under := raytrace.Surface(8, 1, func(u, v float64) Vec { return point(side, u, 0).Add(Vec{0, 0, thickness * v}) })
		under = append(under, raytrace.Surface(8, 5, func(u, v float64) Vec { return point(side, u, v) })...)
		shell = append(shell, append(upper, under...).Turn(turn)...)
		for _, u := range spaced(0.04, 0.96, rafters/outer[side%2]/2) {
			face.solid(beam(point(side, u, 0.03), point(side, u, 0.6).Sub(Vec{0, 0, 0.1}), 0.08, 0.14))
		}
		if ribs > 0 {
			for _, u := range spaced(0, 1, ribs/outer[side%2]/2) {
				face.solid(tube(4, 0.06, 0.05, raytrace.Samples(4, func(v float64) Vec { return point(side, u, v).Add(Vec{0, 0, thickness}) })...))
			}
		}
	}
	b.curved(shell)
	return height
}

// terrace is a platform, with its top at z = 0, that may have a railing.
func (b builder) terrace(width, depth, thickness float64) {
	b.slab(width, depth, -thickness, 0)
	if b.chance(0.25) {
		return
	}
	same, gap := b.twin(), b.between(0.9, 2)
	b.eachSide(width-0.3, depth-0.3, func(side builder, length float64) {
		same(side).railing(line(Vec{-length / 2, 0, 0}, Vec{length / 2, 0, 0}, gap)...)
	})
}

// eachSide visits the sides of a rectangle, each in a frame that has −y outwards.
func (b builder) eachSide(width, depth float64, visit func(side builder, length float64)) {
	size := [2]float64{width, depth}
	for side := range 4 {
		visit(b.yaw(90*float64(side)).at(Vec{0, -size[1-side%2] / 2, 0}), size[side%2])
	}
}

// storey is a walled or an open floor of a building.
func (b builder) storey(width, depth, height float64) {
	open, porch, same := b.chance(0.15), b.chance(0.25), b.twin()
	b.repaint()
	if open || porch {
		radius, gap := b.between(0.08, 0.22), b.between(1.3, 2.5)
		b.slab(width+0.3, depth+0.3, height-0.25, height)
		b.eachSide(width, depth, func(side builder, length float64) {
			for _, x := range spaced(-length/2, length/2, gap)[1:] {
				same(side.at(Vec{x, 0, 0})).column(radius, height-0.25)
			}
		})
		width, depth = width*0.65, depth*0.65
	}
	if open {
		b.pedestal()
		return
	}
	b.slab(width, depth, 0, height)
	b.repaint()
	b.eachSide(width, depth, func(side builder, length float64) { same(side).facade(length, height) })
}

// building returns its height.
func (b builder) building(width, depth float64, storeys int) float64 {
	z, margin := b.between(0.2, 1.3), b.between(1, 4)
	b.repaint()
	b.at(Vec{0, 0, z}).terrace(width+margin, depth+margin, pick(b, z, z, 0.2))
	b.legs(width+margin, depth+margin, z-0.01, 0.25)
	b.at(Vec{0, -(depth + margin) / 2, 0}).stairs(b.between(1.2, 3), z)
	for level := range storeys {
		height, shrink := b.between(2, 3.3), b.between(0.72, 1)
		b.at(Vec{0, 0, z}).storey(width, depth, height)
		z += height
		b.repaint()
		if level == storeys-1 {
			return z + b.at(Vec{0, 0, z - 0.1}).roof(width, depth, 0)
		}
		roofed := b.chance(0.6)
		if roofed {
			rise := b.at(Vec{0, 0, z - 0.1}).roof(width, depth, shrink) + 0.3
			b.slab(width*shrink, depth*shrink, z, z+rise)
			z += rise
		}
		width, depth = width*shrink, depth*shrink
		if reach := b.between(1.4, 3); !roofed || b.chance(0.5) {
			b.at(Vec{0, 0, z + 0.02}).terrace(width+reach, depth+reach, b.between(0.1, 0.3))
		}
	}
	return z
}

// buildings is one building, or one with neighbours.
func (b builder) buildings() func() View {
	width := b.between(3.5, 9)
	height := b.building(width, width*b.between(0.6, 1), b.count(1, 4))
	size := max(width+4, height)
	b.ground(size * 1.5)
	first := b.between(0, 1)
	for i := range pick(b, 0, 0, 1, 2) {
		b.at(raytrace.Polar(width/2+b.between(6, 9), first+0.3*float64(i), 0)).yaw(90*float64(b.count(0, 3))).
			building(b.between(3, 6), b.between(3, 4), b.count(1, 2))
	}
	for range b.count(0, 8) {
		spot := b.at(raytrace.Polar(width/2+b.between(2.5, 6), b.between(0, 1), 0))
		pick(b, builder.prop, builder.prop, builder.bush, builder.tree, builder.scaffold)(spot)
	}
	return func() View {
		return b.viewOf(b.inDisc(1).Add(Vec{0, 0, height * b.between(0.25, 0.5)}), size*b.between(1.2, 2.8), 5, 36)
	}
}
