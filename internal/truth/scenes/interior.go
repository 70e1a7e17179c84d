package scenes

// room is centred over the origin and runs along y.
type room struct{ width, length, height float64 }

// interior is a pillared hall or a furnished room, seen from inside.
func (b builder) interior() func() View {
	r, pieces := room{b.between(3.5, 7), b.between(5, 9), b.between(2.5, 3.6)}, b.count(3, 6)
	hall := b.chance(0.55)
	if hall {
		r, pieces = room{b.between(6, 12), b.between(12, 24), b.between(3.5, 6.5)}, b.count(5, 14)
	}
	b.shell(r)
	if hall {
		b.colonnade(r)
	}
	if b.chance(0.6) {
		b.beams(r, b.scale(0.7, 3))
	}
	if b.chance(0.5) {
		b.landing(r)
	}
	b.furnish(r, pieces, hall)
	return func() View {
		eye := Vec{b.around(r.width * 0.3), -r.length * b.between(0.25, 0.47), b.between(0.7, min(r.height-0.5, 2.8))}
		target := Vec{b.around(r.width * 0.25), r.length * b.between(-0.05, 0.25), b.between(0.4, 1.5)}
		return View{Eye: eye, Target: target, FOV: b.between(45, 90)}
	}
}

// shell is the floor, the ceiling and the walls, with what stands against them.
func (b builder) shell(r room) {
	b.scene.Paint(chalk).Floor(0)
	if b.chance(0.85) {
		b.slab(r.width+1, r.length+1, r.height, r.height+0.3)
	}
	dressed, furnished, same := b.chance(0.45), b.between(0, 0.7), b.twin()
	b.eachSide(r.width, r.length, func(outside builder, length float64) {
		wall := outside.yaw(180)
		b.scene.Paint(chalk)
		wall.wall(length, r.height)
		if dressed {
			same(wall).facade(length, r.height)
		}
		for x := 1.2 - length/2; x < length/2-1; x += b.between(1.6, 3) {
			switch spot := wall.at(Vec{x, -b.between(0.3, 0.5), 0}); {
			case b.chance(furnished):
				pick(b, builder.shelves, builder.cabinet, builder.seat)(spot)
			case b.chance(0.15):
				wall.at(Vec{x, -0.2, 0}).drape(b.between(0.6, 1.6), 0.1, r.height*0.85)
			}
		}
	})
}

// wall lies behind the plane y = 0, and may have a doorway to a passage.
func (b builder) wall(length, height float64) {
	thickness := b.between(0.15, 0.6)
	if b.chance(0.6) {
		b.solid(block(Vec{-length/2 - 1, 0, 0}, Vec{length/2 + 1, thickness, height}))
		return
	}
	x, half, head := b.around(length*0.3), b.between(0.45, 1), b.between(1.9, 2.3)
	b.solid(block(Vec{-length/2 - 1, 0, 0}, Vec{x - half, thickness, height}),
		block(Vec{x + half, 0, 0}, Vec{length/2 + 1, thickness, height}),
		block(Vec{x - half, 0, head}, Vec{x + half, thickness, height}))
	b.at(Vec{x, b.between(1, 3), 0}).slab(length, 0.2, 0, height)
}

func (b builder) colonnade(r room) {
	radius, aisle, arched, same := b.between(0.15, 0.45), b.between(0.3, 2), b.chance(0.4), b.twin()
	places := spaced(-r.length/2, r.length/2, b.between(2, 4))
	span, height := places[1]-places[0], r.height-b.between(0, 0.5)
	if arched {
		height = r.height * 0.65
	}
	b.repaint()
	for _, side := range []float64{-1, 1} {
		x := side * (r.width/2 - aisle - radius)
		for _, y := range places {
			same(b.at(Vec{x, y, 0})).column(radius, height)
			if arched {
				b.at(Vec{x, y + span/2, height}).yaw(90).arch(span, min(span/2, r.height*0.3), r.height-height, radius*1.8)
			}
		}
		if !arched && b.chance(0.5) {
			b.at(Vec{x, 0, 0}).slab(radius*2, r.length, height, r.height)
		}
	}
}

