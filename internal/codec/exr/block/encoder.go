package block

import (
	"bytes"

	"github.com/klauspost/compress/zlib"

	"github.com/ssao/ssao/internal/codec/exr/deflate"
	"github.com/ssao/ssao/internal/codec/exr/huffman"
)

// Encoder holds scratch space for one goroutine. Its zero value is ready.
type Encoder struct {
	// Thorough makes ZIP look for repeats, which takes several times as long. It pays on a whole render,
	// whose channels and lines are often alike, and not on a mask.
	Thorough bool

	thorough *zlib.Writer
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
		e.out = e.appendDeflated(e.out[:0], e.differences(raw))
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

func (e *Encoder) appendDeflated(dst, src []byte) []byte {
	if !e.Thorough {
		return e.deflater.Append(dst, src)
	}
	if e.thorough == nil {
		e.thorough = zlib.NewWriter(nil)
	}
	out := bytes.NewBuffer(dst)
	e.thorough.Reset(out)
	_, _ = e.thorough.Write(src) // a Buffer takes any write
	_ = e.thorough.Close()
	return out.Bytes()
}
