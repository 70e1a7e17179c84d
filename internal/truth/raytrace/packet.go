package raytrace

import (
	"math"
	"math/bits"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
)

// raySet has one bit for each ray of a packet.
type raySet = uint64

// packet traces short rays that share an origin. What depends on the origin alone is worked out once
// for them all.
type packet struct {
	kernel.Packet
	tree           *bvh
	spiral         spiral
	origin, normal geom.Vec32
	// candidates are the subtrees that hang off the nodes round the origin, which every ray enters.
	candidates []int32
	unbumped   geom.Vec32 // the normal without its bump map, or zero if it has none
}

func (p *packet) direction(i int) geom.Vec32 {
	return geom.V(p.Direction[0][i], p.Direction[1][i], p.Direction[2][i])
}

func (p *packet) findCandidates() {
	p.candidates = p.candidates[:0]
	p.collect(0)
}

func (p *packet) collect(at int32) {
	n := &p.tree.nodes[at]
	switch gap, ok := p.reaches(n.low.Sub(p.origin), n.high.Sub(p.origin)); {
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
func (p *packet) reaches(low, high geom.Vec32) (float32, bool) {
	gap := geom.V(positive(low.X)+positive(-high.X), positive(low.Y)+positive(-high.Y), positive(low.Z)+positive(-high.Z))
	gap2 := gap.Dot(gap)
	if gap2 > p.Reach*p.Reach {
		return gap2, false
	}
	top := high
	if p.normal.X < 0 {
		top.X = low.X
	}
	if p.normal.Y < 0 {
		top.Y = low.Y
	}
	if p.normal.Z < 0 {
		top.Z = low.Z
	}
	return gap2, top.Dot(p.normal) > 0
}

// positive is max(x, 0), without the cost of the built-in's care for NaN.
func positive(x float32) float32 {
	pattern := math.Float32bits(x)
	return math.Float32frombits(pattern &^ uint32(int32(pattern)>>31))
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
	low, high := n.low.Sub(p.origin), n.high.Sub(p.origin)
	gap, ok := p.reaches(low, high)
	if !ok {
		return 0
	}
	if gap > 0 {
		p.Low, p.High = low.Packed(), high.Packed()
		if rays = p.InBox(rays, cpu.Default); rays == 0 {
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

func (p *packet) blockedByTriangle(s *shape, rays raySet) raySet {
	a, b, c := s.a.Sub(p.origin), s.b.Sub(p.origin), s.c.Sub(p.origin)
	if a.Dot(p.normal) <= 0 && b.Dot(p.normal) <= 0 && c.Dot(p.normal) <= 0 {
		return 0
	}
	ab, bc, ca := s.b.Sub(s.a), s.c.Sub(s.b), s.a.Sub(s.c)
	plane := ab.Cross(bc)
	height := plane.Dot(a)
	if height == 0 {
		return 0
	}
	// A ray hits if it is inside the three planes through the edges, and reaches the triangle's own.
	side := float32(math.Copysign(1, float64(height)))
	p.Edges[0], p.Edges[1], p.Edges[2] = a.Cross(ab).Scale(side).Packed(), b.Cross(bc).Scale(side).Packed(), c.Cross(ca).Scale(side).Packed()
	p.Plane = plane.Scale(p.Reach / height).Packed()
	return p.InTriangle(rays, cpu.Default)
}

func (p *packet) blockedBySphere(s *shape, rays raySet) raySet {
	center := s.a.Sub(p.origin)
	outside := center.Dot(center) - s.radius*s.radius
	for rest := rays; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest)
		along := p.direction(i).Dot(center)
		half := geom.Sqrt(along*along - outside) // NaN for a miss
		t := along - half
		if outside < 0 {
			t = along + half
		}
		if !(t > 0 && t < p.Reach) {
			rays &^= 1 << i
		}
	}
	return rays
}
