package scenes

import "github.com/ssao/ssao/internal/truth/raytrace"

// machines is a robot, a vehicle or an engine on a floor, about three units in size.
func (b builder) machines() func() View {
	b.ground(4)
	kinds := []func(builder) float64{builder.robot, builder.robot, builder.robot, builder.vehicle, builder.engine}
	height := pick(b, kinds...)(b.spun())
	if b.chance(0.25) {
		pick(b, kinds...)(b.at(raytrace.Polar(b.between(2.2, 3), b.between(0, 1), 0)).spun().sized(b.between(0.5, 1)))
	}
	for range pick(b, 0, 0, 2, 5) {
		b.at(raytrace.Polar(b.between(1.5, 3), b.between(0, 1), 0)).sized(b.scale(0.25, 0.9)).prop()
	}
	return func() View {
		return b.viewOf(Vec{0, 0, height * b.between(0.4, 0.6)}.Add(b.jitter(0.2)), max(height, 2.2)*b.between(1.4, 2.6), 6, 38)
	}
}

// fitting is a part of about unit size on a surface that faces +z.
func (b builder) fitting() {
	b.repaint()
	switch b.count(0, 7) {
	case 0: // a port with a rim
		b.curved(lathe(b.sides(14), profile{{0, -0.3}, {0.5, -0.3}, {0.5, 0.3}, {0.38, 0.3}, {0.38, 0.08}, {0, 0.12}}))
	case 1: // a grille
		for _, x := range spaced(-0.5, 0.5, 0.2) {
			b.at(Vec{x, 0, 0}).slab(0.08, 0.9, -0.3, 0.2)
		}
	case 2: // a handle
		b.curved(tube(6, 0.08, 0.08, bend(6, Vec{-0.7, 0, -0.2}, Vec{0, 0, b.between(0.8, 1.8)}, Vec{0.7, 0, -0.2})...))
	case 3:
		b.solid(gear(b.count(8, 14), 0.7, 0.15).Move(Vec{0, 0, b.between(0.05, 0.4)}), cone(6, 0.15, 0.15, 0.9).Move(Vec{0, 0, -0.2}))
	case 4: // an aerial
		length := b.between(0.6, 2.2)
		b.solid(cone(6, 0.1, 0.05, length))
		b.sphere(Vec{0, 0, length}, b.between(0.08, 0.25))
	case 5:
		b.sphere(Vec{}, 0.4)
	default: // a plate, perhaps with rivets
		width, top := b.between(0.7, 1.8), b.scale(0.05, 0.4)
		b.slab(width, 1, -0.3, top)
		for _, x := range spaced(-width*0.4, width*0.4, 0.3)[:b.count(0, 2)] {
			b.sphere(Vec{x, 0.35, top}, 0.08)
		}
	}
}

// housing is a drum, a shell or a case along z from the origin, with fittings on it.
func (b builder) housing(radius, length float64, fittings int) {
	b.repaint()
	taper := b.between(0.7, 1.1)
	boxy := b.chance(0.35)
	switch {
	case boxy:
		b.solid(roundedBox(Vec{2 * radius, 2 * radius, length}, min(radius, length/2)*b.between(0.08, 0.5)).Move(Vec{0, 0, length / 2}))
	case b.chance(0.5):
		b.curved(lathe(b.sides(20), profile{{0, 0}, {radius * 0.6, 0}, {radius * 0.92, length * 0.15}, {radius, length * 0.4},
			{radius * taper, length * 0.75}, {radius * taper * 0.7, length * 0.95}, {0, length}}))
	default:
		b.curved(cone(b.sides(20), radius, radius*taper, length))
		for range b.count(0, 3) {
			wide := radius * b.between(1.08, 1.3)
			b.at(Vec{0, 0, length * b.between(0, 0.9)}).curved(cone(b.sides(20), wide, wide, length*b.between(0.03, 0.14)))
		}
	}
	for range fittings {
		out, slide := raytrace.Polar(1, b.between(0, 1), 0), 0.0
		if boxy {
			out, slide = raytrace.Polar(1, float64(b.count(0, 3))/4, 0), b.around(radius*0.6)
		}
		b.pointing(out.Scale(radius*0.97).Add(Vec{0, 0, length * b.between(0.2, 0.8)}), out).
			at(Vec{slide, 0, 0}).yaw(90 * float64(b.count(0, 1))).sized(radius * b.scale(0.2, 0.65)).fitting()
	}
}

