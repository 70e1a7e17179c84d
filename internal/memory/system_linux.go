package memory

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

func systemLimit() int64 {
	least := cgroupLimit(os.DirFS("/"))
	if machine := new(unix.Sysinfo_t); unix.Sysinfo(machine) == nil {
		least = min(least, int64(machine.Totalram)*int64(machine.Unit))
	}
	// These limits count address space, of which Go has already reserved much.
	var mapped, data, other int64
	if pages, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(pages), &mapped, &other, &other, &other, &other, &data) // what it misses stays 0
	}
	for resource, used := range map[int]int64{unix.RLIMIT_AS: mapped, unix.RLIMIT_DATA: data} {
		if limit := new(unix.Rlimit); unix.Getrlimit(resource, limit) == nil && limit.Cur < unlimited {
			least = min(least, int64(limit.Cur)-used*int64(os.Getpagesize()))
		}
	}
	return least
}
