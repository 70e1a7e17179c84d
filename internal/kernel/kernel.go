// Package kernel holds the inner loops. Each kernel is a struct of arguments with two bodies: AVX2
// assembly, generated from _generate, and a Go twin that is its oracle and the path on other CPUs.
// Assembly cannot be preempted, so a call covers a row or less.
package kernel

//go:generate go run -C _generate .

// Lanes is the number of float32 in a vector.
const Lanes = 8
