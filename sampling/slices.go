package sampling

import (
	"math"
	"math/rand/v2"
)

// Spoke is a direction in the image, with two numbers in 0..1 for whoever marches along it.
type Spoke struct {
	Angle  float64 // radians
	Jitter float64 // shifts the steps
	Dither float64 // shifts a rounding
}

// Spokes returns n evenly spaced spokes for each pixel of the tile, indexed [row][column]. Each row
// and each column of the tile is evenly spread on its own, for surfaces that are one pixel wide.
func Spokes(n int, seed uint64) (spokes [Tile][Tile][]Spoke) {
	// Multiples in the field of four elements give three Latin squares that are orthogonal.
	twice, thrice := [Tile]int{0, 2, 3, 1}, [Tile]int{0, 3, 1, 2}
	random := rand.New(rand.NewPCG(seed, 2))
	turn, jitter, dither := random.Float64(), random.Float64(), random.Float64()
	for row := range Tile {
		for column := range Tile {
			a, b, c := row^column, row^twice[column], row^thrice[column]
			share := func(coarse, fine int) float64 { return float64(coarse*Tile+fine) / (Tile * Tile) }
			for i := range n {
				spokes[row][column] = append(spokes[row][column], Spoke{
					Angle:  2 * math.Pi * (float64(i) + share(a, b) + turn) / float64(n),
					Jitter: math.Mod(share(b, c)+jitter+float64(i)*(math.Phi-1), 1),
					Dither: math.Mod(share(c, a)+dither+float64(i)*(math.Sqrt2-1), 1),
				})
			}
		}
	}
	return spokes
}
