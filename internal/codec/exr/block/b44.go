package block

import (
	"math"
	"sync"
)

// B44 stores channels one after another: halves in squares of 4×4, other types as they are. A square
// is its first value, a 6-bit shift, and fifteen 6-bit differences. B44A also has squares of one
// value, marked by a shift that no other can have.
const (
	b44Side       = 4
	b44SquareSize = 14
	b44FlatSize   = 3
	b44FlatShift  = 13
)

func (d *Decoder) decodeB44(src []byte, j job) (err error) {
	for p := range j.planes() {
		switch {
		case p.Type == Half:
			if src, err = d.decodeB44Halves(src, p, j); err != nil {
				return err
			}
		case len(src) < p.size():
			return errShort
		default:
			j.emitPlane(p, src)
			src = src[p.size():]
		}
	}
	if len(src) > 0 {
		return errLong
	}
	return nil
}

func (d *Decoder) decodeB44Halves(src []byte, p plane, j job) (rest []byte, err error) {
	stride, wanted := ceilDiv(p.width, b44Side)*b44Side, j.wanted[p.index]
	band := resize(&d.words, b44Side*stride)
	for top := 0; top < p.height; top += b44Side {
		for x := 0; x < stride; x += b44Side {
			size := b44SquareSize
			if len(src) >= b44FlatSize && src[2]>>2 >= b44FlatShift {
				size = b44FlatSize
			}
			if len(src) < size {
				return nil, errShort
			}
			if wanted {
				unpackSquare(band[x:], stride, src[:size])
			}
			src = src[size:]
		}
		for row := top; wanted && row < min(top+b44Side, p.height); row++ {
			line := band[(row-top)*stride:][:p.width]
			if p.Linear {
				lookUp(line, b44Logarithms())
			}
			j.emit(p.index, p.y(row), bytesOf(line))
		}
	}
	return src, nil
}

// unpackSquare follows the differences down the first column, and then along each row.
func unpackSquare(dst []uint16, stride int, b []byte) {
	left := uint16(b[0])<<8 | uint16(b[1])
	if len(b) == b44FlatSize {
		v := fromOrdered(left)
		for y := range b44Side {
			*(*[b44Side]uint16)(dst[y*stride:]) = [b44Side]uint16{v, v, v, v}
		}
		return
	}
	column := func(x int) uint32 { return uint32(b[2+3*x])<<16 | uint32(b[3+3*x])<<8 | uint32(b[4+3*x]) }
	c0, c1, c2, c3, shift := column(0), column(1), column(2), column(3), b[2]>>2&15
	for y := range b44Side {
		step := func(column uint32) uint16 { return (uint16(column>>(18-6*y)&63) - 32) << shift }
		if y > 0 {
			left += step(c0)
		}
		second := left + step(c1)
		third := second + step(c2)
		*(*[b44Side]uint16)(dst[y*stride:]) = [b44Side]uint16{
			fromOrdered(left), fromOrdered(second), fromOrdered(third), fromOrdered(third + step(c3)),
		}
	}
}

// fromOrdered undoes the change that makes the bits of halves sort as their values do.
func fromOrdered(v uint16) uint16 { return v ^ (^uint16(int16(v)>>15) | 1<<15) }

// b44Logarithms undoes the curve that a channel marked linear goes through.
var b44Logarithms = sync.OnceValue(func() *[wordValues]uint16 {
	return halfTable(func(v float32) float32 {
		if v < 0 {
			return 0
		}
		return 8 * float32(math.Log(float64(v)))
	})
})
