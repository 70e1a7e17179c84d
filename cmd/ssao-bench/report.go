package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/ssao"
)

// report is the JSON file.
type report struct {
	Machine    machine       `json:"machine"`
	Methods    []measurement `json:"methods"`
	Threads    []measurement `json:"threads"`
	Sizes      []measurement `json:"sizes"`
	Troubles   []troubledRow `json:"troubles,omitempty"`
	Yardsticks yardsticks    `json:"yardsticks"`
}

type machine struct {
	CPU   string `json:"cpu"`
	Cores int    `json:"cores"`
	OS    string `json:"os"`
	Go    string `json:"go"`
}

func thisMachine() machine {
	return machine{cmp.Or(procValue("/proc/cpuinfo", "model name"), runtime.GOARCH), runtime.NumCPU(), runtime.GOOS, runtime.Version()}
}

// setting is one way to run.
type setting struct {
	Method  ssao.Method  `json:"method"`
	Quality ssao.Quality `json:"quality"`
	CPU     ssao.CPU     `json:"cpu"`
	Threads int          `json:"threads"`
}

func (s setting) String() string { return fmt.Sprintf("%s %s %s", s.Method, s.Quality, s.CPU) }

func (s setting) options(radius float64) ssao.Options {
	o := ssao.DefaultOptions()
	o.Method, o.Quality, o.CPU, o.Threads, o.Radius = s.Method, s.Quality, s.CPU, s.Threads, radius
	return o
}

// settings lists every method and quality on each CPU path that this machine has, the default first.
func settings(threads int) (all []setting) {
	for _, path := range cpu.Available {
		for _, method := range []ssao.Method{ssao.Cone, ssao.Horizon} {
			for _, quality := range []ssao.Quality{ssao.Draft, ssao.Normal, ssao.Best} {
				all = append(all, setting{method, quality, ssao.CPU(path.String()), threads})
			}
		}
	}
	return all
}

// measurement is the fastest run of one setting on one frame.
type measurement struct {
	Scene  string  `json:"scene"`
	Width  int     `json:"width"`
	Height int     `json:"height"`
	Radius float64 `json:"radius"`
	setting
	cost
	SamplesPerSecond float64  `json:"samples_per_second"` // on the foreground, in the occlusion stage
	RMSE             *float64 `json:"rmse,omitempty"`
	Flicker          *float64 `json:"flicker,omitempty"`
}

func (m measurement) pixels() float64 { return float64(m.Width * m.Height) }

// yardsticks are all taken on the first scene.
type yardsticks struct {
	FetchesPerSecond float64 `json:"fetches_per_second"`
	// ConeShareOfFetches is the default cone method's samples a second over FetchesPerSecond.
	ConeShareOfFetches float64 `json:"cone_share_of_fetches"`
	// Cycles is its renders, and NoCycles why there are none.
	Cycles   []rivalRender `json:"cycles,omitempty"`
	NoCycles string        `json:"no_cycles,omitempty"`
	Blender  string        `json:"blender,omitempty"`
	Embree   *embreeRun    `json:"embree,omitempty"`
	NoEmbree string        `json:"no_embree,omitempty"`
	Methods  []comparison  `json:"methods"`
}

// comparison holds one method and quality, on the default CPU path, against the yardsticks.
type comparison struct {
	setting
	Seconds         float64 `json:"seconds"` // of occlusion and denoising, as are the others
	PortableSeconds float64 `json:"portable_seconds"`
	// CyclesSeconds and EmbreeSeconds are what each needs for the same RMSE.
	CyclesSeconds float64 `json:"cycles_seconds,omitempty"`
	EmbreeSeconds float64 `json:"embree_seconds,omitempty"`
}

func (s stageSeconds) computing() float64 { return s.Occlusion + s.Denoise }

func (r *report) hasErrors() bool { return r.Methods[0].RMSE != nil }

func where(all []measurement, keep func(measurement) bool) (kept []measurement) {
	for _, m := range all {
		if keep(m) {
			kept = append(kept, m)
		}
	}
	return kept
}

func (r *report) firstScene() []measurement {
	return where(r.Methods, func(m measurement) bool { return m.Scene == r.Methods[0].Scene })
}
