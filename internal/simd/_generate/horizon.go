package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("horizon", func() { kernel("horizonAVX2", "Horizon", horizon) }) }

const sectors = 32

// march is the state of one vector of pixels along a half slice. Names are those of the Go twin.
type march struct {
	span
	ex, ey, reachSquared, thickness, continued V

	nx, ny, depth, facing, scale, margin, distance V
	rayLength, along, across, miss, join           V
	tangent, whole                                 V
	sector                                         [5]V // a polynomial: constant, c, c², c³, c⁵

	lastZ, lastAlong, lastThickness, lastSlope, previous, covered V
}

func horizon(k Struct) {
	guess := k.Inner("Guess", "Guess")
	reach := guess.Splat("Reach")
	m := &march{
		span: loadSpan(k), ex: k.Splat("EX").Keep(), ey: k.Splat("EY").Keep(), reachSquared: reach.Mul(reach).Keep(),
		thickness: guess.Splat("Thickness").Keep(), continued: guess.Splat("Continued").Keep(),
	}
	join := guess.Splat("Join").Keep()
	loop(m.Field("Depth").Offset(8), lanes, func(i reg.GPVirtual) {
		m.depth = m.span.depth(i).Keep()
		solid := m.depth.Greater(float(0)).Keep()
		ifAny(solid, func() {
			m.begin(k, i, join)
			m.run(k, i, solid)

			step("Weigh the half slice")
			record := k.Inner("Record", "HorizonRecord")
			weight := m.whole.Div(m.across.Mul(m.across).Mul(m.rayLength)).And(solid)
			weight.Store(at(record.Int("Weight"), i))
			m.tangent.Store(at(record.Int("Tangent"), i))
			total, occluded := load(at(k.Int("Total"), i)), load(at(k.Int("Occluded"), i))
			total.Set(weight.Add(total))
			occluded.Set(countBits(m.covered).ToFloat().Mul(float(1.0/sectors)).MulAdd(weight, occluded))
		})
	})
}

func (m *march) begin(k Struct, i reg.GPVirtual, join V) {
	step("The plane of the slice")
	n, u := m.normal(i), m.u(i)
	m.nx, m.ny = n[0], n[1]
	m.facing, m.scale = m.span.facing(n, u).Keep(), m.span.scale(m.depth).Keep()
	m.margin, m.join = m.slack(m.depth, m.facing).Keep(), m.scale.Mul(join).Keep()
	u, v := u.Mul(m.perspective), m.v.Mul(m.perspective)
	rayLength := u.MulAdd(u, float(1)).Accumulate(v, v).Sqrt()
	along := u.Mul(m.ex).Accumulate(v, m.ey).Div(rayLength)
	across := along.NegMulAdd(along, float(1)).Sqrt()
	toward := m.facing.Neg().Div(rayLength).Max(float(.02))
	sideways := m.nx.Mul(m.ex).Accumulate(m.ny, m.ey)
	outward := along.MulAdd(toward, sideways).Div(across)
	m.rayLength, m.along, m.across = rayLength.Keep(), along.Keep(), across.Keep()
	m.distance, m.miss = rayLength.Mul(m.depth).Keep(), rayLength.Mul(m.scale).Keep()

	step("Sectors of equal cosine weight")
	tangent := outward.Neg().Div(outward.Mul(outward).Accumulate(toward, toward).Sqrt())
	m.sector = [5]V{
		outward.MulAdd(float(1.5707963), toward), outward.Mul(float(-1.98)), toward.Neg(),
		outward.Mul(float(.215)), outward.Mul(float(.1942037)),
	}
	whole := m.sectorAt(tangent).Max(float(1e-5))
	m.tangent, m.whole = tangent.Keep(), whole.Keep()
	perWeight := float(sectors).Div(whole)
	m.sector[0] = m.sector[0].MulAdd(perWeight, k.Splat("Dither")).Keep()
	for power := 1; power < len(m.sector); power++ {
		m.sector[power] = m.sector[power].Mul(perWeight).Keep()
	}

	m.lastZ, m.lastAlong, m.lastThickness, m.lastSlope = m.depth.Copy(), zero(), zero(), sideways.Mul(slope(m.facing))
	m.previous, m.covered = float(sectors).Keep(), zero()
}

func (m *march) sectorAt(c V) V {
	high := c.Mul(c).MulAdd(m.sector[4], m.sector[3])
	return c.Polynomial(m.sector[0], m.sector[1], m.sector[2], high)
}

