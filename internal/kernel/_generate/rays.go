package main

import "github.com/mmcloughlin/avo/operand"

const packetRays = 64

func init() {
	group("rays", func() {
		kernel("aimRaysAVX2", "Packet", aimRays)
		kernel("raysInBoxAVX2", "Packet", raysInBox)
		kernel("raysInTriangleAVX2", "Packet", raysInTriangle)
	})
}

// rayVector is the address of eight rays' values on one axis.
func rayVector(k Struct, field string, axis, first int) operand.Mem {
	return k.Field(field).Offset(4 * (axis*packetRays + first))
}

func rayTriple(k Struct, field string, first int) (v [3]V) {
	for axis := range v {
		v[axis] = load(rayVector(k, field, axis, first)).Reg()
	}
	return v
}

// splatTriple splats element i of an array of [3]float32.
func splatTriple(k Struct, field string, i int) (v [3]V) {
	for axis := range v {
		v[axis] = splat(k.Field(field).Offset(4 * (3*i + axis)))
	}
	return v
}

// collectRays sets the bit in found of each ray for which test gives a clear sign bit.
func collectRays(k Struct, test func(first int) V) {
	missed := asm.GP64()
	asm.XORQ(missed, missed)
	for first := 0; first < packetRays; first += lanes {
		signs := asm.GP64()
		asm.VMOVMSKPS(test(first).Op, signs.As32())
		asm.SHLQ(operand.U8(first), signs)
		asm.ORQ(signs, missed)
	}
	asm.NOTQ(missed)
	asm.MOVQ(missed, k.Field("found"))
}

func aimRays(k Struct) {
	for first := 0; first < packetRays; first += lanes {
		area := laneNumbers().Add(float(float32(first))).MulAdd(k.Splat("AreaStep"), k.Splat("FirstArea")).Min(float(1))
		out := area.Sqrt()
		local := [3]V{
			out.Mul(load(rayVector(k, "Azimuth", 0, first))),
			out.Mul(load(rayVector(k, "Azimuth", 1, first))),
			float(1).Sub(area).Sqrt(),
		}
		for axis := range 3 {
			direction := dot(local, splatTriple(k, "Frame", axis))
			direction.Store(rayVector(k, "Direction", axis, first))
			float(1).Div(direction).Store(rayVector(k, "inverse", axis, first))
		}
	}
}

func raysInBox(k Struct) {
	low, high, reach := splatTriple(k, "Low", 0), splatTriple(k, "High", 0), k.Splat("Reach")
	collectRays(k, func(first int) V {
		in, out := zero(), reach
		for axis, inverse := range rayTriple(k, "inverse", first) {
			a, b := low[axis].Mul(inverse), high[axis].Mul(inverse)
			in, out = a.Min(b).Max(in), a.Max(b).Min(out)
		}
		return out.Sub(in)
	})
}

func raysInTriangle(k Struct) {
	edges := [3][3]V{splatTriple(k, "Edges", 0), splatTriple(k, "Edges", 1), splatTriple(k, "Edges", 2)}
	plane := splatTriple(k, "Plane", 0)
	for axis := range plane {
		plane[axis] = plane[axis].Keep()
	}
	collectRays(k, func(first int) V {
		direction := rayTriple(k, "Direction", first)
		signs := dot(direction, plane).Sub(float(1))
		for _, edge := range edges {
			signs = signs.Or(dot(direction, edge))
		}
		return signs
	})
}
