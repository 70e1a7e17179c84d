package block

import (
	"errors"

	"github.com/ssao/ssao/internal/codec/exr/deflate"
	"github.com/ssao/ssao/internal/codec/exr/huffman"
)

var (
	errShort = errors.New("the data ends early")
	errLong  = errors.New("there is more data than pixels")
)

// Emit receives one channel's stored values on line y. They last until it returns.
type Emit func(channel, y int, values []byte)

// Decoder holds scratch space for one goroutine. Its zero value is ready.
type Decoder struct {
	inflater deflate.Inflater
	huffman  huffman.Decoder
	plan     dwaPlan

	bytes, line         []byte
	words, table, terms []uint16
	floats              []float32
}

// job is one call of Decode.
type job struct {
	Layout
	wanted []bool
	emit   Emit
}

// Decode passes every line of the wanted channels to emit, in any order. It skips what work it can
// for the others. The method must be known.
func (d *Decoder) Decode(m Method, src []byte, l Layout, wanted []bool, emit Emit) error {
	j, size := job{l, wanted, emit}, l.Size()
	if len(src) == size { // what compression would not shrink is stored as it is
		for line := range l.Lines() {
			if wanted[line.Channel] {
				emit(line.Channel, line.Y, src[line.At:][:line.Size])
			}
		}
		return nil
	}
	if size/m.BestRatio() > len(src) {
		return errShort
	}
	switch m {
	case None:
		return errLong
	case RLE, ZIPS, ZIP:
		return d.decodeZIP(m, src, j)
	case PIZ:
		return d.decodePIZ(src, j)
	case PXR24:
		return d.decodePXR24(src, j)
	case B44, B44A:
		return d.decodeB44(src, j)
	default:
		return d.decodeDWA(src, j)
	}
}

// emitPlane passes on a channel whose lines lie together at the start of b, if it is wanted.
func (j job) emitPlane(p plane, b []byte) {
	for row := 0; j.wanted[p.index] && row < p.height; row++ {
		j.emit(p.index, p.y(row), b[row*p.lineSize():][:p.lineSize()])
	}
}