func (b builder) beams(r room, gap float64) {
	width, depth := gap*b.between(0.08, 0.25), b.between(0.12, 0.55)
	top := r.height - pick(b, 0, 0, 0.25)
	b.repaint()
	for _, y := range spaced(-r.length/2, r.length/2, gap) {
		b.at(Vec{0, y, 0}).slab(r.width, width, top-depth, top)
	}
	for range b.count(0, 3) {
		x, z := b.around(r.width/2), top-depth-0.1
		b.curved(tube(10, 0.08, 0.08, Vec{x, -r.length / 2, z}, Vec{x, r.length / 2, z}))
	}
}

// landing is a raised floor at the far end, and the stairs up to it.
func (b builder) landing(r room) {
	height, depth := r.height*b.between(0.12, 0.5), r.length*b.between(0.08, 0.16)
	b.repaint()
	b.at(Vec{0, r.length/2 - depth/2, 0}).slab(r.width, depth, pick(b, 0, height-0.2), height)
	b.at(Vec{b.around(r.width * 0.2), r.length/2 - depth, 0}).stairs(r.width*b.between(0.2, 0.6), height)
}

func (b builder) furnish(r room, pieces int, hall bool) {
	spot := func() builder { return b.at(Vec{b.around(r.width * 0.33), r.length * b.between(-0.25, 0.3), 0}) }
	for range pieces {
		if hall && b.chance(0.65) {
			pick(b, builder.pedestal, builder.prop)(spot().spun().sized(b.between(0.7, 1.5)))
		} else {
			pick(b, builder.table, builder.table, builder.seat, builder.chair, builder.pedestal, builder.bush)(spot().spun())
		}
	}
	for range b.count(1, 6) {
		spot().sized(b.scale(0.25, 0.8)).prop()
	}
	for range b.count(0, 3) {
		spot().at(Vec{0, 0, r.height}).lamp(r.height * b.between(0.15, 0.35))
	}
}

// Interior is a gallery: an arcade, beams, stairs, furniture and exhibits.
func Interior() *Scene {
	s := &Scene{Name: "interior", Radius: 0.9}
	s.View = View{Eye: Vec{1.3, -6.4, 1.75}, Target: Vec{-0.5, 1, 1.45}, FOV: 68}
	b := newBuilder(s, 3)
	s.Paint(sand).Floor(0).Paint(chalk).Wall(Vec{0, 0, 4.2}, Vec{0, 0, -1})
	s.Wall(Vec{-4, 0, 0}, Vec{1, 0, 0}).Wall(Vec{3.6, 0, 0}, Vec{-1, 0, 0}).Wall(Vec{0, 6, 0}, Vec{0, -1, 0})
	for _, y := range spaced(-6, 6, 2.4) {
		pier := b.at(Vec{-2.6, y, 0})
		s.Paint(chalk)
		pier.curved(cone(28, 0.24, 0.2, 2.4))
		pier.slab(0.7, 0.7, 0, 0.22)
		pier.slab(0.64, 0.64, 2.3, 2.5)
		pier.slab(0.5, 0.4, 2.5, 4.2)
		pier.at(Vec{0, 1.2, 2.5}).yaw(90).arch(2, 1, 1.7, 0.5)
		s.Paint(oak).Box(Vec{0.7, y, 4.02}, Vec{6.2, 0.26, 0.36}).Box(Vec{0.7, y + 1.2, 4.08}, Vec{6.2, 0.18, 0.24})
	}
	for step := range 7 {
		s.Paint(terracotta).Solid(block(Vec{-2.2, 2.6 + 0.36*float64(step), 0.18 * float64(step)}, Vec{1.2, 6, 0.18 * float64(step+1)}))
	}
	b.at(Vec{-0.5, 5.3, 1.26}).pedestal()
	b.at(Vec{2.45, 5.7, 0}).shelves()
	b.at(Vec{3.05, 1.6, 0}).yaw(-90).seat()
	b.at(Vec{1.5, -1.1, 0}).yaw(20).table()
	s.Paint(slate).Box(Vec{-0.9, -1.6, 0.3}, Vec{0.9, 0.9, 0.6}).Paint(teal).Sphere(Vec{-0.9, -1.6, 1}, 0.4)
	s.Paint(mustard).Solid(vase(32, 0.33, 1.15, 0.45).Smooth().Move(Vec{-1.7, 0.6, 0}))
	return s
}
