package ssao

import (
	"cmp"
	"fmt"

	"github.com/ssao/ssao/internal/cpu"
)

// CPU names a set of kernels.
type CPU string

// The CPU paths. Portable is plain Go and runs anywhere. Auto is AVX2 or NEON where the machine has it.
// AVX512 has run only in an emulator, so it must be asked for, and it is refused unless it first agrees
// with Portable on a small frame.
const (
	Auto     CPU = "auto"
	AVX512   CPU = "avx512"
	AVX2     CPU = "avx2"
	NEON     CPU = "neon"
	Portable CPU = "portable"
)

func (c CPU) validate() error {
	if c == onTrial {
		return nil
	}
	_, available := cpu.Named(string(c))
	if err := cmp.Or(oneOf("cpu", c, Auto, AVX512, AVX2, NEON, Portable),
		needs("cpu", c != Auto, available, fmt.Sprintf("to be auto or portable: %s is not available on this machine", c))); err != nil {
		return err
	}
	return needs("cpu", c == AVX512, c != AVX512 || passedTrial(), "to be auto: on this machine avx512 does not agree with plain Go")
}

func (c CPU) path() cpu.Path {
	if c == onTrial {
		return cpu.AVX512
	}
	if path, named := cpu.Named(string(c)); named {
		return path
	}
	return cpu.Default
}
