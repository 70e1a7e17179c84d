package memory

import (
	"os"
	"runtime"
	"runtime/debug"
)

// TuneGC fits the garbage collector to a heap of a few large planes without pointers, nearly all of
// them live. A 1080p frame finishes before the first cycle. After that, cycles are so cheap that they are
// made frequent, to keep the peak near what is in use.
func TuneGC() {
	const (
		firstPercent = 2400 // the first cycle comes by this share of 4 MB
		laterPercent = 25
	)
	CollectWithin(0)
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, laterPercent)
}

// CollectWithin has garbage collected before the heap passes Limit(given), unless GOMEMLIMIT says otherwise.
func CollectWithin(given int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(Limit(given))
	}
}
