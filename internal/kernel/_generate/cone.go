package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("cone", func() {
		kernel("conePerspectiveAVX2", "Cone", func(k Struct) { cone(k, true) })
		kernel("coneOrthographicAVX2", "Cone", func(k Struct) { cone(k, false) })
	})
}

// The kernel keeps a record of these for each vector of pixels that is not all background.
const (
	coneFirstPixel = iota // an int
	coneDepth
	conePixelX
	conePixelY
	conePointX
	conePointY
	coneNormalZ
	conePlaneX // the normal's scalar product with the point at scale 1 in pixel (x, y) is X·x + Y·y + 0
	conePlaneY
	conePlane0
	coneLevel // its product with the shaded point, plus the slack
	coneNearest
	coneCounted // negated, since a mask adds −1
	coneHits    // likewise
	// The rest belong to the current offset.
	coneIndex
	coneColumn
	coneRow
	conePlane
	coneSample // 0 if it is not counted
	coneFields

	coneRecords = 128 / lanes
)

type coneRecord struct{ base reg.Register }

func (r coneRecord) address(field int) operand.Mem {
	return operand.Mem{Base: r.base, Disp: field * vectorBytes}
}
func (r coneRecord) get(field int) V    { return load(r.address(field)) }
func (r coneRecord) set(field int, v V) { v.Store(r.address(field)) }

// cone takes one offset at a time through two short loops. In one long loop the CPU cannot look far
// enough ahead to overlap the arithmetic of one sample with the fetch of another.
func cone(k Struct, perspective bool) {
	s, first, end := loadSpan(k), asm.GP64(), asm.GP64()
	asm.LEAQ(locals(coneRecords*coneFields), first)
	asm.MOVQ(first, end)
	eachRecord := func(body func(r coneRecord)) {
		r, top := coneRecord{loadInt(first)}, label("record")
		place(top)
		body(r)
		asm.ADDQ(operand.U32(coneFields*vectorBytes), r.base)
		asm.CMPQ(r.base, end)
		asm.JCS(top)
	}

	nearest := float(far).Copy()
	loop(s.Field("Depth").Offset(8), lanes, func(i reg.GPVirtual) {
		zero().Store(at(k.Int("Weight"), i))
		zero().Store(at(k.Int("Occlusion"), i))
		depth := s.depth(i)
		ifAny(depth.Greater(float(0)), func() {
			depth = orFar(depth).Min(float(far))
			nearest.Set(nearest.Min(depth))
			coneBegin(k, s, coneRecord{end}, i, depth)
			asm.ADDQ(operand.U32(coneFields*vectorBytes), end)
		})
	})
	done := label("done")
	asm.CMPQ(first, end)
	asm.JEQ(done)
	ends := coneEnds(s, leastLane(nearest))

	offset, hits, alwaysCounted := Struct{"ConeOffset", k.Int("Offsets")}, k.Int("Hits"), loadInt(operand.U32(0))
	loop(k.Field("Offsets").Offset(8), 1, func(reg.GPVirtual) {
		p, checked, projected := newConeProjection(k, offset, perspective), label("checked"), label("projected")
		inside := p.inside(p.project(ends[0])).And(p.inside(p.project(ends[1])))
		asm.VTESTPS(integer(1<<31).Op, inside.Op)
		asm.JCC(checked)
		step("Every sample falls on the image")
		asm.INCQ(alwaysCounted)
		eachRecord(p.unchecked)
		asm.JMP(projected)
		place(checked)
		step("Some may fall off it")
		eachRecord(p.checked)
		place(projected)

		plain, tested := label("plain"), label("tested")
		asm.CMPL(k.Field("lastIndex"), operand.U32(conePrefetchFrom))
		asm.JLT(plain)
		eachRecord(coneTest(k, s, hits, perspective, rowsLater(k)))
		asm.JMP(tested)
		place(plain)
		eachRecord(coneTest(k, s, hits, perspective, nil))
		place(tested)
		ifNonZero(hits, func() { asm.LEAQ(at(hits, k.Int("hitsStride")), hits) })
		offset.Next()
	})

	eachRecord(func(r coneRecord) {
		i, counted := loadInt(r.address(coneFirstPixel)), splatInt(alwaysCounted).SubInt(r.get(coneCounted))
		weight := float(2).Div(counted.ToFloat().Max(float(1))).And(r.get(coneDepth).Less(float(far)))
		weight.Store(at(k.Int("Weight"), i))
		weight.Mul(r.get(coneHits).ToFloat().Abs()).Store(at(k.Int("Occlusion"), i))
	})
	place(done)
}

