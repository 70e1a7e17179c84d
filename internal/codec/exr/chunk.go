package exr

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/ssao/ssao/internal/codec/raster"
)

// A chunk is a label that says which it is, its sizes, and its compressed pixels.
const (
	offsetBytes    = 8
	flatSizeBytes  = 4
	deepSizesBytes = 3 * 8
	maxLeaderBytes = 4 + 4*4 + deepSizesBytes
)

// chunk is where a chunk's contents are. Flat chunks have no counts.
type chunk struct {
	start       int64 // of the counts, which the pixels follow
	countsSize  int64
	pixelsSize  int64
	decodedSize int64 // of deep pixels
}

func (c chunk) end() int64 { return c.start + c.countsSize + c.pixelsSize }

// appendLabel spells the part number, if the file has several, and the first line or the tile's place.
func (p *part) appendLabel(b []byte, index int, multiPart bool) []byte {
	if multiPart {
		b = le.AppendUint32(b, uint32(p.index))
	}
	c := p.grid.cell(index)
	if !p.tiled {
		return le.AppendUint32(b, uint32(c.bounds.Min.Y))
	}
	for _, v := range [...]int{c.at.X, c.at.Y, c.level.id.X, c.level.id.Y} {
		b = le.AppendUint32(b, uint32(v))
	}
	return b
}

// locate reads and checks the start of a chunk.
func (f *File) locate(p *part, index int) (chunk, error) {
	var labelSpace, leaderSpace [maxLeaderBytes]byte
	label := p.appendLabel(labelSpace[:0], index, f.multiPart())
	leader := leaderSpace[:len(label)+flatSizeBytes]
	if p.deep {
		leader = leaderSpace[:len(label)+deepSizesBytes]
	}
	c := chunk{start: p.offsets[index] + int64(len(leader))}
	if p.offsets[index] == 0 || c.start > f.size {
		return c, errCutOff
	}
	if err := f.readAt(leader, p.offsets[index]); err != nil {
		return c, err
	}
	sizes, ok := bytes.CutPrefix(leader, label)
	if !ok {
		return c, damaged("%s are not where its table says", p.chunkName(index))
	}
	if p.deep {
		c.countsSize, c.pixelsSize, c.decodedSize = int64(le.Uint64(sizes)), int64(le.Uint64(sizes[8:])), int64(le.Uint64(sizes[16:]))
	} else {
		c.pixelsSize = int64(le.Uint32(sizes))
	}
	if min(c.countsSize, c.pixelsSize) < 0 || max(c.countsSize, c.pixelsSize) > f.size || c.end() > f.size {
		return c, damaged("it is cut off in %s", p.chunkName(index))
	}
	return c, nil
}

func (p *part) chunkName(index int) string {
	b := p.grid.cell(index).bounds
	if p.tiled {
		return fmt.Sprintf("the pixels of the tile at (%d, %d)", b.Min.X, b.Min.Y)
	}
	return fmt.Sprintf("lines %d to %d", b.Min.Y, b.Max.Y-1)
}

// undecodable explains an error from package block.
func (p *part) undecodable(index int, err error) error {
	if errors.Is(err, raster.ErrUnsupported) {
		return fmt.Errorf("%w; %s", err, convertHint)
	}
	return damaged("%s do not decode as %v: %v", p.chunkName(index), p.method, err)
}

// readTables reads the offset tables, which start at the given place. An offset outside the file is
// kept as 0.
func (f *File) readTables(at int64) error {
	need, first := at, at
	for _, p := range f.parts {
		first += int64(p.chunks) * offsetBytes
		if need += p.leastBytes(); need > f.size {
			return f.inPart(p.index, damaged("it is cut off: its header promises %dx%d pixels, more than its %d bytes can hold",
				p.data.Dx(), p.data.Dy(), f.size))
		}
	}
	tables := make([]byte, first-at)
	if err := f.readAt(tables, at); err != nil {
		return err
	}
	for _, p := range f.parts {
		p.offsets = make([]int64, p.chunks)
		for i := range p.offsets {
			if offset := int64(le.Uint64(tables)); offset >= first && offset < f.size {
				p.offsets[i] = offset
			}
			tables = tables[offsetBytes:]
		}
	}
	if f.checkComplete() != nil {
		f.findChunks(first)
	}
	return f.checkComplete()
}

func (f *File) checkComplete() error {
	for _, p := range f.parts {
		if i := slices.Index(p.offsets[:p.grid.fullSize()], 0); i >= 0 {
			return f.inPart(p.index, damaged("it is cut off or unfinished: %s are missing", p.chunkName(i)))
		}
	}
	return nil
}

// findChunks walks from chunk to chunk for as long as they make sense. Writers fill in the tables
// last, so one that stopped just before that has left every pixel and no table.
func (f *File) findChunks(at int64) {
	for at < f.size {
		var label [maxLeaderBytes]byte
		if f.readAt(label[:min(maxLeaderBytes, f.size-at)], at) != nil {
			return
		}
		p, index, ok := f.parseLabel(label[:])
		if !ok {
			return
		}
		p.offsets[index] = at
		c, err := f.locate(p, index)
		if err != nil || c.end() == c.start {
			p.offsets[index] = 0
			return
		}
		at = c.end()
	}
}

func (f *File) parseLabel(label []byte) (p *part, index int, ok bool) {
	next := func() int {
		v := int32(le.Uint32(label))
		label = label[4:]
		return int(v)
	}
	number := 0
	if f.multiPart() {
		number = next()
	}
	if number < 0 || number >= len(f.parts) {
		return nil, 0, false
	}
	p = f.parts[number]
	var at, levelID image.Point
	if p.tiled {
		at, levelID = image.Pt(next(), next()), image.Pt(next(), next())
	} else {
		at.Y = (next() - p.data.Min.Y) / p.grid.step.Y
	}
	index, ok = p.grid.index(levelID, at)
	return p, index, ok
}
