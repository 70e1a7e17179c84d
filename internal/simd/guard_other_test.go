//go:build !unix

package simd

import "testing"

func guarded[T uint8 | uint16 | uint32 | int32 | float32](_ testing.TB, n int) []T {
	return make([]T, n)
}
