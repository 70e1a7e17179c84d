package exr

import (
	"context"
	"fmt"
	"image"
	"io"
	"slices"
	"sync/atomic"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

// Merge writes f with one more half channel in a flat part, in place of any channel of that name.
// plane covers the part's data window. Every other value and attribute is kept bit for bit, so a
// part with lossy compression becomes ZIP. The other parts are copied without being decoded. Extra
// attributes go to the same part, in place of any of their names.
func Merge(ctx context.Context, w io.Writer, f *File, part int, name string, plane []float32, threads int,
	extra ...raster.Attribute,
) error {
	m, err := newMerger(f, part, name, plane, extra)
	if err != nil {
		return err
	}
	for _, p := range f.parts {
		do := m.copyChunk
		if p == m.from {
			do = m.mergeChunk
		}
		workers := make([]mergeWorker, parallel.Workers(p.chunks, threads))
		err := parallel.Try(ctx, p.chunks, threads, func(worker, index int) error { return do(&workers[worker], p, index) })
		if err != nil {
			return f.inPart(p.index, err)
		}
	}
	return m.out.writeTo(w)
}

// CanMerge reports why Merge would refuse the part, so that a caller can ask before it does any work.
func (f *File) CanMerge(part int) error {
	p, err := f.decodable(part)
	if err == nil && p.deep {
		return f.inPart(part, unsupported("a flat channel cannot be merged into deep pixels; write it to a file of its own"))
	}
	return err
}

// MergeNeed is about the most bytes that Merge holds: the whole new file, and each worker's chunk, old and new.
func (f *File) MergeNeed(part, threads int) int64 {
	need := f.size + 2*f.Need(part, 0, threads)
	if p := f.parts[part]; p.method.Lossy() { // ZIP may barely shrink it
		need += int64(p.layout(p.data).Size())
	}
	return need
}

type merger struct {
	f        *File
	from, to *part
	out      *output
	plane    []float32
	added    int          // the new channel's index in to
	kept     []bool       // by channel of from
	moved    []int        // each kept channel's index in to
	copied   atomic.Int64 // bytes
}

type mergeWorker struct {
	chunkReader
	chunkWriter
	starts []int // of each line and channel in the raw pixels
	line   []float32
}

func newMerger(f *File, index int, name string, plane []float32, extra []raster.Attribute) (*merger, error) {
	if err := f.CanMerge(index); err != nil {
		return nil, err
	}
	m := &merger{f: f, from: f.parts[index], plane: plane}
	if err := checkPlane(name, plane, m.from.data.Dx(), m.from.data.Dy()); err != nil {
		return nil, err
	}
	added := block.Channel{Name: name, Type: block.Half, XSampling: 1, YSampling: 1}
	channels := slices.DeleteFunc(slices.Clone(m.from.channels), func(c block.Channel) bool { return c.Name == name })
	m.added, _ = slices.BinarySearchFunc(channels, added, byName)
	channels = slices.Insert(channels, m.added, added)
	for _, c := range m.from.channels {
		to, _ := slices.BinarySearchFunc(channels, c, byName)
		m.moved, m.kept = append(m.moved, to), append(m.kept, to != m.added)
	}
	h, err := m.from.header.with(channelsAttribute(channels)).withGiven(extra)
	if err != nil {
		return nil, err
	}
	if m.from.method.Lossy() {
		h = h.with(numberAttribute("compression", "compression", float64(block.ZIP)))
	}
	if m.to, err = newPart(index, h, f.flags); err != nil {
		return nil, fmt.Errorf("with channel %q added: %w", name, err)
	}
	if _, ok := h.find("chunkCount"); ok {
		m.to.header = h.with(numberAttribute("chunkCount", "int", float64(m.to.chunks)))
	}
	parts := slices.Clone(f.parts)
	parts[index] = m.to
	m.out = newOutput(f.flags, parts)
	return m, nil
}

func (m *merger) copyChunk(_ *mergeWorker, p *part, index int) error {
	c, err := m.f.locate(p, index)
	if err != nil {
		return err
	}
	if m.copied.Add(c.end()-p.offsets[index]) > m.f.size {
		return damaged("its chunks overlap")
	}
	whole := make([]byte, c.end()-p.offsets[index])
	m.out.chunks[p.index][index] = whole
	return m.f.readAt(whole, p.offsets[index])
}

func (m *merger) mergeChunk(w *mergeWorker, _ *part, index int) error {
	c := m.from.grid.cell(index)
	layout, channels := m.to.layout(c.bounds), len(m.to.channels)
	raw := w.space(layout)
	w.encoder.Thorough = true
	w.starts = slices.Grow(w.starts[:0], c.bounds.Dy()*channels)[:c.bounds.Dy()*channels]
	for line := range layout.Lines() {
		w.starts[(line.Y-c.bounds.Min.Y)*channels+line.Channel] = line.At
		if line.Channel == m.added {
			block.Half.Store(raw[line.At:], m.newLine(w, c, line.Y))
		}
	}
	err := w.decode(m.f, m.from, index, m.kept, func(channel, y int, values []byte) {
		copy(raw[w.starts[(y-c.bounds.Min.Y)*channels+m.moved[channel]]:], values)
	})
	if err != nil {
		return err
	}
	// A chunk of a lossy method holds the lines of a whole number of ZIP chunks.
	pieces := m.from.grid.step.Y / m.to.grid.step.Y
	for i := index * pieces; i < min((index+1)*pieces, m.to.chunks); i++ {
		size := m.to.layout(m.to.grid.cell(i).bounds).Size()
		m.out.chunks[m.to.index][i], raw = w.compress(m.out, m.to, i, raw[:size]), raw[size:]
	}
	return nil
}

// newLine is line y of the new channel within c. In a reduced level, a pixel is the mean of those
// that it covers.
func (m *merger) newLine(w *mergeWorker, c cell, y int) []float32 {
	full, reduced := m.from.data.Size(), c.level.bounds.Size()
	first := image.Pt(c.bounds.Min.X, y).Sub(m.from.data.Min)
	if full == reduced {
		return m.plane[first.Y*full.X+first.X:][:c.bounds.Dx()]
	}
	top, bottom := first.Y*full.Y/reduced.Y, (first.Y+1)*full.Y/reduced.Y
	w.line = w.line[:0]
	for x := first.X; x < first.X+c.bounds.Dx(); x++ {
		left, right := x*full.X/reduced.X, (x+1)*full.X/reduced.X
		sum := 0.0
		for row := top; row < bottom; row++ {
			for _, v := range m.plane[row*full.X:][left:right] {
				sum += float64(v)
			}
		}
		w.line = append(w.line, float32(sum/float64((bottom-top)*(right-left))))
	}
	return w.line
}
