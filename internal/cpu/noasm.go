//go:build noasm

package cpu

const assembled = false
