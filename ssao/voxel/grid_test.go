package voxel

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"
)

func randomGrid(t testing.TB, size Cell, seed uint64) (*Grid, map[Cell]bool) {
	t.Helper()
	grid, err := NewGrid(size)
	if err != nil {
		t.Fatal(err)
	}
	random, solid := rand.New(rand.NewPCG(seed, 0)), map[Cell]bool{}
	for range 2 * size[0] * size[1] * size[2] {
		c := Cell{random.IntN(size[0]), random.IntN(size[1]), random.IntN(size[2])}
		solid[c] = random.IntN(2) == 0
		grid.Set(c, solid[c])
	}
	maps.DeleteFunc(solid, func(_ Cell, is bool) bool { return !is })
	return grid, solid
}

func cellsOf(g *Grid) map[Cell]bool {
	cells := map[Cell]bool{}
	for c := range g.Cells() {
		cells[c] = g.Solid(c)
	}
	return cells
}

func TestGridHoldsWhatWasSet(t *testing.T) {
	grid, want := randomGrid(t, Cell{17, 9, 11}, 1)
	for _, outside := range []Cell{{-1, 0, 0}, {17, 0, 0}, {0, 9, 0}, {0, 0, 11}} {
		if grid.Set(outside, true); grid.Solid(outside) {
			t.Errorf("%v is outside, but solid", outside)
		}
	}
	if !maps.Equal(cellsOf(grid), want) {
		t.Errorf("the grid has %v, want %d solid", grid, len(want))
	}
}

func TestGridLimits(t *testing.T) {
	for _, size := range []Cell{{0, 1, 1}, {1, -1, 1}, {MaxSide + 1, 1, 1}, {MaxSide, MaxSide, 257}} {
		if _, err := NewGrid(size); err == nil {
			t.Errorf("a grid of %v was made", size)
		}
	}
}

// plainFace adds up the eight neighbours one by one.
func plainFace(solid map[Cell]bool, c Cell, d Direction, u, v float64) (occlusion, edge float64) {
	axis := int(d / 2)
	at := func(du, dv, out int) bool {
		next := c
		next[axis] += out * (1 - 2*int(d%2))
		next[(axis+1)%3] += du
		next[(axis+2)%3] += dv
		return solid[next]
	}
	for i := range 9 {
		du, dv := i%3-1, i/3-1
		if du == 0 && dv == 0 {
			continue
		}
		weight := [3]float64{1 - u, 1, u}[du+1] * [3]float64{1 - v, 1, v}[dv+1]
		if at(du, dv, 1) && (du*dv == 0 || !at(du, 0, 1) && !at(0, dv, 1)) {
			occlusion += weight
		}
		if s := min(max((weight-0.85)/0.1, 0), 1); !at(du, dv, 0) || at(du, dv, 1) {
			edge = max(edge, s*s*(3-2*s))
		}
	}
	return occlusion, edge
}

func TestFacesMatchThePlainSums(t *testing.T) {
	grid, solid := randomGrid(t, Cell{10, 9, 4}, 2)
	places := []float64{0, 0.04, 0.08, 0.13, 0.4, 0.9, 0.94, 1}
	for c := range grid.Cells() {
		for d := PlusX; d <= MinusZ; d++ {
			face := grid.Face(c, d)
			for i := range len(places) * len(places) {
				u, v := places[i%len(places)], places[i/len(places)]
				occlusion, edge := face.Occlusion(float32(u), float32(v)), face.Edge(float32(u), float32(v))
				if wantOcclusion, wantEdge := plainFace(solid, c, d, u, v); math.Abs(float64(occlusion)-wantOcclusion)+math.Abs(float64(edge)-wantEdge) > 1e-5 {
					t.Fatalf("face %d of %v at (%g, %g) gives %g and %g, want %g and %g", d, c, u, v, occlusion, edge, wantOcclusion, wantEdge)
				}
			}
		}
	}
}
