//go:build !unix

package guard

import "testing"

// Slice returns n zeros: this system has no guard pages.
func Slice[T uint8 | uint16 | uint32 | int32 | float32](_ testing.TB, n int) []T {
	return make([]T, n)
}
