package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneCollector fits the garbage collector to a heap of a few large planes without pointers.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(25)
	}
}

// limitCores holds the whole process, with its collector and its overlapped stages, to that many cores.
func limitCores(threads int) {
	if threads > 0 && threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(threads)
	}
}
