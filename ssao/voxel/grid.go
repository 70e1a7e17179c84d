// Package voxel gives ambient occlusion and edge lines on the faces of a voxel grid, from the cells
// next to each face, and reads MagicaVoxel's .vox files.
package voxel

import (
	"fmt"
	"iter"
	"math/bits"
)

// Limits of a [Grid].
const (
	MaxSide  = 4096
	MaxCells = 1 << 32 // solid or empty
)

// Cell is a position in a grid: x, y and z, with z up.
type Cell [3]int

// brickShift makes a brick 8 cells on a side.
const (
	brickShift = 3
	brickMask  = 1<<brickShift - 1
	brickBytes = 64
)

// A brick has a word for each z, and in it a byte for each y and a bit for each x.
type brick [8]uint64

// Grid is a box of cells, each solid or empty. Empty space takes almost no memory. A grid that is not
// being changed is safe for concurrent use.
type Grid struct {
	size   Cell
	across Cell     // the size in bricks
	index  []uint32 // into bricks, with x varying fastest
	bricks []brick  // the first stands for every empty one
}

// NewGrid returns an empty grid.
func NewGrid(size Cell) (*Grid, error) {
	if err := checkSize(size); err != nil {
		return nil, err
	}
	return newGrid(size, 0), nil
}

func checkSize(size Cell) error {
	if min(size[0], size[1], size[2]) < 1 {
		return fmt.Errorf("a grid of %dx%dx%d has no cells", size[0], size[1], size[2])
	}
	if max(size[0], size[1], size[2]) > MaxSide || int64(size[0])*int64(size[1])*int64(size[2]) > MaxCells {
		return fmt.Errorf("a grid of %dx%dx%d is past the limit of %d cells, or %d on a side",
			size[0], size[1], size[2], int64(MaxCells), MaxSide)
	}
	return nil
}

// newGrid has room for so many bricks that are not empty.
func newGrid(size Cell, filled int64) *Grid {
	return &Grid{size: size, across: size.inBricks(), index: make([]uint32, bricksIn(size)), bricks: make([]brick, 1, 1+filled)}
}

func (c Cell) plus(n int) Cell { return Cell{c[0] + n, c[1] + n, c[2] + n} }

func (c Cell) inBricks() Cell {
	c = c.plus(brickMask)
	return Cell{c[0] >> brickShift, c[1] >> brickShift, c[2] >> brickShift}
}

func bricksIn(size Cell) int64 {
	across := size.inBricks()
	return int64(across[0]) * int64(across[1]) * int64(across[2])
}

// Size returns the number of cells along x, y and z.
func (g *Grid) Size() Cell { return g.size }

func (g *Grid) holds(x, y, z int) bool {
	return uint(x) < uint(g.size[0]) && uint(y) < uint(g.size[1]) && uint(z) < uint(g.size[2])
}

func (g *Grid) brickAt(x, y, z int) *uint32 {
	return &g.index[((z>>brickShift)*g.across[1]+y>>brickShift)*g.across[0]+x>>brickShift]
}

// Solid reports whether a cell is solid. Every cell outside the grid is empty.
func (g *Grid) Solid(c Cell) bool { return g.bit(c[0], c[1], c[2]) != 0 }

func (g *Grid) bit(x, y, z int) uint16 {
	if !g.holds(x, y, z) {
		return 0
	}
	return uint16(g.bricks[*g.brickAt(x, y, z)][z&brickMask] >> (y&brickMask<<brickShift | x&brickMask) & 1)
}

// Set makes a cell solid or empty. It ignores a cell outside the grid.
func (g *Grid) Set(c Cell, solid bool) {
	if !g.holds(c[0], c[1], c[2]) || g.Solid(c) == solid {
		return
	}
	at := g.brickAt(c[0], c[1], c[2])
	if *at == 0 {
		*at, g.bricks = uint32(len(g.bricks)), append(g.bricks, brick{})
	}
	g.bricks[*at][c[2]&brickMask] ^= 1 << (c[1]&brickMask<<brickShift | c[0]&brickMask)
}

// Cells yields the solid cells.
func (g *Grid) Cells() iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for i, at := range g.index {
			if at == 0 {
				continue
			}
			x, y, z := i%g.across[0], i/g.across[0]%g.across[1], i/g.across[0]/g.across[1]
			for layer, word := range g.bricks[at] {
				for ; word != 0; word &= word - 1 {
					bit := bits.TrailingZeros64(word)
					if !yield(Cell{x<<brickShift | bit&brickMask, y<<brickShift | bit>>brickShift, z<<brickShift | layer}) {
						return
					}
				}
			}
		}
	}
}

// String describes the grid, as in "12x12x8 cells, 310 solid".
func (g *Grid) String() string {
	solid := 0
	for _, b := range g.bricks {
		for _, word := range b {
			solid += bits.OnesCount64(word)
		}
	}
	return fmt.Sprintf("%dx%dx%d cells, %d solid", g.size[0], g.size[1], g.size[2], solid)
}
