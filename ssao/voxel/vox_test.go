package voxel

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/raster"
)

func voxFile(chunks ...[]byte) []byte {
	return appendChunk(appendNumbers([]byte(signature), 200), "MAIN", nil, slices.Concat(chunks...))
}

func chunk(id string, parts ...[]byte) []byte {
	return appendChunk(nil, id, slices.Concat(parts...), nil)
}
func numbers(values ...int) []byte { return appendNumbers(nil, values...) }

func dictionary(keysAndValues ...string) []byte {
	out := numbers(len(keysAndValues) / 2)
	for _, s := range keysAndValues {
		out = append(appendNumbers(out, len(s)), s...)
	}
	return out
}

func modelChunks(size Cell, cells ...Cell) []byte {
	voxels := numbers(len(cells))
	for _, c := range cells {
		voxels = append(voxels, byte(c[0]), byte(c[1]), byte(c[2]), 7)
	}
	return slices.Concat(chunk("SIZE", numbers(size[:]...)), chunk("XYZI", voxels))
}

func transformNode(id, child int, frame ...string) []byte {
	return chunk("nTRN", numbers(id), dictionary(), numbers(child, -1, 0, 1), dictionary(frame...))
}

func groupNode(id int, children ...int) []byte {
	return chunk("nGRP", numbers(id), dictionary(), numbers(len(children)), numbers(children...))
}

func shapeNode(id, model int) []byte {
	return chunk("nSHP", numbers(id), dictionary(), numbers(1, model), dictionary())
}

var (
	dot = modelChunks(Cell{1, 1, 1}, Cell{})
	// Its pivot is at (1, 1, 0).
	ell = modelChunks(Cell{3, 2, 1}, Cell{0, 0, 0}, Cell{1, 0, 0}, Cell{2, 0, 0}, Cell{0, 1, 0})
)

// besideDot is a world with the dot at its origin, and node 4 for the test to supply.
func besideDot(chunks ...[]byte) []byte {
	return voxFile(dot, ell, transformNode(0, 1), groupNode(1, 2, 4), transformNode(2, 3), shapeNode(3, 0), slices.Concat(chunks...))
}

// quarterTurn is the rotation with rows (0 −1 0), (1 0 0) and (0 0 1).
const quarterTurn = "17"

var goodFiles = map[string]struct {
	data  []byte
	size  Cell
	cells []Cell
}{
	"one model keeps its margins": {
		voxFile(modelChunks(Cell{4, 5, 6}, Cell{1, 2, 3}), chunk("RGBA", make([]byte, 1024))), Cell{4, 5, 6}, []Cell{{1, 2, 3}},
	},
	"a pack gives its first frame": {voxFile(chunk("PACK", numbers(2)), dot, ell), Cell{1, 1, 1}, []Cell{{}}},
	"moved": {
		besideDot(transformNode(4, 5, "_t", "-3 0 2"), shapeNode(5, 1)),
		Cell{5, 2, 3}, []Cell{{4, 1, 0}, {0, 0, 2}, {1, 0, 2}, {2, 0, 2}, {0, 1, 2}},
	},
	"turned about its pivot": {
		besideDot(transformNode(4, 5, "_r", quarterTurn, "_t", "0 0 1"), shapeNode(5, 1)),
		Cell{2, 3, 2}, []Cell{{1, 1, 0}, {1, 0, 1}, {1, 1, 1}, {1, 2, 1}, {0, 0, 1}},
	},
	"a turned group turns its members' translations": {
		besideDot(transformNode(4, 5, "_r", quarterTurn, "_t", "1 0 0"), groupNode(5, 6), transformNode(6, 3, "_t", "3 0 0")),
		Cell{1, 4, 1}, []Cell{{0, 0, 0}, {0, 3, 0}},
	},
	"a hidden object": {
		besideDot(chunk("nTRN", numbers(4), dictionary("_hidden", "1"), numbers(5, -1, 0, 1), dictionary()), shapeNode(5, 1)),
		Cell{1, 1, 1}, []Cell{{}},
	},
	"a hidden layer": {
		besideDot(chunk("nTRN", numbers(4), dictionary(), numbers(5, -1, 3, 1), dictionary()), shapeNode(5, 1),
			chunk("LAYR", numbers(3), dictionary("_name", "x", "_hidden", "1"), numbers(-1))),
		Cell{1, 1, 1}, []Cell{{}},
	},
	"an animation gives its first frame": {
		besideDot(chunk("nTRN", numbers(4), dictionary(), numbers(5, -1, 0, 2), dictionary("_f", "9", "_t", "9 0 0"), dictionary("_f", "0", "_t", "2 0 0")),
			chunk("nSHP", numbers(5), dictionary(), numbers(2, 0), dictionary("_f", "0"), numbers(1), dictionary("_f", "4"))),
		Cell{3, 1, 1}, []Cell{{0, 0, 0}, {2, 0, 0}},
	},
}

