// Package simd holds the inner loops. Each kernel is a struct of arguments with two bodies: AVX2
// assembly, generated from _generate, and a Go twin that is its oracle and the path on other CPUs.
// Assembly cannot be preempted, so a call covers a row or less.
package simd

import "golang.org/x/sys/cpu"

//go:generate go run -C _generate .

// Lanes is the number of float32 in a vector.
const Lanes = 8

// Available reports whether this CPU runs the vector kernels. Every CPU with AVX2 also has F16C.
var Available = assembled && cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI2
