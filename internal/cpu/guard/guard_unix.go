//go:build unix

package guard

import (
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Slice returns n zeros that touch an unreadable page, so that a stray access crashes the test. The
// page follows them, unless Before is set.
func Slice[T uint8 | uint16 | uint32 | int32 | float32](t testing.TB, n int) []T {
	t.Helper()
	page, size := os.Getpagesize(), n*int(unsafe.Sizeof(*new(T)))
	usable := (size + page) / page * page
	region, err := unix.Mmap(-1, 0, usable+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := unix.Munmap(region); err != nil {
			t.Error(err)
		}
	})
	if err := unix.Mprotect(region[page:page+usable], unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	start := page + usable - size
	if Before {
		start = page
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&region[start])), n)
}
