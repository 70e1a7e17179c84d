package block

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/x448/float16"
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
		for i := range dst {
			dst[i] = float16.Frombits(le.Uint16(src[2*i:])).Float32()
		}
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
	for i, v := range src {
		if t == Half {
			le.PutUint16(dst[2*i:], float16.Fromfloat32(v).Bits())
		} else {
			le.PutUint32(dst[4*i:], math.Float32bits(v))
		}
	}
}

// bytesOf views values as a file stores them. Every supported CPU is little-endian.
func bytesOf[T uint16 | uint32 | float32](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(*new(T))))
}

// resize returns *s with n elements of any value, and keeps the memory for the next call.
func resize[T any](s *[]T, n int) []T {
	if cap(*s) < n {
		*s = make([]T, n)
	}
	return (*s)[:n]
}
