package memory

import "golang.org/x/sys/unix"

// systemLimit is the machine's memory: macOS does not enforce a process's limits.
func systemLimit() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unlimited
	}
	return int64(bytes)
}
