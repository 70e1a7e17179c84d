package flat

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/x448/float16"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
)

// Sample is how one value is stored. Its kind is never raster.RGBE.
type Sample struct {
	Kind      raster.Kind
	BigEndian bool
	Long      bool // a 64-bit integer, whose Kind is Uint32
}

// SampleOf returns the sample of so many bits, floating-point or integer, and whether there is one.
func SampleOf(bitDepth uint64, float, bigEndian bool) (Sample, bool) {
	kinds := map[uint64]raster.Kind{8: raster.Uint8, 16: raster.Uint16, 32: raster.Uint32, 64: raster.Uint32}
	if float {
		kinds = map[uint64]raster.Kind{16: raster.Half, 32: raster.Float, 64: raster.Double}
	}
	kind, ok := kinds[bitDepth]
	return Sample{Kind: kind, BigEndian: bigEndian, Long: bitDepth == 64 && !float}, ok
}

// Size is the sample's length in bytes.
func (s Sample) Size() int {
	if s.Long {
		return 8
	}
	return [...]int{raster.Uint8: 1, raster.Uint16: 2, raster.Half: 2, raster.Uint32: 4, raster.Float: 4, raster.Double: 8}[s.Kind]
}

// Unpack fills dst from the samples that start every step bytes of src. Integers keep their value.
func (s Sample) Unpack(dst []float32, src []byte, step int) {
	if s.isNative(step) {
		copy(memory.Bytes(dst), src)
		return
	}
	if s.Long {
		for i := range dst {
			dst[i] = float32(s.get64(src[i*step:]))
		}
		return
	}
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
	if s.Kind == raster.Float && !s.BigEndian && len(planes) == 3 && planes[0] != nil && planes[1] != nil && planes[2] != nil {
		unpackVectors(planes[0][at:at+n], planes[1][at:], planes[2][at:], src)
		return
	}
	for c, plane := range planes {
		if plane != nil {
			s.Unpack(plane[at:at+n], src[c*s.Size():], len(planes)*s.Size())
		}
	}
}

// unpackVectors is one pass for the commonest form of normals.
func unpackVectors(x, y, z []float32, src []byte) {
	y, z = y[:len(x)], z[:len(x)]
	for i := range x {
		pixel := (*[12]byte)(src[12*i : 12*i+12])
		x[i] = math.Float32frombits(binary.LittleEndian.Uint32(pixel[:]))
		y[i] = math.Float32frombits(binary.LittleEndian.Uint32(pixel[4:]))
		z[i] = math.Float32frombits(binary.LittleEndian.Uint32(pixel[8:]))
	}
}

// isNative reports whether samples every step bytes are a []float32 as it lies in memory: every supported
// CPU is little-endian.
func (s Sample) isNative(step int) bool {
	return s.Kind == raster.Float && step == 4 && !s.BigEndian
}

// PackPixels interleaves n pixels of planes, from index at, into dst. The kind is Uint8, Uint16, Half or Float.
// Integers span 0..1: values outside are clamped, and NaN becomes 0.
func (s Sample) PackPixels(dst []byte, planes [][]float32, at, n int) {
	for c, plane := range planes {
		s.pack(dst[c*s.Size():], plane[at:at+n], len(planes)*s.Size())
	}
}

func (s Sample) pack(dst []byte, src []float32, step int) {
	if s.isNative(step) {
		copy(dst, memory.Bytes(src))
		return
	}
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

// Accumulate adds to each sample of row, taken as an integer, the one that starts step bytes before it.
func (s Sample) Accumulate(row []byte, step int) {
	switch s.Size() {
	case 1:
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
	case 2:
		for i := step; i < len(row); i += 2 {
			s.put16(row[i:], s.get16(row[i:])+s.get16(row[i-step:]))
		}
	case 4:
		for i := step; i < len(row); i += 4 {
			s.put32(row[i:], s.get32(row[i:])+s.get32(row[i-step:]))
		}
	default:
		for i := step; i < len(row); i += 8 {
			s.put64(row[i:], s.get64(row[i:])+s.get64(row[i-step:]))
		}
	}
}

// Difference is the inverse of Accumulate, for Uint8 and Uint16.
func (s Sample) Difference(row []byte, step int) {
	if s.Kind == raster.Uint8 {
		for i := len(row) - 1; i >= step; i-- {
			row[i] -= row[i-step]
		}
		return
	}
	for i := len(row) - 2; i >= step; i -= 2 {
		s.put16(row[i:], s.get16(row[i:])-s.get16(row[i-step:]))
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

func (s Sample) put64(b []byte, v uint64) {
	if s.BigEndian {
		v = bits.ReverseBytes64(v)
	}
	binary.LittleEndian.PutUint64(b, v)
}
