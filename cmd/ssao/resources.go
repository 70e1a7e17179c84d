package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneCollector fits the garbage collector to a heap of a few large planes without pointers, nearly all of
// them live. A 1080p frame finishes before the first cycle. After that, cycles are so cheap that they are
// made frequent, to keep the peak near what is in use.
func tuneCollector() {
	const (
		firstPercent = 2400 // the first cycle comes by this share of 4 MB
		laterPercent = 25
	)
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, laterPercent)
}

// limitCores holds the whole process, with its collector and its overlapped stages, to that many cores.
func limitCores(threads int) {
	if threads > 0 && threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(threads)
	}
}
