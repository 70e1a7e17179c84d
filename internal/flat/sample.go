package flat

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/x448/float16"

	"github.com/ssao/ssao/internal/raster"
)

// Sample is how one value is stored. Its kind is never raster.RGBE.
type Sample struct {
	Kind      raster.Kind
	BigEndian bool
}

// Size is the sample's length in bytes.
func (s Sample) Size() int {
	return [...]int{raster.Uint8: 1, raster.Uint16: 2, raster.Half: 2, raster.Uint32: 4, raster.Float: 4, raster.Double: 8}[s.Kind]
}

// Unpack fills dst from the samples that start every step bytes of src. Integers keep their value.
func (s Sample) Unpack(dst []float32, src []byte, step int) {
	switch s.Kind {
	case raster.Uint8:
		for i := range dst {
			dst[i] = float32(src[i*step])
		}
	case raster.Uint16:
		for i := range dst {
			dst[i] = float32(s.get16(src[i*step:]))
		}
	case raster.Half:
		for i := range dst {
			dst[i] = float16.Frombits(s.get16(src[i*step:])).Float32()
		}
	case raster.Uint32:
		for i := range dst {
			dst[i] = float32(s.get32(src[i*step:]))
		}
	case raster.Float:
		for i := range dst {
			dst[i] = math.Float32frombits(s.get32(src[i*step:]))
		}
	default:
		for i := range dst {
			dst[i] = float32(math.Float64frombits(s.get64(src[i*step:])))
		}
	}
}

// UnpackPixels spreads n interleaved pixels over the planes that are not nil, from index at.
func (s Sample) UnpackPixels(planes [][]float32, at, n int, src []byte) {
	for c, plane := range planes {
		if plane != nil {
			s.Unpack(plane[at:at+n], src[c*s.Size():], len(planes)*s.Size())
		}
	}
}

// PackPixels interleaves n pixels of planes, from index at, into dst. The kind is Uint8, Uint16, Half or Float.
// Integers span 0..1: values outside are clamped, and NaN becomes 0.
func (s Sample) PackPixels(dst []byte, planes [][]float32, at, n int) {
	for c, plane := range planes {
		s.pack(dst[c*s.Size():], plane[at:at+n], len(planes)*s.Size())
	}
}

func (s Sample) pack(dst []byte, src []float32, step int) {
	switch s.Kind {
	case raster.Uint8:
		for i, v := range src {
			dst[i*step] = uint8(quantize(v, math.MaxUint8))
		}
	case raster.Uint16:
		for i, v := range src {
			s.put16(dst[i*step:], uint16(quantize(v, math.MaxUint16)))
		}
	case raster.Half:
		for i, v := range src {
			s.put16(dst[i*step:], float16.Fromfloat32(v).Bits())
		}
	default:
		for i, v := range src {
			s.put32(dst[i*step:], math.Float32bits(v))
		}
	}
}

func quantize(v, top float32) int32 {
	if v >= 1 {
		return int32(top)
	}
	if v > 0 {
		return int32(float32(v*top) + 0.5) // the inner conversion keeps every CPU from fusing the two steps
	}
	return 0
}

func (s Sample) get16(b []byte) uint16 {
	v := binary.LittleEndian.Uint16(b)
	if s.BigEndian {
		return bits.ReverseBytes16(v)
	}
	return v
}

func (s Sample) get32(b []byte) uint32 {
	v := binary.LittleEndian.Uint32(b)
	if s.BigEndian {
		return bits.ReverseBytes32(v)
	}
	return v
}

func (s Sample) get64(b []byte) uint64 {
	v := binary.LittleEndian.Uint64(b)
	if s.BigEndian {
		return bits.ReverseBytes64(v)
	}
	return v
}

func (s Sample) put16(b []byte, v uint16) {
	if s.BigEndian {
		v = bits.ReverseBytes16(v)
	}
	binary.LittleEndian.PutUint16(b, v)
}

func (s Sample) put32(b []byte, v uint32) {
	if s.BigEndian {
		v = bits.ReverseBytes32(v)
	}
	binary.LittleEndian.PutUint32(b, v)
}
