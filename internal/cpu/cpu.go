// Package cpu says which set of kernels runs.
package cpu

import "golang.org/x/sys/cpu"

// Path is a set of kernels.
type Path uint8

// The paths. Portable is the kernels' Go twins.
const (
	Portable Path = iota
	AVX2
)

// Default is the path of all work that is not given one. It may be changed only while none is running.
var Default = Fastest()

// Fastest is the best path that this machine runs.
func Fastest() Path {
	// Every CPU with AVX2 also has F16C.
	if assembled && cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI2 {
		return AVX2
	}
	return Portable
}

// Vector reports whether the path runs assembly.
func (p Path) Vector() bool { return p != Portable }
