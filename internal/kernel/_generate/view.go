package main

import "github.com/mmcloughlin/avo/reg"

// lens is geom.Lens.
type lens struct{ x0, dx, y0, dy, perspective, orthographic V }

func loadLens(l Struct) lens {
	field := func(name string) V { return l.Splat(name).Keep() }
	return lens{field("X0"), field("DX"), field("Y0"), field("DY"), field("Perspective"), field("Orthographic")}
}

func (l lens) scale(z V) V { return z.MulAdd(l.perspective, l.orthographic) }

// span is kernel.Span, which its kernels embed first.
type span struct {
	Struct
	lens
	columns, v V
}

func loadSpan(k Struct) span {
	s := span{Struct: Struct{"Span", k.Base}, lens: loadLens(Struct{"packedLens", k.Base})}
	s.columns = s.Splat("X").ToFloat().Add(laneNumbers()).Keep()
	s.v = s.Splat("Y").ToFloat().MulAdd(s.dy, s.y0).Keep()
	return s
}

// u is x at scale 1 for the vector that starts at pixel i.
func (s span) u(i reg.GPVirtual) V { return splatInt(i).ToFloat().Add(s.columns).MulAdd(s.dx, s.x0) }

func (s span) depth(i reg.GPVirtual) V { return load(at(s.Int("Depth"), i)).Reg() }

func (s span) normal(i reg.GPVirtual) (n [3]V) {
	for axis := range n {
		n[axis] = load(at(s.Element("Normal", axis), i)).Keep()
	}
	return n
}

func (s span) facing(n [3]V, u V) V {
	return n[0].Mul(u).Accumulate(n[1], s.v).MulSub(s.perspective, n[2])
}

func (s span) slack(depth, facing V) V {
	const roundoff = 2e-6
	gap := s.Field("Step")
	return depth.Polynomial(splat(gap), splat(gap.Offset(4)), splat(gap.Offset(8))).
		Mul(facing.Abs()).Accumulate(depth, float(roundoff))
}
