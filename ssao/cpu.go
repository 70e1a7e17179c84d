package ssao

import (
	"cmp"
	"fmt"

	"github.com/ssao/ssao/internal/cpu"
)

// CPU names a set of kernels.
type CPU string

// The CPU paths. Portable is plain Go and runs anywhere. Auto is the widest that the machine has.
const (
	Auto     CPU = "auto"
	AVX512   CPU = "avx512"
	AVX2     CPU = "avx2"
	NEON     CPU = "neon"
	Portable CPU = "portable"
)

func (c CPU) validate() error {
	_, available := cpu.Named(string(c))
	return cmp.Or(oneOf("cpu", c, Auto, AVX512, AVX2, NEON, Portable),
		needs("cpu", c != Auto, available, fmt.Sprintf("to be auto or portable: %s is not available on this machine", c)))
}

func (c CPU) path() cpu.Path {
	if path, named := cpu.Named(string(c)); named {
		return path
	}
	return cpu.Default
}
