package raytrace

import (
	"math"
	"math/bits"
)

// raySet has one bit for each ray of a packet.
type raySet = uint64

const packetRays = 64

// packet traces short rays that share an origin. What depends on the origin alone is worked out once
// for them all, and the loops over rays have no branch to mispredict.
type packet struct {
	tree           *bvh
	turns          []turn
	reach          float32
	origin, normal vec32
	// candidates are the subtrees that hang off the nodes round the origin, which every ray enters.
	candidates         []int32
	direction, inverse [packetRays]vec32
}

func (p *packet) aim(i int, direction vec32) {
	p.direction[i], p.inverse[i] = direction, direction.inverse()
}

func (p *packet) findCandidates() {
	p.candidates = p.candidates[:0]
	p.collect(0)
}

func (p *packet) collect(at int32) {
	n := &p.tree.nodes[at]
	switch gap, ok := p.reaches(n.low.sub(p.origin), n.high.sub(p.origin)); {
	case !ok:
	case gap == 0 && n.count == 0:
		p.collect(n.first)
		p.collect(n.first + 1)
	default:
		p.candidates = append(p.candidates, at)
	}
}

// reaches returns the squared distance to a box, given from the origin, and whether the box touches
// the hemisphere that the rays fill.
func (p *packet) reaches(low, high vec32) (float32, bool) {
	gap := vec32{max(low.x, -high.x, 0), max(low.y, -high.y, 0), max(low.z, -high.z, 0)}
	gap2 := gap.dot(gap)
	if gap2 > p.reach*p.reach {
		return gap2, false
	}
	top := high
	if p.normal.x < 0 {
		top.x = low.x
	}
	if p.normal.y < 0 {
		top.y = low.y
	}
	if p.normal.z < 0 {
		top.z = low.z
	}
	return gap2, top.dot(p.normal) > 0
}

// trace returns those of the rays that meet nothing.
func (p *packet) trace(rays raySet) raySet {
	for _, at := range p.candidates {
		if rays &^= p.blockedByNode(at, rays); rays == 0 {
			break
		}
	}
	return rays
}

func (p *packet) blockedByNode(at int32, rays raySet) (blocked raySet) {
	n := &p.tree.nodes[at]
	low, high := n.low.sub(p.origin), n.high.sub(p.origin)
	gap, ok := p.reaches(low, high)
	if !ok {
		return 0
	}
	if gap > 0 {
		if rays = p.entering(low, high, rays); rays == 0 {
			return 0
		}
	}
	if n.count == 0 {
		if blocked = p.blockedByNode(n.first, rays); blocked != rays {
			blocked |= p.blockedByNode(n.first+1, rays&^blocked)
		}
		return blocked
	}
	for i := n.first; i < n.first+n.count; i++ {
		if s := &p.tree.shapes[i]; s.radius > 0 {
			blocked |= p.blockedBySphere(s, rays&^blocked)
		} else {
			blocked |= p.blockedByTriangle(s, rays&^blocked)
		}
	}
	return blocked
}

// ordered returns an integer that sorts like x where x is positive, and is negative elsewhere.
func ordered(x float32) int64 { return int64(int32(math.Float32bits(x))) }

// entering returns the rays that enter a box, given from the origin.
func (p *packet) entering(low, high vec32, rays raySet) raySet {
	reach := ordered(p.reach)
	for rest := rays; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % packetRays
		a, b := low.mul(p.inverse[i]), high.mul(p.inverse[i])
		ax, ay, az, bx, by, bz := ordered(a.x), ordered(a.y), ordered(a.z), ordered(b.x), ordered(b.y), ordered(b.z)
		in := max(min(ax, bx), min(ay, by), min(az, bz), 0)
		out := min(max(ax, bx), max(ay, by), max(az, bz), reach)
		rays &^= raySet(out-in) >> 63 << i
	}
	return rays
}

func (p *packet) blockedByTriangle(s *shape, rays raySet) raySet {
	a, b, c := s.a.sub(p.origin), s.b.sub(p.origin), s.c.sub(p.origin)
	if a.dot(p.normal) <= 0 && b.dot(p.normal) <= 0 && c.dot(p.normal) <= 0 {
		return 0
	}
	ab, bc, ca := s.b.sub(s.a), s.c.sub(s.b), s.a.sub(s.c)
	plane := ab.cross(bc)
	height := plane.dot(a)
	if height == 0 {
		return 0
	}
	if height < 0 {
		ab, bc, ca, plane, height = ab.scale(-1), bc.scale(-1), ca.scale(-1), plane.scale(-1), -height
	}
	// A ray hits if it is inside the three planes through the edges, and reaches the triangle's own.
	ab, bc, ca, plane = a.cross(ab), b.cross(bc), c.cross(ca), plane.scale(p.reach)
	for rest := rays; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % packetRays
		d := p.direction[i]
		signs := ordered(d.dot(ab)) | ordered(d.dot(bc)) | ordered(d.dot(ca)) | ordered(d.dot(plane)-height)
		rays &^= raySet(signs) >> 63 << i
	}
	return rays
}

func (p *packet) blockedBySphere(s *shape, rays raySet) raySet {
	center := s.a.sub(p.origin)
	outside := center.dot(center) - s.radius*s.radius
	for rest := rays; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % packetRays
		along := p.direction[i].dot(center)
		half := sqrt32(along*along - outside) // NaN for a miss
		t := along - half
		if outside < 0 {
			t = along + half
		}
		if !(t > 0 && t < p.reach) {
			rays &^= 1 << i
		}
	}
	return rays
}
