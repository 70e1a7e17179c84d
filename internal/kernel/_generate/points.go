package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("points", func() {
		kernel("placePointsAVX2", "PlacePoints", placePoints)
		kernel("pointRangeAVX2", "PointRange", pointRange)
		kernel("pointSpreadAVX2", "PointSpread", pointSpread)
		kernel("pointTrendAVX2", "PointTrend", pointTrend)
	})
}

// points is one kernel.Points.
type points struct {
	p, n               [3]V
	skin, weight, open V
}

// eachStruct runs body on every element of a slice field.
func eachStruct(k Struct, field, element string, body func(Struct)) {
	s := Struct{element, k.Int(field)}
	loop(k.Len(field), 1, func(reg.GPVirtual) {
		body(s)
		s.Next()
	})
}

func eachPoints(k Struct, body func(b points)) {
	eachStruct(k, "Points", "Points", func(s Struct) {
		b := points{skin: load(s.Field("Skin")), weight: load(s.Field("Weight")), open: load(s.Field("Open"))}
		for axis := range 3 {
			b.p[axis], b.n[axis] = load(s.Field("P").Offset(axis*vectorBytes)), load(s.Field("N").Offset(axis*vectorBytes))
		}
		body(b)
	})
}

func (b points) occlude(occlusion V) {
	open := b.open.Reg()
	b.open.Set(open.Mul(b.weight).NegMulAdd(occlusion.Saturate(), open))
	b.weight.Set(float(1))
}

// keptTriple splats a [3]float32 into the frame.
func keptTriple(address operand.Mem) (v [3]V) {
	for axis := range v {
		v[axis] = splat(address.Offset(4 * axis)).Keep()
	}
	return v
}

func keptMatrix(address operand.Mem) [3][3]V {
	return [3][3]V{keptTriple(address), keptTriple(address.Offset(12)), keptTriple(address.Offset(24))}
}

func minusTriple(a, b [3]V) [3]V { return [3]V{a[0].Sub(b[0]), a[1].Sub(b[1]), a[2].Sub(b[2])} }

func placePoints(k Struct) {
	const pointRoundoff, poseError = 4e-6, 2e-4
	rays := func(name string) [3][3]V {
		offset := asm.GP64()
		asm.LEAQ(k.Field("Rays"), offset)
		return keptMatrix(Struct{"Rays", offset}.Field(name))
	}
	start, along, turn, gap := rays("Start"), rays("Along"), rays("Turn"), keptTriple(k.Field("Step"))
	eachPoints(k, func(b points) {
		x, y, depth, n := b.p[0].Reg(), b.p[1].Reg(), b.p[2].Reg(), [3]V{b.n[0].Reg(), b.n[1].Reg(), b.n[2].Reg()}
		step := depth.Polynomial(gap[:]...)
		depth = depth.Sub(step.Mul(float(0.6)).Accumulate(depth, float(pointRoundoff)))
		linear := func(c [3]V) V { return x.MulAdd(c[1], c[0]).Accumulate(y, c[2]) }
		var p [3]V
		for axis := range p {
			p[axis] = linear(start[axis]).Accumulate(linear(along[axis]), depth)
			b.p[axis].Set(p[axis])
			b.n[axis].Set(dot(n, turn[axis]))
		}
		b.skin.Set(step.Accumulate(dot(p, p).Sqrt(), float(poseError)))
		b.weight.Set(float(1))
		b.open.Set(float(1))
	})
}

func pointRange(k Struct) {
	var low, high [6]V
	field := func(name string, c int) V { return load(k.Field(name).Offset(c * vectorBytes)) }
	for c := range low {
		low[c], high[c] = field("Low", c).Reg(), field("High", c).Reg()
	}
	eachPoints(k, func(b points) {
		for c, v := range append(b.p[:], b.n[:]...) {
			v = v.Reg()
			low[c].Set(v.Min(low[c]))
			high[c].Set(v.Max(high[c]))
		}
	})
	for c := range low {
		field("Low", c).Set(low[c])
		field("High", c).Set(high[c])
	}
}

func pointSpread(k Struct) {
	center, normal := keptTriple(k.Field("Center")), keptTriple(k.Field("Normal"))
	names := []string{"Distance2", "Height", "Tilt2", "Skin"}
	var most [4]V
	for i, name := range names {
		most[i] = load(k.Field(name)).Reg()
	}
	eachPoints(k, func(b points) {
		d, tilt := minusTriple(b.p, center), minusTriple(b.n, normal)
		for i, v := range []V{dot(d, d), dot(d, normal).Abs(), dot(tilt, tilt), b.skin} {
			most[i].Set(v.Max(most[i]))
		}
	})
	for i, name := range names {
		most[i].Store(k.Field(name))
	}
}

func pointTrend(k Struct) {
	center, normal := keptTriple(k.Field("Center")), keptTriple(k.Field("Normal"))
	perPoint, perNormal, atCenter := keptTriple(k.Field("PerPoint")), keptTriple(k.Field("PerNormal")), k.Splat("AtCenter")
	eachPoints(k, func(b points) {
		t := dot(minusTriple(b.p, center), perPoint).Add(dot(minusTriple(b.n, normal), perNormal))
		b.open.Set(t.Polynomial(float(1), float(1), float(0.5)).Mul(atCenter).Saturate().Mul(b.open))
	})
}
