// Package sampling makes the low-discrepancy patterns that the methods sample with.
//
// A pattern differs between the pixels of a small tile, and the pixels of a tile together cover the
// domain evenly, so a filter as wide as the tile leaves no trace of it.
package sampling

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Tile is the number of rows, and of columns, after which a pattern repeats.
const Tile = 4

// Ball returns n offsets for each pixel of the tile, indexed [row][column]. Their directions are
// uniform on the sphere and their lengths uniform in 0..1.
func Ball(n int, seed uint64) (offsets [Tile][Tile][][3]float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	shift := [3]uint32{random.Uint32(), random.Uint32(), random.Uint32()}
	for row := range Tile {
		for column := range Tile {
			for i := range n {
				p := sobol(uint32((row*Tile+column)*n+i), shift)
				z, length := 1-2*p[2], p[1]
				sin, cos := math.Sincos(2 * math.Pi * p[0])
				ring := math.Sqrt(1-z*z) * length
				offsets[row][column] = append(offsets[row][column], [3]float64{ring * cos, ring * sin, z * length})
			}
		}
	}
	return offsets
}

// sobol is point i of Sobol's sequence in the unit cube, with its digits flipped by shift.
func sobol(i uint32, shift [3]uint32) [3]float64 {
	x, y, z := bits.Reverse32(i)^shift[0], shift[1], shift[2]
	dy, dz, nextDZ := uint32(1<<31), uint32(1<<31), uint32(3<<30)
	for ; i != 0; i >>= 1 {
		if i&1 != 0 {
			y ^= dy
			z ^= dz
		}
		dy ^= dy >> 1
		dz, nextDZ = nextDZ, nextDZ^dz^dz>>2
	}
	const unit = 1.0 / (1 << 32)
	return [3]float64{float64(x) * unit, float64(y) * unit, float64(z) * unit}
}
