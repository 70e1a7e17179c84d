package main

// lens is geom.Lens.
type lens struct{ x0, dx, y0, dy, perspective, orthographic Float }

// loadLens takes the address of a geom.Lens.
func loadLens(at Address) lens {
	l := Struct{"packedLens", at}
	return lens{l.Float("X0"), l.Float("DX"), l.Float("Y0"), l.Float("DY"), l.Float("Perspective"), l.Float("Orthographic")}
}

func (l lens) scale(z Float) Float { return z.MulAdd(l.perspective, l.orthographic) }

// span is kernel.Span.
type span struct {
	Struct
	lens
	row, v Float // y in pixels, and at scale 1
}

func loadSpan(k Struct) span {
	s := span{Struct: k.Inner("Span", "Span")}
	s.lens, s.row = loadLens(s.Field("Lens")), s.Int("Y").ToFloat()
	s.v = s.row.MulAdd(s.dy, s.y0)
	return s
}

// column is x in pixels for the vector that starts at pixel i, and u is x at scale 1.
func (s span) column(i Scalar) Float {
	return i.Splat().ToFloat().Add(s.Int("X").ToFloat().Add(laneNumbers()))
}

func (s span) u(i Scalar) Float         { return s.column(i).MulAdd(s.dx, s.x0) }
func (s span) depth(i Scalar) Float     { return s.Slice("Depth").At(i).Floats() }
func (s span) normal(i Scalar) [3]Float { return s.Triple("Normal", i) }

func (s span) facing(n [3]Float, u Float) Float {
	return n[0].Mul(u).AddProduct(n[1], s.v).MulSub(s.perspective, n[2])
}

func (s span) slack(depth, facing Float) Float {
	const roundoff = 2e-6
	gap := splatTriple(s.Field("Step"))
	return depth.Polynomial(gap[:]...).Mul(facing.Abs()).AddProduct(depth, float(roundoff))
}
