package exr

import (
	"image"
	"math"
	"math/bits"
	"sort"
)

// grid cuts a part into chunks, numbered as in the offset table: level by level, then row by row.
// Scanline parts have one level and one column.
type grid struct {
	step   image.Point // the size of a whole chunk
	levels []level
}

// level is one resolution of a mip or rip map.
type level struct {
	id     image.Point
	bounds image.Rectangle
	chunks image.Point // across and down
	first  int
}

// cell is one chunk's place.
type cell struct {
	level  *level
	at     image.Point // column and row
	bounds image.Rectangle
}

// The low four bits of a tile description's mode. Bit 4 rounds the sizes of levels up.
const (
	oneLevel = iota
	mipLevels
	ripLevels
)

func lineGrid(data image.Rectangle, lines int) grid {
	g := grid{step: image.Pt(data.Dx(), lines)}
	g.add(image.Point{}, data)
	return g
}

func tileGrid(data image.Rectangle, width, height int, mode byte) (grid, error) {
	levels, roundUp := mode&15, int(mode>>4)
	if min(width, height) < 1 || max(width, height) > math.MaxInt32 || levels > ripLevels || roundUp > 1 {
		return grid{}, damaged("its tiles are %dx%d, in mode %#x", width, height, mode)
	}
	count := func(size int) int { return bits.Len(uint(size-roundUp)) + roundUp }
	shrink := func(size, by int) int { return max(1, (size-roundUp)>>by+roundUp) }
	g := grid{step: image.Pt(width, height)}
	add := func(x, y int) {
		size := image.Pt(shrink(data.Dx(), x), shrink(data.Dy(), y))
		g.add(image.Pt(x, y), image.Rectangle{Min: data.Min, Max: data.Min.Add(size)})
	}
	switch levels {
	case oneLevel:
		add(0, 0)
	case mipLevels:
		for l := range count(max(data.Dx(), data.Dy())) {
			add(l, l)
		}
	case ripLevels:
		for y := range count(data.Dy()) {
			for x := range count(data.Dx()) {
				add(x, y)
			}
		}
	}
	return g, nil
}

func (g *grid) add(id image.Point, bounds image.Rectangle) {
	chunks := image.Pt((bounds.Dx()+g.step.X-1)/g.step.X, (bounds.Dy()+g.step.Y-1)/g.step.Y)
	g.levels = append(g.levels, level{id: id, bounds: bounds, chunks: chunks, first: g.count()})
}

func (l *level) count() int { return l.chunks.X * l.chunks.Y }

// count is the number of chunks in all levels.
func (g *grid) count() int {
	if len(g.levels) == 0 {
		return 0
	}
	last := &g.levels[len(g.levels)-1]
	return last.first + last.count()
}

// fullSize is the number of chunks at full resolution. They come first.
func (g *grid) fullSize() int { return g.levels[0].count() }

func (g *grid) cell(index int) cell {
	l := &g.levels[sort.Search(len(g.levels), func(i int) bool { return g.levels[i].first > index })-1]
	at := image.Pt((index-l.first)%l.chunks.X, (index-l.first)/l.chunks.X)
	corner := l.bounds.Min.Add(image.Pt(at.X*g.step.X, at.Y*g.step.Y))
	return cell{level: l, at: at, bounds: image.Rectangle{Min: corner, Max: corner.Add(g.step)}.Intersect(l.bounds)}
}

// index is the inverse of cell.
func (g *grid) index(levelID, at image.Point) (int, bool) {
	for _, l := range g.levels {
		if l.id == levelID && at.In(image.Rectangle{Max: l.chunks}) {
			return l.first + at.Y*l.chunks.X + at.X, true
		}
	}
	return 0, false
}
