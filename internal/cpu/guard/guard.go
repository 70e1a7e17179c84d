// Package guard gives the kernels' tests slices that touch unreadable pages.
package guard

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
)

// Before puts the unreadable page before a slice, and not after it.
var Before bool

// EachLength runs a comparison of a kernel with its twin for every tail length, with the guard page
// on either side of the slices.
func EachLength(t *testing.T, compare func(t *testing.T, n int, random *rand.Rand)) {
	if !cpu.Default.Vector() {
		t.Skip("this CPU runs only the Go twins")
	}
	const longest = 33 // four vectors and a tail
	defer func() { Before = false }()
	for _, Before = range []bool{false, true} {
		for n := 1; n <= longest; n++ {
			t.Run(fmt.Sprint(n), func(t *testing.T) { compare(t, n, rand.New(rand.NewPCG(uint64(n), 7))) })
		}
	}
}