func TestFilesAreAssembled(t *testing.T) {
	for name, c := range goodFiles {
		want := map[Cell]bool{}
		for _, cell := range c.cells {
			want[cell] = true
		}
		if grid, err := Parse(c.data); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if grid.Size() != c.size || !maps.Equal(cellsOf(grid), want) {
			t.Errorf("%s: got %v in %v, want %v in %v", name, cellsOf(grid), grid.Size(), c.cells, c.size)
		}
	}
}

// The format's own example: 105 stands for the rows (0 1 0), (0 0 −1) and (−1 0 0).
func TestRotationBits(t *testing.T) {
	got, err := parsePlacement(attributes{rotation: "105"})
	if want := (placement{axis: Cell{1, 2, 0}, sign: Cell{1, -1, -1}}); err != nil || got != want {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
}

func TestWrittenFileReadsBack(t *testing.T) {
	grid, want := randomGrid(t, Cell{256, 3, 9}, 3)
	data, err := grid.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Parse(data); err != nil || got.Size() != grid.Size() || !maps.Equal(cellsOf(got), want) {
		t.Errorf("got %v, %v, want %v", got, err, grid)
	}
	wide, _ := randomGrid(t, Cell{257, 1, 1}, 3)
	if _, err := wide.MarshalBinary(); err == nil {
		t.Error("a model 257 wide was written")
	}
}

// doubling places model 0 twice for each level.
func doubling(model []byte, levels int) []byte {
	chunks := [][]byte{model, shapeNode(levels, 0)}
	for id := range levels {
		chunks = append(chunks, groupNode(id, id+1, id+1))
	}
	return voxFile(chunks...)
}

func TestBadFilesAreNamed(t *testing.T) {
	for want, data := range map[string][]byte{
		"not a MagicaVoxel file":                  []byte("\x89PNG"),
		`first chunk is "MAIM"`:                   bytes.Replace(voxFile(dot), []byte("MAIN"), []byte("MAIM"), 1),
		`chunk "XYZI" at byte 44 runs past`:       voxFile(dot[:len(dot)-1]),
		"holds no model":                          voxFile(),
		"2 models but no scene graph":             voxFile(dot, ell),
		"model 0 has no SIZE":                     voxFile(dot[24:]),
		"model 1 has no XYZI":                     voxFile(dot, dot[:24]),
		"model 0 is 300x1x1":                      voxFile(modelChunks(Cell{300, 1, 1})),
		"voxel 1 of model 0 is at (0, 2, 0)":      voxFile(modelChunks(Cell{2, 2, 2}, Cell{}, Cell{0, 2, 0})),
		"XYZI at byte 44: damaged file: it promi": voxFile(dot[:24], chunk("XYZI", numbers(1<<30, 0))),
		"holds 4 bytes more":                      voxFile(dot[:24], chunk("XYZI", numbers(0, 0))),
		"node 4, which is missing":                besideDot(),
		"two nodes 3":                             besideDot(shapeNode(3, 1)),
		"model 2, but there are 2":                besideDot(shapeNode(4, 2)),
		"node 1 of the scene graph contains":      besideDot(groupNode(4, 1)),
		`"5" is not a rotation`:                   besideDot(transformNode(4, 3, "_r", "5")),
		`"1 2" is not a translation`:              besideDot(transformNode(4, 3, "_t", "1 2")),
		`"1 2 3.5" is not a translation`:          besideDot(transformNode(4, 3, "_t", "1 2 3.5")),
		"5001x1x1 is past the limit":              besideDot(transformNode(4, 3, "_t", "5000 0 0")),
		"shows no model":                          voxFile(dot, groupNode(0)),
		"limit of 1048576 nodes":                  doubling(modelChunks(Cell{}), 40),
		"limit of 268435456 voxels":               doubling(modelChunks(Cell{1, 1, 1}, make([]Cell, 1<<15)...), 14),
	} {
		if _, err := Parse(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCutOffFilesAreDamaged(t *testing.T) {
	data := goodFiles["moved"].data
	for n := len(signature); n < len(data); n++ {
		if _, err := Parse(data[:n]); !errors.Is(err, raster.ErrDamaged) {
			t.Errorf("the first %d bytes give %v", n, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range goodFiles {
		f.Add(c.data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		grid, err := Parse(data)
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\x1b") {
				t.Errorf("the message is not one plain line: %q", err)
			}
			return
		}
		for c := range grid.Cells() {
			if !grid.Solid(c) {
				t.Fatalf("%v is listed, but outside %v", c, grid)
			}
		}
	})
}
