package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("horizon", func() { kernel("horizonAVX2", "Horizon", horizon) }) }

const (
	sectors      = 32
	minElevation = .01
	underSurface = sectors
	outOfReach   = -1
)

// march is the state of one vector of pixels along a half slice. Names are those of the Go twin.
type march struct {
	span
	ex, ey, reach, reachSquared, thickness, continued V

	nx, ny, depth, facing, scale, level, distance      V
	rayLength, along, across, miss, join               V
	toLeft, toRight, lastStep, inFront, tangent, whole V
	sector                                             [5]V // a polynomial: constant, c, c², c³, c⁵

	lastZ, lastDU, lastDV, lastThickness, slopes, previous, covered V
}

func horizon(k Struct) {
	guess := k.Inner("Guess", "Guess")
	reach := guess.Splat("Reach")
	m := &march{
		span: loadSpan(k), ex: k.Splat("EX").Keep(), ey: k.Splat("EY").Keep(), reach: reach.Keep(), reachSquared: reach.Mul(reach).Keep(),
		thickness: guess.Splat("Thickness").Keep(), continued: guess.Splat("Continued").Keep(),
	}
	join := guess.Splat("Join").Keep()
	loop(m.Field("Depth").Offset(8), lanes, func(i reg.GPVirtual) {
		m.depth = m.span.depth(i).Keep()
		solid := m.depth.Greater(float(0)).Keep()
		ifAny(solid, func() {
			m.begin(k, i, join, solid)
			m.run(k, i)

			step("Weigh the half slice")
			record := k.Inner("Record", "HorizonRecord")
			weight := k.Splat("Share").Mul(m.whole).Div(m.across.Mul(m.across).Mul(m.rayLength).Mul(float(sectors))).And(solid)
			weight.Store(at(record.Int("Weight"), i))
			m.tangent.Store(at(record.Int("Tangent"), i))
			occlusion := load(at(k.Int("Occlusion"), i))
			occlusion.Set(countBits(m.covered).ToFloat().MulAdd(weight, occlusion))
		})
	})
}

func (m *march) begin(k Struct, i reg.GPVirtual, join, solid V) {
	step("The plane of the slice")
	n, u := m.normal(i), m.u(i)
	m.nx, m.ny = n[0], n[1]
	m.facing, m.scale = m.span.facing(n, u).Keep(), m.span.scale(m.depth).Keep()
	m.level, m.join = m.slack(m.depth, m.facing).Accumulate(m.depth, m.facing).Keep(), m.scale.Mul(join).Keep()
	u, v := u.Mul(m.perspective), m.v.Mul(m.perspective)
	rayLength := u.MulAdd(u, float(1)).Accumulate(v, v).Sqrt()
	along := u.Mul(m.ex).Accumulate(v, m.ey).Div(rayLength)
	across := along.NegMulAdd(along, float(1)).Sqrt()
	toward := m.facing.Neg().Div(rayLength).Max(float(minFacing))
	sideways := m.nx.Mul(m.ex).Accumulate(m.ny, m.ey)
	outward := along.MulAdd(toward, sideways).Div(across)
	m.rayLength, m.along, m.across = rayLength.Keep(), along.Keep(), across.Keep()
	m.distance, m.miss = rayLength.Mul(m.depth).Keep(), rayLength.Mul(m.scale).Keep()
	clearance := m.distance.MulSub(m.distance, m.reachSquared).Max(float(0)).Sqrt().MulAdd(m.perspective, m.orthographic)
	m.lastStep = rayLength.Mul(m.reach).Div(along.NegMulAdd(m.reach, across.Mul(clearance)).Max(float(1e-20))).And(solid).Keep()
	column := splatInt(i).ToFloat().Add(laneNumbers())
	m.toLeft, m.toRight = column.NegMulAdd(m.dx, k.Splat("toLeft")).Keep(), column.NegMulAdd(m.dx, k.Splat("toRight")).Keep()
	m.inFront = m.depth.Sub(m.reach).Keep()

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

	m.lastZ, m.lastDU, m.lastDV, m.lastThickness, m.slopes = m.depth.Copy(), zero(), zero(), zero(), packSlopes(m.nx, m.ny, m.facing)
	m.previous, m.covered = float(underSurface).Copy(), zero().Keep()
}

func (m *march) sectorAt(c V) V {
	high := c.Mul(c).MulAdd(m.sector[4], m.sector[3])
	return c.Polynomial(m.sector[0], m.sector[1], m.sector[2], high)
}

