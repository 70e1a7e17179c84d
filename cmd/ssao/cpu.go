package main

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/ssao"
)

// useCPU makes a validated --cpu govern loading and the codecs too, which take no path of their own.
func useCPU(c ssao.CPU) {
	if path, named := cpu.Named(string(c)); named {
		cpu.Default = path
	}
}
