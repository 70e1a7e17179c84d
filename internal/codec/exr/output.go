package exr

import (
	"bufio"
	"io"
	"slices"

	"github.com/ssao/ssao/internal/codec/exr/block"
)

// Values of the lineOrder attribute. The third, random, allows any order.
const (
	increasingY = iota
	decreasingY
)

// output is a file being put together. Its chunks wait in memory, compressed, because the tables that
// come before them need their sizes and a pipe cannot seek.
type output struct {
	flags  uint32
	parts  []*part
	chunks [][][]byte // by part and index, labels included
}

func newOutput(flags uint32, parts []*part) *output {
	out := &output{flags: flags, parts: parts}
	for _, p := range parts {
		out.chunks = append(out.chunks, make([][]byte, p.chunks))
		if p.hasLongNames() {
			out.flags |= flagLongNames
		}
	}
	return out
}

func (p *part) hasLongNames() bool {
	return slices.ContainsFunc(p.channels, func(c block.Channel) bool { return len(c.Name) > shortName }) ||
		slices.ContainsFunc(p.header, func(a attribute) bool { return max(len(a.name), len(a.kind)) > shortName })
}

func (out *output) multiPart() bool { return out.flags&flagMultiPart != 0 }

func (out *output) writeTo(w io.Writer) error {
	head := le.AppendUint32([]byte(magic), formatVersion|out.flags)
	tablesSize := 0
	for _, p := range out.parts {
		head = p.header.appendTo(head)
		tablesSize += p.chunks * offsetBytes
	}
	if out.multiPart() {
		head = append(head, 0)
	}
	var body [][]byte
	at := len(head) + tablesSize
	for i, p := range out.parts {
		table := make([]byte, p.chunks*offsetBytes)
		for _, index := range p.fileOrder() {
			le.PutUint64(table[index*offsetBytes:], uint64(at))
			body = append(body, out.chunks[i][index])
			at += len(out.chunks[i][index])
		}
		head = append(head, table...)
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	for _, piece := range slices.Insert(body, 0, head) {
		if _, err := buffered.Write(piece); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// fileOrder lists the chunks in the order that the header's lineOrder promises.
func (p *part) fileOrder() []int {
	lineOrder, err := p.required("lineOrder", "lineOrder")
	bottomUp := err == nil && lineOrder[0] == decreasingY
	order := make([]int, 0, p.chunks)
	for _, l := range p.grid.levels {
		for row := range l.chunks.Y {
			if bottomUp {
				row = l.chunks.Y - 1 - row
			}
			for column := range l.chunks.X {
				order = append(order, l.first+row*l.chunks.X+column)
			}
		}
	}
	return order
}

// chunkWriter is one goroutine's scratch space.
type chunkWriter struct {
	encoder block.Encoder
	raw     []byte
}

// space returns room for uncompressed pixels, which lasts until the next call.
func (w *chunkWriter) space(l block.Layout) []byte {
	w.raw = slices.Grow(w.raw[:0], l.Size())[:l.Size()]
	return w.raw
}

// compress returns a whole flat chunk.
func (w *chunkWriter) compress(out *output, p *part, index int, raw []byte) []byte {
	stored := w.encoder.Encode(p.method, raw, p.layout(p.grid.cell(index).bounds))
	b := p.appendLabel(make([]byte, 0, maxLeaderBytes+len(stored)), index, out.multiPart())
	return append(le.AppendUint32(b, uint32(len(stored))), stored...)
}