func leastLane(v V) V {
	v = v.Min(binary(func(o ...operand.Op) { asm.VPERM2F128(operand.U8(1), o[0], o[1], o[2]) }, v, v))
	for _, swap := range []operand.U8{0x4e, 0xb1} {
		v = v.Min(unary(func(o ...operand.Op) { asm.VPERMILPS(swap, o[0], o[1]) }, v))
	}
	return v
}

// conePoint is a depth, and x and y at that depth in pixels at scale 1.
type conePoint struct{ depth, x, y V }

func (r coneRecord) point() conePoint {
	return conePoint{r.get(coneDepth), r.get(conePixelX), r.get(conePixelY)}
}

// coneEnds are the span's two ends at its least depth, moved out by most of half a pixel. No pixel's
// sample is moved farther than theirs.
func coneEnds(s span, depth V) (ends [2]conePoint) {
	const margin = .4
	x, scale := s.Splat("X").ToFloat(), s.scale(depth)
	for i, column := range []V{x.Sub(float(margin)), x.Add(splatInt(s.Len("Depth")).ToFloat()).Sub(float(1 - margin))} {
		row := s.v.Div(s.dy).Add(float(margin * float32(2*i-1)))
		ends[i] = conePoint{depth.Keep(), s.x0.Div(s.dx).Add(column).Mul(scale).Keep(), row.Mul(scale).Keep()}
	}
	return ends
}

func coneBegin(k Struct, s span, r coneRecord, i reg.GPVirtual, depth V) {
	step("The shaded point")
	asm.MOVQ(i, r.address(coneFirstPixel))
	u, n, scale := s.u(i), s.Vector("Normal", i), s.scale(depth)
	px, py := u.Mul(scale), s.v.Mul(scale)
	r.set(coneDepth, depth)
	r.set(conePointX, px)
	r.set(conePointY, py)
	r.set(conePixelX, px.Div(s.dx))
	r.set(conePixelY, py.Div(s.dy))
	r.set(coneNormalZ, n[2])
	r.set(conePlaneX, n[0].Mul(s.dx))
	r.set(conePlaneY, n[1].Mul(s.dy))
	r.set(conePlane0, n[2].NegMulAdd(s.perspective, n[0].Mul(s.x0).Accumulate(n[1], s.y0)))
	r.set(coneLevel, dot(n, [3]V{px, py, depth.Neg()}).Add(s.slack(depth, s.facing(n, u))))
	r.set(coneNearest, depth.Less(float(far)).Select(depth.Sub(k.Splat("Radius")).Max(float(0)), depth))
	r.set(coneCounted, zero())
	r.set(coneHits, zero())
}

// coneProjection projects the samples of one offset.
type coneProjection struct {
	perspective                                                  bool
	kx, ky, kz, centreX, centreY, width, lastX, lastY, lastIndex V
}

func newConeProjection(k, offset Struct, perspective bool) coneProjection {
	return coneProjection{
		perspective, load(offset.Field("X")).Reg(), load(offset.Field("Y")).Reg(), load(offset.Field("Z")).Neg(),
		k.Splat("centreX"), k.Splat("centreY"), k.Splat("Width"), k.Splat("lastX"), k.Splat("lastY"), k.Splat("lastIndex"),
	}
}

func (p coneProjection) project(from conePoint) (x, y, sample V) {
	sample = p.kz.Add(from.depth)
	if !p.perspective {
		return p.kx.Add(from.x).Add(p.centreX).Nearest(), p.ky.Add(from.y).Add(p.centreY).Nearest(), sample
	}
	inverse := float(1).Div(sample)
	return p.kx.Add(from.x).Scale(inverse, p.centreX).Nearest(), p.ky.Add(from.y).Scale(inverse, p.centreY).Nearest(), sample
}

func (p coneProjection) inside(x, y, sample V) V {
	return x.MinUnsigned(p.lastX).EqualInt(x).And(y.MinUnsigned(p.lastY).EqualInt(y)).And(sample.Greater(float(0)))
}

