// Package kernel holds the inner loops. Each kernel is a struct of arguments with two bodies: a description
// in _generate, from which the assembly for every CPU comes, and a Go twin that is its oracle and does
// what the assembly leaves. Assembly cannot be preempted, so a call covers a row or less.
package kernel

//go:generate go run -C _generate .

// MaxLanes is the number of float32 in the widest vector. Rows padded to a multiple of it leave nothing to a twin.
const MaxLanes = 16
