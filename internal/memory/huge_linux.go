package memory

import "golang.org/x/sys/unix"

// adviseHuge relies on large Go allocations starting on a page. The advice is only a hint, so a
// refusal changes nothing.
func adviseHuge(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }
