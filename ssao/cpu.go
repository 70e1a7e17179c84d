package ssao

import (
	"cmp"

	"github.com/ssao/ssao/internal/cpu"
)

// CPU names a set of kernels.
type CPU string

// The CPU paths. Portable is plain Go and runs anywhere. There are no AVX512 kernels, so it is refused.
const (
	Auto     CPU = "auto"
	AVX512   CPU = "avx512"
	AVX2     CPU = "avx2"
	Portable CPU = "portable"
)

func (c CPU) validate() error {
	return cmp.Or(oneOf("cpu", c, Auto, AVX512, AVX2, Portable),
		needs("cpu", c == AVX512, false, "to be auto, avx2 or portable: avx512 is not available in this version"),
		needs("cpu", c == AVX2, cpu.Fastest() == cpu.AVX2, "to be auto or portable: avx2 is not available on this machine"))
}

func (c CPU) path() cpu.Path {
	switch c {
	case Portable:
		return cpu.Portable
	case AVX2:
		return cpu.AVX2
	}
	return cpu.Default
}
