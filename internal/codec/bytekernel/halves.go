package bytekernel

import (
	"encoding/binary"
	"sync"

	"github.com/x448/float16"
)

// The kernels of the file codecs give the same bits as their twins, so they run wherever they can.

// halves is a conversion between floats and little-endian half floats, a whole number of vectors long.
type halves struct {
	floats []float32
	stored []byte
}

func wholeVectors(n, size int) int {
	if !assembly() {
		return 0
	}
	return n - n%size
}

// FloatsFromHalves fills dst from little-endian half floats.
func FloatsFromHalves(dst []float32, src []byte) {
	src = src[:2*len(dst)]
	if !assembly() {
		floatsFromHalvesGo(dst, src)
		return
	}
	n := wholeVectors(len(dst), lanes)
	floatsFromHalvesAVX2(&halves{dst[:n], src})
	for i := n; i < len(dst); i++ { // too few to be worth making the twin's table
		dst[i] = float16.Frombits(binary.LittleEndian.Uint16(src[2*i:])).Float32()
	}
}

var floatOfHalf = sync.OnceValue(func() *[1 << 16]float32 {
	table := new([1 << 16]float32)
	for bits := range table {
		table[bits] = float16.Frombits(uint16(bits)).Float32()
	}
	return table
})

func floatsFromHalvesGo(dst []float32, src []byte) {
	table := floatOfHalf()
	for ; len(dst) >= 4 && len(src) >= 8; dst, src = dst[4:], src[8:] {
		four := binary.LittleEndian.Uint64(src)
		dst[0], dst[1], dst[2], dst[3] = table[uint16(four)], table[uint16(four>>16)], table[uint16(four>>32)], table[four>>48]
	}
	for i := range dst {
		dst[i] = table[binary.LittleEndian.Uint16(src[2*i:])]
	}
}

// HalvesFromFloats rounds src to the nearest half floats, little-endian, at the start of dst.
func HalvesFromFloats(dst []byte, src []float32) {
	dst = dst[:2*len(src)]
	n := wholeVectors(len(src), lanes)
	if n > 0 {
		halvesFromFloatsAVX2(&halves{src[:n], dst})
	}
	halvesFromFloatsGo(dst[2*n:], src[n:])
}

func halvesFromFloatsGo(dst []byte, src []float32) {
	for i, v := range src {
		binary.LittleEndian.PutUint16(dst[2*i:], float16.Fromfloat32(v).Bits())
	}
}
