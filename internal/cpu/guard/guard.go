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
// on either side of the slices, and with each vector path that the machine runs as cpu.Default.
func EachLength(t *testing.T, compare func(t *testing.T, n int, random *rand.Rand)) {
	const longest = 33 // two of the widest vectors and a tail
	defer func() { Before = false }()
	EachPath(t, func(t *testing.T) {
		for _, Before = range []bool{false, true} {
			for n := 1; n <= longest; n++ {
				t.Run(fmt.Sprint(n), func(t *testing.T) { compare(t, n, rand.New(rand.NewPCG(uint64(n), 7))) })
			}
		}
	})
}

// EachPath runs a test with each vector path that the machine runs as cpu.Default.
func EachPath(t *testing.T, test func(t *testing.T)) {
	if !cpu.Available[0].Vector() {
		t.Skip("this CPU runs only the Go twins")
	}
	defer func(was cpu.Path) { cpu.Default = was }(cpu.Default)
	for _, cpu.Default = range cpu.Available {
		if cpu.Default.Vector() {
			t.Run(cpu.Default.String(), test)
		}
	}
}
