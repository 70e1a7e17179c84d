package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHuge covers every huge page that b touches: advice that ends within one leaves it to 512 small faults.
// Go's arenas are aligned to far more, so the range stays in the heap. A refusal changes nothing.
func adviseHuge(b []byte) {
	first := uintptr(unsafe.Pointer(&b[0]))
	start, end := first&^(hugePage-1), (first+uintptr(len(b))+hugePage-1)&^(hugePage-1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_HUGEPAGE)
}
