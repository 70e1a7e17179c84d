package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("cone", func() { kernel("coneAVX2", "Cone", cone) }) }

func cone(k Struct) {
	const tile = 4
	s := loadSpan(k)
	width := k.Splat("Width").Keep()
	lastX, lastY := width.SubInt(integer(1)).Keep(), k.Splat("Height").SubInt(integer(1)).Keep()
	centreX, centreY := float(.5).Sub(s.x0.Div(s.dx)).Keep(), float(.5).Sub(s.y0.Div(s.dy)).Keep()
	cosSquared := k.Splat("CosSquared").Keep()
	surfaces, count, pixels := k.Int("Surface"), k.Len("Offsets"), s.Len("Depth")

	eachVector(pixels, func(i reg.GPVirtual) {
		depth, hits, counted := s.depth(i), zero(), zero()
		solid := depth.Greater(float(0)).Keep()
		ifAny(solid, func() {
			step("The shaded point")
			u, n := s.u(i), s.normal(i)
			px, py := u.Mul(s.scale(depth)).Keep(), s.v.Mul(s.scale(depth)).Keep()
			pixelX, pixelY := px.Div(s.dx).Keep(), py.Div(s.dy).Keep()
			margin := s.slack(depth, s.facing(n, u)).Keep()
			nearest := solid.Select(depth.Sub(k.Splat("Radius")).Max(float(0)), float(3e38)).Keep()

			offset, column := Struct{"ConeOffset", k.Int("Offsets")}, asm.GP64()
			asm.MOVLQSX(s.Field("X"), column)
			asm.ADDQ(i, column)
			asm.ANDQ(operand.U8(tile-1), column)
			asm.LEAQ(at(offset.Base, column), offset.Base)
			recording, record := k.Int("Hits"), asm.GP64()
			asm.LEAQ(at(recording, i), record)

			loop(count, 1, func(reg.GPVirtual) {
				step("Project the sample")
				sample := depth.Sub(load(offset.Field("Z")))
				inverse := float(1).Div(s.scale(sample))
				x := pixelX.Add(load(offset.Field("X"))).MulAdd(inverse, centreX).Floor()
				y := pixelY.Add(load(offset.Field("Y"))).MulAdd(inverse, centreY).Floor()
				ix, iy := x.Truncate(), y.Truncate()
				inside := ix.MinUnsigned(lastX).EqualInt(ix).And(iy.MinUnsigned(lastY).EqualInt(iy)).
					And(sample.Greater(float(0)))
				counted.Set(counted.SubInt(inside))

				step("Fetch the surface there")
				index := iy.MulInt(width).AddInt(ix)
				surface := gather(surfaces, index, inside)
				scale := s.scale(surface)
				buried := surface.Less(sample).And(surface.Greater(nearest))
				t := [3]V{
					x.MulAdd(s.dx, s.x0).MulSub(scale, px),
					y.MulAdd(s.dy, s.y0).MulSub(scale, py),
					depth.Sub(surface),
				}

				step("Test it against the cone")
				height := dot(t, n).Sub(margin).Max(float(0))
				hit := height.Mul(height).Greater(dot(t, t).Mul(cosSquared)).And(buried)
				hits.Set(hits.SubInt(hit))
				ifNonZero(recording, func() {
					hit.Select(index, integer(1<<32-1)).Store(operand.Mem{Base: record})
					asm.LEAQ(at(record, pixels), record)
				})
				offset.Next()
			})
		})
		weight := float(2).Div(counted.ToFloat().Max(float(1))).And(solid)
		weight.Store(at(k.Int("Weight"), i))
		weight.Mul(hits.ToFloat()).Store(at(k.Int("Occlusion"), i))
	})
}
