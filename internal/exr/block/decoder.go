package block

import (
	"errors"
	"fmt"

	"github.com/ssao/ssao/internal/exr/deflate"
	"github.com/ssao/ssao/internal/raster"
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
	bytes    []byte
	line     []byte
}

// job is one call of Decode.
type job struct {
	Layout
	wanted []bool
	emit   Emit
}

// Decode passes every line of the wanted channels to emit, in any order. It skips what work it can
// for the others.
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
	default:
		return fmt.Errorf("%w: %v compression", raster.ErrUnsupported, m)
	}
}
