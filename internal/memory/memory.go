// Package memory allocates image-sized slices, and fits the garbage collector to them.
package memory

import "unsafe"

// Number is an element type that holds no pointers.
type Number interface {
	~uint8 | ~uint16 | ~uint32 | ~int32 | ~float32
}

const hugePage = 2 << 20

// Make is make([]T, n), on huge pages where the system grants them on request: faulting a plane in
// 4 KiB at a time costs more than most passes over it.
func Make[T Number](n int) []T {
	s := make([]T, n)
	if b := Bytes(s); len(b) >= hugePage {
		adviseHuge(b)
	}
	return s
}

// Bytes is the memory of s.
func Bytes[T Number](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(*new(T))))
}
