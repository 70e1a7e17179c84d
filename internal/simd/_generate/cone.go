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

	loop(s.Field("Depth").Offset(8), lanes, func(i reg.GPVirtual) {
		zero().Store(at(k.Int("Weight"), i))
		zero().Store(at(k.Int("Occlusion"), i))
		depth := s.depth(i)
		ifAny(depth.Greater(float(0)), func() {
			coneBegin(k, s, coneRecord{end}, i, depth)
			asm.ADDQ(operand.U32(coneFields*vectorBytes), end)
		})
	})
	done := label("done")
	asm.CMPQ(first, end)
	asm.JEQ(done)

	offset, hits := Struct{"ConeOffset", k.Int("Offsets")}, k.Int("Hits")
	loop(k.Field("Offsets").Offset(8), 1, func(reg.GPVirtual) {
		eachRecord(coneProject(k, offset, perspective))
		eachRecord(coneTest(k, s, hits, perspective))
		ifNonZero(hits, func() { asm.LEAQ(at(hits, k.Int("hitsStride")), hits) })
		offset.Next()
	})

	eachRecord(func(r coneRecord) {
		i := loadInt(r.address(coneFirstPixel))
		weight := float(2).Div(r.get(coneCounted).ToFloat().Neg().Max(float(1))).And(r.get(coneDepth).Greater(float(0)))
		weight.Store(at(k.Int("Weight"), i))
		weight.Mul(r.get(coneHits).ToFloat().Abs()).Store(at(k.Int("Occlusion"), i))
	})
	place(done)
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
	r.set(coneNearest, depth.Greater(float(0)).Select(depth.Sub(k.Splat("Radius")).Max(float(0)), float(3e38)))
	r.set(coneCounted, zero())
	r.set(coneHits, zero())
}

func coneProject(k, offset Struct, perspective bool) func(coneRecord) {
	step("Project the samples")
	kx, ky, kz := load(offset.Field("X")).Reg(), load(offset.Field("Y")).Reg(), load(offset.Field("Z")).Neg()
	centreX, centreY := k.Splat("centreX").Sub(float(.5)), k.Splat("centreY").Sub(float(.5))
	width, lastX, lastY := k.Splat("Width"), k.Splat("Width").SubInt(integer(1)), k.Splat("Height").SubInt(integer(1))
	one, surfaces, pair := float(1).Reg(), k.Int("Surface"), asm.GP64()
	asm.XORQ(pair, pair)
	return func(r coneRecord) {
		sample, inverse := kz.Add(r.get(coneDepth)), one
		if perspective {
			inverse = one.Div(sample.Max(float(0))) // infinite behind the camera, and so off the image
		}
		x := kx.Add(r.get(conePixelX)).Scale(inverse, centreX).Nearest()
		y := ky.Add(r.get(conePixelY)).Scale(inverse, centreY).Nearest()
		inside := x.MinUnsigned(lastX).EqualInt(x).And(y.MinUnsigned(lastY).EqualInt(y))
		if !perspective {
			inside = inside.And(sample.Greater(float(0)))
		}
		r.set(coneIndex, y.MulInt(width).AddInt(x).And(inside))
		// Lanes 0 to 3 each walk along a row, half a cache line at a time: ask for two of them in turn.
		for lane := range 2 {
			index := asm.GP64()
			asm.MOVL(r.address(coneIndex).Offset(4*lane).Idx(pair, 8), index.As32())
			asm.PREFETCHT0(at(surfaces, index).Offset(vectorBytes))
		}
		asm.XORQ(operand.U8(1), pair)
		r.set(coneSample, sample.And(inside))
		r.set(coneCounted, inside.AddInt(r.get(coneCounted)))
		x, y = x.ToFloat(), y.ToFloat()
		r.set(coneColumn, x)
		r.set(coneRow, y)
		r.set(conePlane, r.get(conePlane0).Copy().Accumulate(x, r.get(conePlaneX)).Accumulate(y, r.get(conePlaneY)))
	}
}

func coneTest(k Struct, s span, hits reg.GPVirtual, perspective bool) func(coneRecord) {
	step("Fetch the surfaces, and test those above the tangent plane against the cone")
	x0, dx, y0, dy := s.x0.Reg(), s.dx.Reg(), s.y0.Reg(), s.dy.Reg()
	surfaces, cosSquared := k.Int("Surface"), k.Splat("CosSquared")
	return func(r coneRecord) {
		surface := fetchLanes(surfaces, r.address(coneIndex))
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
func fetchLanes(base reg.Register, indices operand.Mem) V {
	halves := [2]reg.VecVirtual{asm.YMM(), asm.YMM()}
	for lane := range lanes {
		index, half := asm.GP64(), halves[lane/4].AsX()
		asm.MOVL(indices.Offset(4*lane), index.As32())
		if lane%4 == 0 {
			asm.VMOVSS(at(base, index), half)
		} else {
			asm.VINSERTPS(operand.U8(lane%4<<4), at(base, index), half, half)
		}
	}
	asm.VINSERTF128(operand.U8(1), halves[1].AsX(), halves[0], halves[0])
	return V{halves[0]}
}