// armour is a curved plate that stands off a limb along z.
func (b builder) armour(radius, length float64) {
	arc, thickness := b.between(0.2, 0.55), radius*b.between(0.04, 0.15)
	b.repaint()
	b.spun().curved(raytrace.Loft(raytrace.Samples(6, func(t float64) []Vec {
		return []Vec{raytrace.Polar(radius, arc*t, 0), raytrace.Polar(radius+thickness, arc*t, 0), raytrace.Polar(radius*1.1+thickness, arc*t, length), raytrace.Polar(radius*1.1, arc*t, length)}
	})...))
}

// limb joins points with segments and joints.
func (b builder) limb(radius float64, joints ...Vec) {
	for i, from := range joints[:len(joints)-1] {
		length := joints[i+1].Sub(from).Length()
		bone := b.pointing(from, joints[i+1].Sub(from))
		if b.chance(0.4) {
			b.sphere(from, radius*b.between(0.9, 1.3))
		} else {
			bone.pointing(Vec{-radius * 1.1, 0, 0}, Vec{1, 0, 0}).housing(radius*b.between(0.8, 1.2), radius*2.2, 0)
		}
		for range b.count(1, 3) {
			bone.at(b.inDisc(radius * 0.7)).curved(cone(8, radius*0.3, radius*0.3, length))
		}
		if b.chance(0.8) {
			bone.at(Vec{0, 0, length * 0.2}).housing(radius*b.between(0.7, 1.15), length*b.between(0.4, 0.7), b.count(0, 3))
		}
		if b.chance(0.4) {
			bone.at(Vec{0, 0, length * b.between(-0.15, 0.3)}).armour(radius*b.between(1.25, 1.7), length*b.between(0.4, 0.7))
		}
		if b.chance(0.3) {
			b.cable(from, joints[i+1], radius*0.15)
		}
		radius *= b.between(0.75, 1.05)
	}
}

func (b builder) cable(from, to Vec, radius float64) {
	via := lerp(from, to, 0.5).Add(b.direction().Scale(to.Sub(from).Length() * b.between(0.4, 1)))
	b.curved(tube(6, radius, radius, bend(10, from, via, to)...))
}

// claw is a hand of about unit length along z.
func (b builder) claw() {
	b.solid(roundedBox(Vec{0.6, 0.3, 0.45}, 0.06).Move(Vec{0, 0, 0.15}))
	for _, x := range spaced(-0.25, 0.25, b.between(0.16, 0.4)) {
		root := Vec{x, 0, 0.3}
		knuckle := root.Add(Vec{x * 0.6, b.around(0.2), 0.35})
		b.solid(beam(root, knuckle, 0.12, 0.12), beam(knuckle, knuckle.Add(Vec{0, b.between(0, 0.3), 0.25}), 0.1, 0.1))
		b.sphere(knuckle, 0.085)
	}
}

// robot, like vehicle and engine, returns its height.
func (b builder) robot() float64 {
	hips, girth, trunk := b.between(0.7, 1.4), b.between(0.3, 0.68), b.between(0.6, 1.2)
	thick, legs, same := b.between(0.09, 0.21), pick(b, 2, 2, 2, 4, 6), b.twin()
	b.at(Vec{0, 0, hips - 0.15}).housing(girth*0.6, 0.4, 4)
	b.at(Vec{0, 0, hips + 0.15}).housing(girth, trunk, b.count(8, 26))
	neck := hips + 0.15 + trunk
	head := girth * b.between(0.4, 0.95)
	b.sphere(Vec{0, 0, neck - 0.05}, head*0.85)
	if b.chance(0.65) {
		b.at(Vec{0, 0, neck + head*0.4}).housing(head*0.7, head*1.1, b.count(2, 6))
	}
	if b.chance(0.5) {
		b.at(Vec{b.around(girth / 2), girth * 1.1, hips + 0.3}).housing(girth*0.45, trunk*b.between(0.7, 1.3), 4)
	}
	for i := range legs {
		out, splay := raytrace.Polar(1, float64(i)/float64(legs), 0), 0.25*float64(legs-2)
		ankle := out.Scale(girth*0.8 + splay + b.between(0, 0.2)).Add(Vec{0, b.around(0.3), 0.15})
		hip := out.Scale(girth * 0.75).Add(Vec{0, 0, hips})
		same(b).limb(thick, hip, lerp(hip, ankle, 0.5).Add(out.Scale(splay/2)).Add(Vec{0, -b.between(0, 0.25), splay / 2}), ankle)
		b.pointing(ankle.Sub(Vec{0, -thick, 0.15 - thick*0.5}), Vec{b.around(0.3), -1, 0}).sized(thick * 3.4).claw()
	}
	same = b.twin()
	for _, side := range []float64{-1, 1} {
		shoulder := Vec{side * (girth + thick), 0, neck - trunk*0.25}
		elbow := shoulder.Add(Vec{side * b.between(0.3, 1), b.around(0.7), b.between(-1, 0.4)}.Unit().Scale(b.between(0.5, 0.8)))
		forearm := Vec{side * b.between(-0.1, 0.6), -b.between(0, 1), b.around(1)}.Unit().Scale(0.65)
		same(b).limb(thick, shoulder, elbow, elbow.Add(forearm))
		b.pointing(elbow.Add(forearm), forearm).sized(thick * 2.6).claw()
	}
	return neck + head*1.3
}