func (m *march) run(k Struct, i reg.GPVirtual) {
	field, sample, end := k.Inner("Field", "Field"), Struct{"HorizonStep", k.Int("Steps")}, label("reached")
	record, stride, values := k.Inner("Record", "HorizonRecord"), field.Int("PlaneStride"), field.Int("Values")
	leftmost, rightmost := loadInt(operand.I32(-lanes)), field.Int("PhaseWidth")
	loop(k.Field("Steps").Offset(8), 1, func(j reg.GPVirtual) {
		within := sample.Splat("Along").Less(m.lastStep)
		asm.VTESTPS(within.Op, within.Op)
		asm.JZ(end)
		wanted := sample.Splat("MinScale").Less(m.scale).And(within)
		ifAny(wanted, func() {
			step("Fetch the sample; off the image, that of the nearest pixel")
			address := sample.Int("shift")
			asm.ADDQ(i, address)
			asm.CMPQ(address, leftmost)
			asm.CMOVQLT(leftmost, address)
			asm.CMPQ(address, rightmost)
			asm.CMOVQGT(rightmost, address)
			asm.ADDQ(sample.Field("start"), address)
			asm.LEAQ(at(values, address), address)
			planes := []operand.Mem{{Base: address}, at(address, stride), {Base: address, Index: stride, Scale: 8}}
			for _, plane := range planes {
				asm.PREFETCHT0(plane.Offset(3 * vectorBytes))
			}
			z, thickness := load(planes[0]), load(planes[1]).Mul(m.thickness)
			hidden := z.Add(thickness).Less(m.inFront).And(wanted)
			sideways := sample.Splat("Along").Mul(float(-minElevation)).Accumulate(sample.Splat("DU"), m.nx).Accumulate(sample.Splat("DV"), m.ny).Keep()
			du, dv := sample.Splat("DU").Max(m.toLeft).Min(m.toRight), sample.Splat("clampedDV")
			guessed := wanted.AndNot(du.Equal(sample.Splat("sameRowDU"))).Or(hidden)
			above := func(z V) V {
				return m.span.scale(z).Mul(sideways).Accumulate(z, m.facing).Greater(m.level).And(wanted)
			}

			idle, done := label("idle"), label("done")
			busy := above(z).Or(guessed)
			asm.VTESTPS(busy.Op, busy.Op)
			asm.JZ(idle)

			step("Where the sample is hidden or off the image, continue the last surface")
			expected, unsure, continued := m.continueSurface(sample).Keep(), guessed.Keep(), hidden.Keep()
			m.remember(wanted.AndNot(hidden), z, thickness, load(planes[2]), du, dv)
			usedZ, usedThickness := z.Copy(), thickness.Copy()
			ifAny(unsure, func() {
				usedZ.Set(m.continueSurface(sample))
				overwrite(usedThickness, unsure.Reg(), m.lastThickness.Mul(m.continued))
			})
			joined := usedZ.Sub(expected).Abs().Less(sample.Splat("Along").Mul(m.join)).And(m.previous.Greater(float(outOfReach))).Keep()
			before, occluding := m.previous.Keep(), above(usedZ)
			overwrite(m.previous, wanted, float(underSurface))
			covered := m.cover(usedZ, usedThickness, sample.Splat("Along"), occluding, joined, before)
			kept := record.Int("Covered")
			ifNonZero(kept, func() {
				index := m.Len("Depth")
				asm.IMULQ(j, index)
				asm.ADDQ(i, index)
				covered.Store(at(kept, index))
				continued.Store(at(record.Int("Continued"), index))
			})
			asm.JMP(done)

			place(idle)
			step("Nothing rises above the tangent plane")
			m.remember(wanted, z, thickness, load(planes[2]), du, dv)
			overwrite(m.previous, wanted, float(underSurface))
			place(done)
		})
		sample.Next()
	})
	place(end)
}

func (m *march) continueSurface(to Struct) V {
	rise := to.Splat("DU").Sub(m.lastDU).Mul(m.slopes.And(integer(0xffff0000))).
		Accumulate(to.Splat("DV").Sub(m.lastDV), m.slopes.ShiftLeft(integer(16)))
	return rise.NegMulAdd(m.perspective, float(1)).Max(float(1e-3)).RoughInverse().Mul(rise).Scale(m.span.scale(m.lastZ), m.lastZ)
}

func (m *march) remember(seen, z, thickness, slopes, du, dv V) {
	overwrite(m.lastZ, seen, z)
	overwrite(m.lastThickness, seen, thickness)
	overwrite(m.slopes, seen, slopes)
	overwrite(m.lastDU, seen, du)
	overwrite(m.lastDV, seen, dv)
}

// overwrite sets the register target to v where mask is set.
func overwrite(target, mask, v V) { asm.VBLENDVPS(mask.Op, v.Op, target.Op, target.Op) }

// cover marks the sectors that a sample hides, and returns them.
func (m *march) cover(z, thickness, along, above, joined, before V) V {
	step("The part of the solid that is within reach")
	a, b := along.MulAdd(m.along, m.rayLength), along.Mul(m.across)
	inverse, miss := float(1).Div(a.Mul(a).Accumulate(b.Mul(m.perspective), b)), b.Mul(m.miss)
	half := miss.Mul(miss).NegMulAdd(inverse, m.reachSquared).Max(float(0)).Mul(inverse).Sqrt()
	middle := a.Mul(m.distance).Mul(inverse)
	front, back := z.Max(middle.Sub(half)), z.Add(thickness).Min(middle.Add(half))
	overwrite(m.previous, above, float(outOfReach))
	occludes := front.Less(back).And(above)

	step("The sectors that it hides")
	sector := func(z V) V {
		x, y := z.NegMulAdd(a, m.distance), m.span.scale(z).Mul(b)
		return m.sectorAt(x.Mul(x).Accumulate(y, y).RoughInverseSqrt().Mul(x).Max(m.tangent))
	}
	from, to := sector(front), sector(back)
	overwrite(m.previous, occludes, from)
	before = joined.Select(before, from)
	hidden := occludes.ShiftLeft(from.Min(before).Truncate()).AndNot(occludes.ShiftLeft(to.Max(before).Truncate()))
	m.covered.Set(hidden.Or(m.covered))
	return hidden
}

// countBits counts each lane's ones, by looking up its eight nibbles.
func countBits(v V) V {
	ones := table([lanes]uint32{0x02010100, 0x03020201, 0x03020201, 0x04030302, 0x02010100, 0x03020201, 0x03020201, 0x04030302}).Reg()
	nibble := integer(0x0f0f0f0f)
	perByte := binary(asm.VPSHUFB, ones, v.And(nibble)).AddInt(binary(asm.VPSHUFB, ones, v.ShiftRight(integer(4)).And(nibble)))
	return perByte.MulInt(integer(0x01010101)).ShiftRight(integer(24))
}
