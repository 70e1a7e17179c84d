package voxel

// Direction is the way that a face looks.
type Direction int

// The six directions. Direction d is along axis d/2.
const (
	PlusX Direction = iota
	MinusX
	PlusY
	MinusY
	PlusZ
	MinusZ
)

// Face is one side of a cell, with what its neighbours do to it. Its coordinates u and v run from 0 to
// 1 along the two axes after the face's own: y and z on an x face, z and x on a y face, x and y on a z face.
type Face struct {
	// The occlusion is bilinear in u and v.
	constant, perU, perV, perUV float32
	// creases has a bit for each side and corner that is an edge of the model.
	creases uint16
}

// A ring has a bit for each of the nine cells in one layer: bit 3·(dv+1) + du+1 for the one at (du, dv).
const (
	lowU, highU = 1 << 3, 1 << 5
	lowV, highV = 1 << 1, 1 << 7
)

// Face returns the side of cell c that looks in direction d.
func (g *Grid) Face(c Cell, d Direction) Face {
	axis := int(d / 2)
	level := g.ring(c, axis)
	c[axis] += 1 - 2*int(d%2)
	above := g.ring(c, axis)

	// At a corner of the face, each side that meets there has weight 1, as has the corner's own cell.
	at := func(sideU, sideV, corner uint16) float32 {
		switch sides := sideU | sideV; {
		case above&sides == sides:
			return 2
		case above&(sides|corner) != 0:
			return 1
		}
		return 0
	}
	at00, at10, at01, at11 := at(lowU, lowV, 1<<0), at(highU, lowV, 1<<2), at(lowU, highV, 1<<6), at(highU, highV, 1<<8)
	return Face{at00, at10 - at00, at01 - at00, at11 - at10 - at01 + at00, ^level | above}
}

// ring reads the nine cells round c in its layer across axis.
func (g *Grid) ring(c Cell, axis int) (ring uint16) {
	x, y, z := c[0], c[1], c[2]
	for v := range 3 {
		var line uint16
		switch dv := v - 1; axis {
		case 0:
			line = g.bit(x, y-1, z+dv) | g.bit(x, y, z+dv)<<1 | g.bit(x, y+1, z+dv)<<2
		case 1:
			line = g.bit(x+dv, y, z-1) | g.bit(x+dv, y, z)<<1 | g.bit(x+dv, y, z+1)<<2
		default:
			line = g.bit(x-1, y+dv, z) | g.bit(x, y+dv, z)<<1 | g.bit(x+1, y+dv, z)<<2
		}
		ring |= line << (3 * v)
	}
	return ring
}

// Occlusion returns the weighted count of the solid cells that stand round (u, v), from 0 to 2.
// Visibility is 2^−Occlusion: ½ at the foot of a wall and ¼ in a corner.
func (f *Face) Occlusion(u, v float32) float32 {
	return f.constant + f.perU*u + (f.perV+f.perUV*u)*v
}

// Edge returns 1 where (u, v) is on a convex or concave edge of the model, and 0 away from any.
func (f *Face) Edge(u, v float32) float32 {
	const start, end = 0.85, 0.95
	// Only the nearest two sides, and the corner between them, can weigh more than ½.
	sideU, sideV, corner := uint16(highU), uint16(highV), uint16(1<<8)
	if u < 0.5 {
		u, sideU, corner = 1-u, lowU, corner>>2
	}
	if v < 0.5 {
		v, sideV, corner = 1-v, lowV, corner>>6
	}
	var weight float32
	if f.creases&corner != 0 {
		weight = u * v
	}
	if f.creases&sideU != 0 {
		weight = u
	}
	if f.creases&sideV != 0 && v > weight {
		weight = v
	}
	if weight <= start {
		return 0
	}
	t := min((weight-start)/(end-start), 1)
	return t * t * (3 - 2*t)
}
