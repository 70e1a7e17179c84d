package sampling

import (
	"math"
	"reflect"
	"testing"
)

// checkOneEach fails unless the values, in 0..1, fall one into each of as many equal parts.
func checkOneEach(t *testing.T, what string, values []float64) {
	t.Helper()
	taken := make([]bool, len(values))
	for _, v := range values {
		part := int(v * float64(len(values)))
		if taken[part] {
			t.Fatalf("%s: two of %d values fall into part %d", what, len(values), part)
		}
		taken[part] = true
	}
}

func TestBallIsStratifiedForEachPixelAndForTheTile(t *testing.T) {
	for seed := range uint64(4) {
		var tile [3][]float64
		for _, row := range Ball(32, seed) {
			for _, offsets := range row {
				var pixel [3][]float64
				for _, k := range offsets {
					length := math.Sqrt(k[0]*k[0] + k[1]*k[1] + k[2]*k[2])
					for d, v := range [3]float64{length, (1 - k[2]/length) / 2, math.Atan2(k[1], k[0])/(2*math.Pi) + .5} {
						pixel[d], tile[d] = append(pixel[d], v), append(tile[d], v)
					}
				}
				for _, values := range pixel {
					checkOneEach(t, "a pixel", values)
				}
			}
		}
		for _, values := range tile {
			checkOneEach(t, "the tile", values)
		}
	}
}

func TestSpokesAreStratifiedInRowsColumnsAndTheTile(t *testing.T) {
	const n = 4
	spokes := Spokes(n, 5)
	var tile []float64
	for a := range Tile {
		var row, column []float64
		for b := range Tile {
			for i := range n {
				turns := func(s Spoke) float64 { return math.Mod((s.Angle-spokes[0][0][0].Angle)/(2*math.Pi)+1e-9, 1) }
				row, column = append(row, turns(spokes[a][b][i])), append(column, turns(spokes[b][a][i]))
			}
		}
		checkOneEach(t, "a row", row)
		checkOneEach(t, "a column", column)
		tile = append(tile, row...)
	}
	checkOneEach(t, "the tile", tile)
}

func TestTheSeedAlonePicksThePattern(t *testing.T) {
	if first := Ball(5, 1); !reflect.DeepEqual(first, Ball(5, 1)) || reflect.DeepEqual(first, Ball(5, 2)) {
		t.Error("Ball does not follow its seed")
	}
	if first := Spokes(2, 1); !reflect.DeepEqual(first, Spokes(2, 1)) || reflect.DeepEqual(first, Spokes(2, 2)) {
		t.Error("Spokes does not follow its seed")
	}
}
