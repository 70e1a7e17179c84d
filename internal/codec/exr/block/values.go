package block

import (
	"encoding/binary"

	"github.com/x448/float16"

	"github.com/ssao/ssao/internal/codec/bytekernel"
	"github.com/ssao/ssao/internal/memory"
)

var le = binary.LittleEndian

// Type is how a channel's values are stored.
type Type uint8

// The types, numbered as in a channel list.
const (
	Uint Type = iota
	Half
	Float
)

// Size is the bytes in one value.
func (t Type) Size() int {
	if t == Half {
		return 2
	}
	return 4
}

// Floats converts the stored values in src into the start of dst.
func (t Type) Floats(dst []float32, src []byte) {
	dst = dst[:len(src)/t.Size()]
	switch t {
	case Half:
		bytekernel.FloatsFromHalves(dst, src)
	case Float:
		copy(bytesOf(dst), src)
	case Uint:
		for i := range dst {
			dst[i] = float32(le.Uint32(src[4*i:]))
		}
	}
}

// Store converts src into the start of dst, as Half or Float.
func (t Type) Store(dst []byte, src []float32) {
	if t == Half {
		bytekernel.HalvesFromFloats(dst, src)
	} else {
		copy(dst, bytesOf(src))
	}
}

// halfTable tabulates a function of halves. Infinity and NaN give 0.
func halfTable(f func(float32) float32) *[wordValues]uint16 {
	table := new([wordValues]uint16)
	for bits := range table {
		if h := float16.Frombits(uint16(bits)); h.IsFinite() {
			table[bits] = float16.Fromfloat32(f(h.Float32())).Bits()
		}
	}
	return table
}

// bytesOf views values as a file stores them. Every supported CPU is little-endian.
func bytesOf[T uint16 | float32](s []T) []byte { return memory.Bytes(s) }

// resize returns *s with n elements of any value, and keeps the memory for the next call.
func resize[T any](s *[]T, n int) []T {
	if cap(*s) < n {
		*s = make([]T, n)
	}
	return (*s)[:n]
}
