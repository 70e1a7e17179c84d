// Package bytekernel holds the codecs' inner loops, each as AVX2 assembly and as a Go twin.
package bytekernel

//go:generate go run -C _generate .

import "github.com/ssao/ssao/internal/cpu"

// lanes is the number of 32-bit values in a vector.
const lanes = 8

func assembly() bool { return cpu.Default.Has(cpu.AVX2) }
