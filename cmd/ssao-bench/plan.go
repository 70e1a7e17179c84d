package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/files"
)

const usage = `Examples:
  ssao-bench                        a few minutes, on scenes that it renders itself
  ssao-bench --height 1080          the same, with the methods compared at 1080p
  ssao-bench render.exr --reference ao.exr --radius 0.5
                                    your own passes, against your own ray-traced occlusion

ssao-bench measures every method, quality and CPU path. It prints tables, writes JSON, and draws error
against time.

Usage:
  ssao-bench [RENDER] [flags]

Flags:
`

const (
	minHeight = 18
	maxHeight = 4320
)

// plan is what to measure.
type plan struct {
	source                      gbuffer.Source // the user's passes, if any
	reference, referenceChannel string
	radius                      float64

	height  int   // of the generated scenes
	heights []int // for scaling with size
	scenes  int
	threads int
	// patience is how long a measurement may take before it is no longer repeated.
	patience time.Duration
	// blender and compiler are the programs that the rivals need, or "".
	blender, compiler string

	jsonPath, chartPath string
}

func usagef(format string, args ...any) error {
	return gbuffer.UsageError(fmt.Sprintf(format, args...))
}

func parsePlan(args []string, help io.Writer) (*plan, error) {
	p := &plan{heights: []int{540, 1080, 2160, 4320}, scenes: len(ownScenes), patience: 400 * time.Millisecond}
	flags := pflag.NewFlagSet("ssao-bench", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.Usage = func() { _, _ = io.WriteString(help, usage+flags.FlagUsages()) }
	flags.StringVar(&p.source.Depth, "depth", "", "your depth pass, in place of RENDER")
	flags.StringVar(&p.source.Normal, "normal", "", "your normal pass")
	flags.StringVar(&p.source.Camera, "camera", "", "your camera file")
	flags.StringVar(&p.source.DepthChannel, "depth-channel", "", "as for ssao")
	flags.StringVar(&p.source.NormalChannel, "normal-channel", "", "as for ssao")
	flags.StringVar(&p.reference, "reference", "", "your ray-traced mask: 1 open, 0 occluded")
	flags.StringVar(&p.referenceChannel, "reference-channel", "", "its channel, if that is not plain")
	flags.Float64Var(&p.radius, "radius", 0, "the distance that the reference was traced to, in scene units")
	flags.IntVar(&p.height, "height", 540, "of the generated scenes, which are 16:9")
	flags.IntSliceVar(&p.heights, "sizes", p.heights, "the heights to measure scaling at")
	flags.IntVar(&p.threads, "threads", runtime.GOMAXPROCS(0), "the most threads to use")
	flags.StringVar(&p.blender, "blender", "blender", "the program to time Cycles with, or \"\" for none")
	flags.StringVar(&p.compiler, "cc", "cc", "the C compiler to build the Embree rival with, or \"\" for none")
	quick := flags.Bool("quick", false, "one tiny scene, once, without rivals: only shows that all works")
	flags.StringVar(&p.jsonPath, "json", "ssao-bench.json", "where to write the figures")
	flags.StringVar(&p.chartPath, "chart", "ssao-bench.png", "where to draw error against time")
	if err := flags.Parse(args); errors.Is(err, pflag.ErrHelp) {
		return nil, err
	} else if err != nil {
		return nil, usagef("%v; ssao-bench --help lists the flags", err)
	}
	if flags.NArg() > 1 || flags.NArg() == 1 && p.source.Depth != "" {
		return nil, usagef("name one render, or give --depth and --normal")
	}
	p.source.Depth = cmp.Or(p.source.Depth, flags.Arg(0))
	if err := p.checkFlagsGoTogether(flags); err != nil {
		return nil, err
	}
	if *quick {
		p.hurry(flags)
	}
	return p, p.checkRanges()
}

// hurry shrinks whatever the flags left at its default.
func (p *plan) hurry(flags *pflag.FlagSet) {
	p.scenes, p.patience = 1, 0
	if !flags.Changed("height") {
		p.height = 54
	}
	if !flags.Changed("sizes") {
		p.heights = []int{54, 108}
	}
	if !flags.Changed("blender") {
		p.blender = ""
	}
	if !flags.Changed("cc") {
		p.compiler = ""
	}
}

func (p *plan) checkFlagsGoTogether(flags *pflag.FlagSet) error {
	for _, name := range []string{"normal", "camera", "depth-channel", "normal-channel", "reference", "radius"} {
		if flags.Changed(name) && p.source.Depth == "" {
			return usagef("--%s needs your own passes; name a render, or give --depth", name)
		}
	}
	for _, name := range []string{"height", "blender", "cc"} {
		if flags.Changed(name) && p.source.Depth != "" {
			return usagef("--%s is for the generated scenes, and does not go with your own passes", name)
		}
	}
	switch {
	case p.referenceChannel != "" && p.reference == "":
		return usagef("--reference-channel needs --reference")
	case p.reference != "" && p.radius == 0:
		return usagef("--reference needs --radius, the distance that it was traced to")
	}
	return nil
}

func (p *plan) checkRanges() error {
	for _, height := range append([]int{p.height}, p.heights...) {
		if height < minHeight || height > maxHeight {
			return usagef("a height of %d is out of range; --height and --sizes take %d to %d", height, minHeight, maxHeight)
		}
	}
	switch {
	case !(p.radius >= 0 && p.radius <= math.MaxFloat32):
		return usagef("--radius is %g; it must be a distance above 0", p.radius)
	case p.threads < 1 || p.threads > runtime.NumCPU():
		return usagef("--threads is %d; it must be 1 to this machine's %d", p.threads, runtime.NumCPU())
	case p.source.Depth == "-" || p.source.Normal == "-":
		return usagef("the passes are read many times, so they cannot come from standard input")
	case p.jsonPath == "" || !strings.EqualFold(filepath.Ext(p.chartPath), ".png"):
		return usagef("--json must name a file, and --chart one that ends in .png")
	}
	return nil
}

// checkOutputs refuses, before the long run, outputs that cannot be written or would replace an input.
func (p *plan) checkOutputs() error {
	if files.Resolve(p.jsonPath) == files.Resolve(p.chartPath) {
		return usagef("--json and --chart both name %s", p.jsonPath)
	}
	for _, output := range []string{p.jsonPath, p.chartPath} {
		if err := files.Check(output); err != nil {
			return err
		}
		earlier, err := os.Stat(output)
		if err != nil {
			continue
		}
		for _, input := range []string{p.source.Depth, p.source.Normal, p.source.Camera, p.reference} {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, earlier) {
				return usagef("the output %s would replace an input; choose another name", output)
			}
		}
	}
	return nil
}
