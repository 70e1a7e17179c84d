package scenes

// Furniture is life size, in metres. It stands on the origin with its back towards +y.

func (b builder) legs(width, depth, height, thickness float64) {
	for _, corner := range []Vec{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}} {
		b.at(Vec{corner[0] * (width/2 - thickness), corner[1] * (depth/2 - thickness), 0}).slab(thickness, thickness, 0, height)
	}
}

func (b builder) table() {
	width, depth, height, top := b.between(0.9, 2), b.between(0.6, 1.1), pick(b, 0.45, 0.75, 0.75), b.scale(0.02, 0.09)
	b.repaint()
	if b.chance(0.3) {
		width, depth = depth*1.2, depth*1.2
		b.curved(lathe(b.sides(28), profile{{0, 0}, {0.28, 0}, {0.05, 0.07}, {0.05, height - top},
			{width / 2, height - top}, {width / 2, height}, {0, height}}))
	} else {
		b.slab(width, depth, height-top, height)
		b.legs(width, depth, height-top, b.between(0.035, 0.1))
	}
	for range b.count(1, 5) {
		b.at(Vec{b.around(width * 0.35), b.around(depth * 0.3), height}).sized(b.scale(0.12, 0.4)).prop()
	}
	same := b.twin()
	for side := range b.count(0, 4) {
		reach := [2]float64{depth, width}[side%2]/2 + b.between(0, 0.4)
		same(b.yaw(90 * float64(side)).at(Vec{b.around(0.15), reach, 0}).yaw(b.around(20))).chair()
	}
}

func (b builder) chair() {
	width, top, thickness := b.between(0.4, 0.5), b.between(0.8, 1.05), b.between(0.025, 0.05)
	b.repaint()
	b.legs(width, width, 0.42, thickness)
	b.slab(width, width, 0.42, 0.42+thickness)
	back := b.at(Vec{0, width/2 - thickness, 0})
	back.slab(width, thickness, top-b.scale(0.05, 0.45), top)
	for _, x := range spaced(thickness-width/2, width/2-thickness, b.scale(0.07, 0.4)) {
		back.at(Vec{x, 0, 0}).slab(thickness*0.8, thickness*0.8, 0.43, top-0.01)
	}
}

// seat is a sofa or an armchair.
func (b builder) seat() {
	places, lift, soft := b.count(1, 3), b.between(0.02, 0.18), b.between(0.02, 0.07)
	width := 0.65 * float64(places)
	b.repaint()
	b.legs(width, 0.8, lift, 0.06)
	b.solid(roundedBox(Vec{width, 0.85, 0.2}, soft).Move(Vec{0, 0, lift + 0.1}))
	for i := range places {
		x := 0.65*(float64(i)+0.5) - width/2
		b.solid(roundedBox(Vec{0.63, 0.7, 0.16}, soft).Move(Vec{x, -0.1, lift + 0.28}),
			roundedBox(Vec{0.63, 0.2, 0.55}, soft).Turn(Vec{-10, 0, 0}).Move(Vec{x, 0.32, lift + 0.5}))
	}
	for _, side := range []float64{-1, 1} {
		b.solid(roundedBox(Vec{0.18, 0.85, 0.55}, soft).Move(Vec{side * (width/2 + 0.09), 0, lift + 0.28}))
	}
}

func (b builder) shelves() {
	width, depth, height, board := b.between(0.8, 2), b.between(0.25, 0.5), b.between(0.9, 2.3), b.between(0.02, 0.05)
	b.repaint()
	if b.chance(0.6) {
		b.at(Vec{0, depth / 2, 0}).slab(width, board, 0, height)
		for _, x := range spaced(-width/2, width/2, b.between(0.6, 2)) {
			b.at(Vec{x, 0, 0}).slab(board, depth+0.01, 0, height+0.005)
		}
	} else {
		b.legs(width, depth, height, board)
	}
	for _, z := range spaced(0.1, height, b.between(0.33, 0.55)) {
		b.slab(width, depth, z-board, z)
		for x := b.between(0.15, 0.5) - width/2; x < width/2-0.2; x += b.between(0.25, 0.7) {
			if b.chance(0.4) {
				b.at(Vec{x, 0, z}).sized(b.between(0.14, 0.25)).prop()
			} else {
				x += b.at(Vec{x, 0, z}).books(min(b.between(0.1, 0.6), width/2-x-0.08))
			}
		}
	}
}

// books stand in a row along x. It returns the row's length, which is a little over the one asked for.
func (b builder) books(length float64) (x float64) {
	for x < length {
		thickness := b.between(0.025, 0.07)
		b.repaint()
		b.at(Vec{x, b.around(0.02), 0}).slab(thickness*0.92, 0.18, 0, b.between(0.18, 0.28))
		x += thickness
	}
	return x
}

func (b builder) cabinet() {
	width, height, lift := b.between(0.6, 1.8), b.between(0.6, 2), pick(b, 0, 0.15)
	b.repaint()
	b.legs(width, 0.5, lift+0.01, 0.05)
	b.slab(width, 0.5, lift, height)
	b.slab(width+0.06, 0.56, height, height+0.04)
	levels := spaced(lift, height, b.between(0.2, 0.9))
	for i, z := range levels[1:] {
		b.at(Vec{0, -0.25, 0}).slab(width-0.08, pick(b, 0.04, 0.04, 0.04, 0.4), levels[i]+0.025, z-0.025)
		b.sphere(Vec{0, -0.29, (levels[i] + z) / 2}, 0.025)
	}
}

func (b builder) pedestal() {
	width, height := b.between(0.4, 1.2), b.between(0.25, 1)
	b.repaint()
	b.slab(width, width, 0, height)
	b.at(Vec{0, 0, height}).sized(width * b.between(0.7, 1.3)).prop()
}

// lamp hangs from the origin.
func (b builder) lamp(drop float64) {
	radius := b.between(0.12, 0.35)
	b.solid(tube(5, 0.01, 0.01, Vec{}, Vec{0, 0, -drop}))
	if b.chance(0.5) {
		b.sheet(b.shaded(lathe(b.sides(16), profile{{0.03, -drop}, {radius * 0.7, -drop - radius*0.4}, {radius, -drop - radius}})))
	} else {
		b.at(Vec{0, 0, -drop - radius}).sized(radius).curved(b.blob(b.sides(16), 0), cone(8, 0.45, 0.45, 2.2).Move(Vec{0, 0, -1.1}))
	}
}

// scaffold is an open frame of bars, with some boards on it.
func (b builder) scaffold() {
	bar, cell, levels := b.scale(0.02, 0.09), b.between(0.4, 0.9), b.count(1, 3)
	b.repaint()
	for level := range levels {
		for side := range 4 {
			face, h := b.at(Vec{0, 0, cell * float64(level)}).yaw(90*float64(side)), cell/2
			face.solid(beam(Vec{h, h, 0}, Vec{h, h, cell}, bar*1.2, bar*1.2), beam(Vec{-h, h, cell}, Vec{h, h, cell}, bar, bar))
			if b.chance(0.6) {
				face.solid(beam(Vec{-h, h, 0}, Vec{h, h, cell}, bar*0.7, bar*0.7))
			}
		}
		if z := cell * float64(level+1); b.chance(0.4) {
			b.slab(cell*1.3, cell*0.8, z+bar/2, z+bar)
		}
	}
}
