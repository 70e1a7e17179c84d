package block

import (
	"github.com/ssao/ssao/internal/exr/deflate"
	"github.com/ssao/ssao/internal/exr/huffman"
)

// Encoder holds scratch space for one goroutine. Its zero value is ready.
type Encoder struct {
	deflater deflate.Deflater
	huffman  huffman.Encoder

	bytes, out   []byte
	words, table []uint16
	starts       []int
}

// Encode compresses raw with a writable method. The result may be raw itself, and otherwise lasts
// until the next call.
func (e *Encoder) Encode(m Method, raw []byte, l Layout) []byte {
	switch m {
	case RLE:
		e.out = appendRuns(e.out[:0], e.differences(raw))
	case ZIPS, ZIP:
		e.out = e.deflater.Append(e.out[:0], e.differences(raw))
	case PIZ:
		e.out = e.appendPIZ(e.out[:0], raw, l)
	case PXR24:
		e.out = e.appendPXR24(e.out[:0], raw, l)
	default:
		return raw
	}
	if len(e.out) >= len(raw) {
		return raw
	}
	return e.out
}