// wheel lies on the origin.
func (b builder) wheel(radius float64) {
	tyre := radius * b.between(0.1, 0.33)
	b.repaint()
	b.curved(torus(b.sides(24), radius-tyre, tyre), cone(10, radius*0.2, radius*0.2, tyre*2).Move(Vec{0, 0, -tyre}))
	if b.chance(0.4) {
		b.solid(cone(16, radius-tyre, radius-tyre, tyre/2))
		return
	}
	for _, t := range spaced(0, 1, b.between(0.07, 0.2))[1:] {
		b.solid(beam(Vec{}, raytrace.Polar(radius-tyre, t, 0), radius*0.08, radius*0.06))
	}
}

func (b builder) vehicle() float64 {
	length, width, wheel := b.between(2.2, 3.4), b.between(0.9, 1.5), b.between(0.25, 0.5)
	deck, same, guards := wheel*b.between(1.1, 1.7), b.twin(), b.chance(0.5)
	b.repaint()
	b.solid(roundedBox(Vec{length, width, deck * 0.7}, deck*b.between(0.05, 0.3)).Move(Vec{0, 0, deck * 0.9}))
	for _, x := range spaced(-length*0.33, length*0.33, wheel*b.between(2.3, 6)) {
		for _, side := range []float64{-1, 1} {
			hub := b.pointing(Vec{x, side * (width/2 + wheel*0.3), wheel}, Vec{0, side, 0})
			same(hub).wheel(wheel)
			if guards {
				hub.sheet(b.shaded(raytrace.Surface(8, 1, func(u, v float64) Vec { return raytrace.Polar(wheel*1.2, u/2, wheel*(v-0.5)) })))
			}
		}
	}
	b.pointing(Vec{0, 0, deck*1.25 + width*0.2}, Vec{1, 0, 0}).housing(width*0.33, length*0.45, b.count(4, 14))
	cab, height := b.at(Vec{-length * 0.25, 0, deck * 1.25}), b.between(0.5, 1)
	cab.legs(length*0.4, width, height, 0.06)
	cab.solid(roundedBox(Vec{length * 0.45, width * 1.05, 0.08}, 0.03).Move(Vec{0, 0, height}))
	cab.housing(width*0.35, height*b.between(0.4, 1), 5)
	return deck*1.25 + height
}

// engine is tanks, pipes and wheels on a bed.
func (b builder) engine() float64 {
	b.repaint()
	b.slab(2.6, 2, 0.12, 0.24)
	b.legs(2.6, 2, 0.12, 0.15)
	ports := make([]Vec, b.count(4, 9))
	for i := range ports {
		foot, radius, length := b.inDisc(1), b.scale(0.12, 0.5), b.between(0.5, 1.6)
		axis := pick(b, Vec{0, 0, 1}, Vec{0, 0, 1}, Vec{1, 0, 0}, Vec{0, 1, 0})
		foot[2] = 0.24 + (1-axis[2])*b.between(radius, 1)
		b.pointing(foot, axis).housing(radius, length, b.count(2, 9))
		ports[i] = foot.Add(axis.Scale(length))
		if b.chance(0.4) {
			b.pointing(ports[i].Add(axis.Scale(0.08)), axis).wheel(radius * b.between(1, 1.8))
		}
	}
	for range b.count(3, 12) {
		from, to := pick(b, ports...), pick(b, ports...).Add(b.jitter(0.2))
		b.cable(from, to, b.scale(0.015, 0.08))
	}
	return 1.8
}
