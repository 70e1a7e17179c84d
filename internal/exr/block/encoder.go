package block

import "github.com/ssao/ssao/internal/exr/deflate"

// Encoder holds scratch space for one goroutine. Its zero value is ready.
type Encoder struct {
	deflater deflate.Deflater
	bytes    []byte
	out      []byte
}

// Encode compresses raw with a writable method. The result may be raw itself, and otherwise lasts
// until the next call.
func (e *Encoder) Encode(m Method, raw []byte, _ Layout) []byte {
	switch m {
	case RLE:
		e.out = appendRuns(e.out[:0], e.differences(raw))
	case ZIPS, ZIP:
		e.out = e.deflater.Append(e.out[:0], e.differences(raw))
	default:
		return raw
	}
	if len(e.out) >= len(raw) {
		return raw
	}
	return e.out
}
