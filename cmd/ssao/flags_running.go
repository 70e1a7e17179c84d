package main

import (
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/ssao"
)

// running is the flags that say which frames a run reads, and how it goes.
type running struct {
	frames                    []int
	context                   int
	skipExisting, json, quiet bool
}

func (s *settings) addRunning(g flagGroup) {
	g.option("frames", "LIST", frameList{value[[]int]{&s.frames, sequence.ParseFrames}},
		"frames of a #### or %04d sequence, as in 1001-1100, 1-99x2 or 1,5,9; by default all on disk")
	g.toggle("skip-existing", &s.skipExisting, "skip frames whose outputs all exist and are whole")
	g.option("threads", "N", whole(&s.options.Threads, 0), "how many cores to use; by default all")
	choice(g, "cpu", &s.options.CPU, "the vector kernels", ssao.Auto, ssao.AVX512, ssao.AVX2, ssao.NEON, ssao.Portable)
	g.toggle("json", &s.json, "print one JSON line for each frame on standard output")
	g.toggle("quiet", &s.quiet, "print only warnings and errors")
}

func (s *settings) addContext(g flagGroup) {
	g.option("context", "N", whole(&s.context, 0),
		"steady a sequence's masks, and add hidden geometry, from up to N frames on each side")
}

type frameList struct{ value[[]int] }

func (f frameList) String() string { return sequence.FormatFrames(*f.to) }
