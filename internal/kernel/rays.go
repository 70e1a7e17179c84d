package kernel

import (
	"math"
	"math/bits"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// PacketRays is the number of rays in [Packet]. A set of them is the bits of a uint64.
const PacketRays = 64

// Packet is a packet of the ray tracer's rays, which all start at the origin.
type Packet struct {
	Direction, inverse [3][PacketRays]float32

	// Aim's arguments. Ray i rises from the point of the unit disc that has the cosine and sine in
	// Azimuth and a squared radius of FirstArea + i·AreaStep. The matrix Frame then turns it.
	Azimuth             [2][PacketRays]float32
	FirstArea, AreaStep float32
	Frame               [3][3]float32

	// InBox's arguments: two corners, and the rays' length.
	Low, High [3]float32
	Reach     float32

	// InTriangle's arguments. A ray d hits if d·Plane ≥ 1 and d·e ≥ 0 for each e of Edges.
	Edges [3][3]float32
	Plane [3]float32

	missed uint64
}

// Aim fills Direction.
func (k *Packet) Aim(path cpu.Path) {
	if aimRaysVector(path, k, PacketRays) > 0 {
		return
	}
	for i := range PacketRays {
		area := atMost(float32(i)*k.AreaStep+k.FirstArea, 1)
		x, y, z := geom.Sqrt(area)*k.Azimuth[0][i], geom.Sqrt(area)*k.Azimuth[1][i], geom.Sqrt(1-area)
		for axis := range k.Frame {
			row := &k.Frame[axis]
			k.Direction[axis][i] = x*row[0] + y*row[1] + z*row[2]
			k.inverse[axis][i] = 1 / k.Direction[axis][i]
		}
	}
}

// ordered returns an integer that sorts like x where x is positive, and is negative elsewhere. It keeps
// branches, which would be mispredicted, out of the loops over rays.
func ordered(x float32) int64 { return int64(int32(math.Float32bits(x))) }

// InBox returns those of the rays that enter the box.
func (k *Packet) InBox(rays uint64, path cpu.Path) uint64 {
	if raysInBoxVector(path, k, PacketRays) > 0 {
		return rays &^ k.missed
	}
	for rest := rays; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % PacketRays
		x, y, z := k.inverse[0][i], k.inverse[1][i], k.inverse[2][i]
		ax, ay, az := ordered(k.Low[0]*x), ordered(k.Low[1]*y), ordered(k.Low[2]*z)
		bx, by, bz := ordered(k.High[0]*x), ordered(k.High[1]*y), ordered(k.High[2]*z)
		in := max(min(ax, bx), min(ay, by), min(az, bz), 0)
		out := min(max(ax, bx), max(ay, by), max(az, bz), ordered(k.Reach))
		rays &^= uint64(out-in) >> 63 << i
	}
	return rays
}

// InTriangle returns those of the rays that hit the triangle.
func (k *Packet) InTriangle(rays uint64, path cpu.Path) uint64 {
	if raysInTriangleVector(path, k, PacketRays) > 0 {
		return rays &^ k.missed
	}
	for rest := rays; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % PacketRays
		x, y, z := k.Direction[0][i], k.Direction[1][i], k.Direction[2][i]
		along := func(v *[3]float32) float32 { return x*v[0] + y*v[1] + z*v[2] }
		signs := ordered(along(&k.Plane)-1) | ordered(along(&k.Edges[0])) | ordered(along(&k.Edges[1])) | ordered(along(&k.Edges[2]))
		rays &^= uint64(signs) >> 63 << i
	}
	return rays
}