func (m *march) run(k Struct, i reg.GPVirtual, solid V) {
	field, sample, end := k.Inner("Field", "Field"), Struct{"HorizonStep", k.Int("Steps")}, label("reached")
	recordAt := loadInt(i)
	loop(k.Field("Steps").Offset(8), 1, func(reg.GPVirtual) {
		wanted := m.scale.Greater(sample.Splat("MinScale")).And(solid)
		ifAny(wanted, func() {
			step("The depths between which the ray is within reach")
			along := sample.Splat("Along")
			a, b := along.MulAdd(m.along, m.rayLength), along.Mul(m.across)
			inverse, miss := float(1).Div(a.Mul(a).Accumulate(b.Mul(m.perspective), b)), b.Mul(m.miss)
			chord := miss.Mul(miss).NegMulAdd(inverse, m.reachSquared)
			within := chord.Greater(float(0))
			asm.VTESTPS(solid.Op, within.Op)
			asm.JZ(end)
			wanted = wanted.And(within).Keep()
			middle, half := a.Mul(m.distance).Mul(inverse), chord.Mul(inverse).Sqrt()
			nearest, farthest := middle.Sub(half), middle.Add(half).Keep()
			a, b = a.Keep(), b.Keep()

			z, thickness, joined, seen := m.fetch(field, sample, i, along, nearest, wanted)

			step("The sectors that the sample hides")
			front, back := z.Max(nearest), z.Add(thickness).Min(farthest)
			frontScale := m.span.scale(front)
			sideways := sample.Splat("DU").Mul(m.nx).Accumulate(sample.Splat("DV"), m.ny)
			occludes := front.Sub(m.depth).Mul(m.facing).Accumulate(frontScale, sideways).Greater(m.margin).
				And(front.Less(back)).And(wanted)
			sector := func(z, scale V) V {
				toward, outward := z.NegMulAdd(a, m.distance), scale.Mul(b)
				return m.sectorAt(toward.Mul(toward).Accumulate(outward, outward).RoughInverseSqrt().Mul(toward).Max(m.tangent))
			}
			from := sector(front, frontScale)
			before := joined.Select(m.previous, from)
			m.previous.Set(wanted.Select(from, m.previous))
			to := sector(back, m.span.scale(back)).Max(before)
			hidden := occludes.ShiftLeft(from.Min(before).Truncate()).AndNot(occludes.ShiftLeft(to.Truncate()))
			asm.VORPS(hidden.Op, m.covered.Op, m.covered.Op)

			record := k.Inner("Record", "HorizonRecord")
			covered := record.Int("Covered")
			ifNonZero(covered, func() {
				hidden.Store(at(covered, recordAt))
				seen.Store(at(record.Int("Visible"), recordAt))
			})
		})
		asm.ADDQ(m.Field("Depth").Offset(8), recordAt)
		sample.Next()
	})
	place(end)
}

// fetch reads a step's sample or, where that is hidden, continues the last surface that was seen.
func (m *march) fetch(field, sample Struct, i reg.GPVirtual, along, nearest, wanted V) (z, thickness, joined, seen V) {
	step("Fetch the sample; what is off the image comes from padding")
	row, column, limit, stride := asm.GP64(), sample.Int("shift"), asm.GP64(), field.Int("PlaneStride")
	asm.MOVLQSX(m.Field("Y"), row)
	asm.ADDQ(sample.Field("DY"), row)
	asm.CMPQ(row, field.Field("Height"))
	asm.CMOVQHI(field.Field("Height"), row)
	asm.ADDQ(i, column)
	asm.MOVQ(operand.I32(-lanes), limit)
	asm.CMPQ(column, limit)
	asm.CMOVQLT(limit, column)
	asm.CMPQ(column, field.Field("PhaseWidth"))
	asm.CMOVQGT(field.Field("PhaseWidth"), column)
	asm.LEAQ(operand.Mem{Base: row, Index: row, Scale: 2}, row)
	asm.IMULQ(stride, row)
	asm.ADDQ(sample.Field("start"), column)
	asm.ADDQ(column, row)
	asm.LEAQ(at(field.Int("Values"), row), row)
	planes := []operand.Mem{{Base: row}, at(row, stride), {Base: row, Index: stride, Scale: 8}}
	for _, plane := range planes {
		asm.PREFETCHT0(plane.Offset(3 * vectorBytes))
	}
	z, thickness = load(planes[0]).Reg(), load(planes[1]).Mul(m.thickness)

	step("Continue the last surface")
	rise := along.Sub(m.lastAlong).Mul(m.lastSlope)
	expected := rise.NegMulAdd(m.perspective, float(1)).Max(float(1e-3)).RoughInverse().Mul(rise).
		MulAdd(m.span.scale(m.lastZ), m.lastZ)
	visible := z.Add(thickness).GreaterOrEqual(nearest)
	seen = visible.And(wanted)
	update := func(last, now V) { asm.VBLENDVPS(seen.Op, now.Op, last.Op, last.Op) }
	update(m.lastZ, z)
	update(m.lastAlong, along)
	update(m.lastThickness, thickness)
	slopes := load(planes[2]).Reg()
	update(m.lastSlope, slopes.And(integer(0xffff0000)).Mul(m.ex).Accumulate(slopes.ShiftLeft(integer(16)), m.ey))
	z, thickness = visible.Select(z, expected), visible.Select(thickness, m.lastThickness.Mul(m.continued))
	return z, thickness, z.Sub(expected).Abs().Less(along.Mul(m.join)), seen.Keep()
}

// countBits counts each lane's ones, by looking up its eight nibbles.
func countBits(v V) V {
	ones := table([lanes]uint32{0x02010100, 0x03020201, 0x03020201, 0x04030302, 0x02010100, 0x03020201, 0x03020201, 0x04030302}).Reg()
	nibble := integer(0x0f0f0f0f)
	perByte := binary(asm.VPSHUFB, ones, v.And(nibble)).AddInt(binary(asm.VPSHUFB, ones, v.ShiftRight(integer(4)).And(nibble)))
	return perByte.MulInt(integer(0x01010101)).ShiftRight(integer(24))
}
