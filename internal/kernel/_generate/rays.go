package main

const packetRays = 64

func init() {
	kernel("rays", "aimRays", "Packet", aimRays)
	kernel("rays", "raysInBox", "Packet", raysInBox)
	kernel("rays", "raysInTriangle", "Packet", raysInTriangle)
}

// rayValues is the address of some rays' values on one axis.
func rayValues(k Struct, field string, axis, first int) Address {
	return k.Field(field).Plus(axis*packetRays + first)
}

func rayTriple(k Struct, field string, first int) (v [3]Float) {
	for axis := range v {
		v[axis] = rayValues(k, field, axis, first).Floats()
	}
	return v
}

// collectRays sets the bit in missed of each ray that the test gives.
func collectRays(k Struct, misses func(first int) Mask) {
	missed := scalar(0)
	eachVectorOf(packetRays, func(first int) { missed = missed.Or(misses(first).LaneBits().ShiftLeft(first)) })
	missed.Store(k.Field("missed"))
}

func aimRays(k Struct) {
	eachVectorOf(packetRays, func(first int) {
		area := laneNumbers().Add(float(float32(first))).MulAdd(k.Float("AreaStep"), k.Float("FirstArea")).Min(float(1))
		local := [3]Float{
			area.Sqrt().Mul(rayValues(k, "Azimuth", 0, first).Floats()),
			area.Sqrt().Mul(rayValues(k, "Azimuth", 1, first).Floats()),
			float(1).Sub(area).Sqrt(),
		}
		for axis, row := range splatMatrix(k.Field("Frame")) {
			direction := dot(local, row)
			direction.Store(rayValues(k, "Direction", axis, first))
			float(1).Div(direction).Store(rayValues(k, "inverse", axis, first))
		}
	})
}

func raysInBox(k Struct) {
	low, high := splatTriple(k.Field("Low")), splatTriple(k.Field("High"))
	collectRays(k, func(first int) Mask {
		in, out := float(0), k.Float("Reach")
		for axis, inverse := range rayTriple(k, "inverse", first) {
			a, b := low[axis].Mul(inverse), high[axis].Mul(inverse)
			in, out = a.Min(b).Max(in), a.Max(b).Min(out)
		}
		return out.Less(in)
	})
}

func raysInTriangle(k Struct) {
	collectRays(k, func(first int) Mask {
		direction := rayTriple(k, "Direction", first)
		signs := dot(direction, splatTriple(k.Field("Plane"))).Sub(float(1)).Bits()
		for _, edge := range splatMatrix(k.Field("Edges")) {
			signs = signs.Or(dot(direction, edge).Bits())
		}
		return integer(0).Greater(signs)
	})
}
