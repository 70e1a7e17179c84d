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
	if size := n * int(unsafe.Sizeof(*new(T))); size >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