func (p coneProjection) unchecked(r coneRecord) {
	x, y, sample := p.project(r.point())
	p.keep(r, x, y, sample)
}

func (p coneProjection) checked(r coneRecord) {
	x, y, sample := p.project(r.point())
	inside := p.inside(x, y, sample)
	r.set(coneCounted, inside.AddInt(r.get(coneCounted)))
	p.keep(r, x, y, sample.And(inside))
}

func (p coneProjection) keep(r coneRecord, x, y, sample V) {
	r.set(coneIndex, y.MulInt(p.width).AddInt(x).MinUnsigned(p.lastIndex))
	r.set(coneSample, sample)
	x, y = x.ToFloat(), y.ToFloat()
	r.set(coneColumn, x)
	r.set(coneRow, y)
	r.set(conePlane, r.get(conePlane0).Copy().Accumulate(x, r.get(conePlaneX)).Accumulate(y, r.get(conePlaneY)))
}

// conePrefetchFrom is the number of pixels from which prefetching gains more than it costs.
const conePrefetchFrom = 4 << 20

// rowsLater is the surfaces four rows down: there the same offset will want about the same pixels.
func rowsLater(k Struct) reg.Register {
	later := asm.GP64()
	asm.MOVLQSX(k.Field("Width"), later)
	asm.SHLQ(operand.U8(4), later)
	asm.ADDQ(k.Field("Surface"), later)
	return later
}

func coneTest(k Struct, s span, hits reg.GPVirtual, perspective bool, later reg.Register) func(coneRecord) {
	step("Fetch the surfaces, and test those above the tangent plane against the cone")
	x0, dx, y0, dy := s.x0.Reg(), s.dx.Reg(), s.y0.Reg(), s.dy.Reg()
	surfaces, cosSquared := k.Int("Surface"), k.Splat("CosSquared")
	return func(r coneRecord) {
		surface := fetchLanes(surfaces, later, r.address(coneIndex))
		scale, level := surface, surface.Mul(r.get(conePlane))
		if !perspective {
			scale, level = float(1).Reg(), surface.NegMulAdd(r.get(coneNormalZ), r.get(conePlane))
		}
		candidate := level.Greater(r.get(coneLevel)).And(surface.Less(r.get(coneSample))).And(surface.Greater(r.get(coneNearest)))
		ifAny(candidate, func() {
			t := [3]V{r.get(coneColumn).Copy().Scale(dx, x0), r.get(coneRow).Copy().Scale(dy, y0), surface.Sub(r.get(coneDepth))}
			asm.VFMSUB213PS(r.address(conePointX), scale.Op, t[0].Op)
			asm.VFMSUB213PS(r.address(conePointY), scale.Op, t[1].Op)
			height := level.Sub(r.get(coneLevel))
			hit := height.Mul(height).Greater(dot(t, t).Mul(cosSquared)).And(candidate)
			r.set(coneHits, hit.AddInt(r.get(coneHits)))
			ifNonZero(hits, func() {
				hit.Select(r.get(coneIndex), integer(1<<32-1)).Store(at(hits, loadInt(r.address(coneFirstPixel))))
			})
		})
	}
}

// fetchLanes reads base[index] for the eight 32-bit indices at an address. It takes half the operations
// of a gather on AMD's CPUs, and Intel's gathers are slowed by the microcode against Downfall.
// Four of the indices are also prefetched from later, unless that is nil.
func fetchLanes(base, later reg.Register, indices operand.Mem) V {
	halves := [2]reg.VecVirtual{asm.YMM(), asm.YMM()}
	for lane := range lanes {
		index, half := asm.GP64(), halves[lane/4].AsX()
		asm.MOVL(indices.Offset(4*lane), index.As32())
		if later != nil && lane < 4 {
			asm.PREFETCHT1(at(later, index))
		}
		if lane%4 == 0 {
			asm.VMOVSS(at(base, index), half)
		} else {
			asm.VINSERTPS(operand.U8(lane%4<<4), at(base, index), half, half)
		}
	}
	asm.VINSERTF128(operand.U8(1), halves[1].AsX(), halves[0], halves[0])
	return V{halves[0]}
}
