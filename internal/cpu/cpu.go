// Package cpu says which set of kernels runs.
package cpu

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// AMD64 and ARM64 say which assembly the program was built with. As constants, they keep calls to the
// other's out of it.
const (
	AMD64 = assembled && runtime.GOARCH == "amd64"
	ARM64 = assembled && runtime.GOARCH == "arm64"
)

// Path is a set of kernels.
type Path uint8

// The paths. Portable is the kernels' Go twins.
const (
	Portable Path = iota
	AVX2
	AVX512
	NEON
)

func (p Path) String() string { return [...]string{"portable", "avx2", "avx512", "neon"}[p] }

// Has reports whether the path may run the kernels of another: AVX512 uses AVX2's where it has none.
func (p Path) Has(other Path) bool { return p == other || p == AVX512 && other == AVX2 }

// Vector reports whether the path runs assembly.
func (p Path) Vector() bool { return p != Portable }

// Available lists the paths that this machine runs, the one to prefer first.
var Available = detect()

// Default is the path of all work that is not given one. It may be changed only while none is running.
var Default = Available[0]

func detect() []Path {
	x86 := &cpu.X86
	switch {
	case ARM64:
		return []Path{NEON, Portable}
	case !AMD64 || !x86.HasAVX2 || !x86.HasFMA || !x86.HasBMI2 || !x86.HasF16C:
		return []Path{Portable}
	case x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512BW && x86.HasAVX512VL:
		return []Path{AVX512, AVX2, Portable}
	}
	return []Path{AVX2, Portable}
}

// Named finds an available path by its name.
func Named(name string) (Path, bool) {
	for _, p := range Available {
		if p.String() == name {
			return p, true
		}
	}
	return Portable, false
}
