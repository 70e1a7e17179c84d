package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/ssao"
)

// workerVariable, in the environment, makes the program do one job. A process for each job pays for
// fresh pages as the command does, and has a peak memory of its own.
const workerVariable = "SSAO_BENCH_WORKER"

// job is one run from files to a file.
type job struct {
	setting
	Source gbuffer.Source
	Radius float64
	Output string
}

// cost is what a job took.
type cost struct {
	Seconds         stageSeconds `json:"seconds"`
	SamplesPerPixel int          `json:"samples_per_pixel"`
	PeakBytes       int64        `json:"peak_bytes"`
}

type stageSeconds struct {
	Read      float64 `json:"read"`
	Occlusion float64 `json:"occlusion"`
	Denoise   float64 `json:"denoise"`
	Write     float64 `json:"write"`
	Total     float64 `json:"total"`
}

func (j job) inOwnProcess(ctx context.Context) (c cost, err error) {
	self, err := os.Executable()
	if err != nil {
		return c, err
	}
	request, err := json.Marshal(j)
	if err != nil {
		return c, err
	}
	var complaint strings.Builder
	worker := exec.CommandContext(ctx, self)
	worker.Env = append(os.Environ(), workerVariable+"=1", fmt.Sprintf("GOMAXPROCS=%d", j.Threads))
	worker.Stdin, worker.Stderr = bytes.NewReader(request), &complaint
	reply, err := worker.Output()
	if err != nil {
		return c, fmt.Errorf("%v failed: %s", j.setting, cmp.Or(strings.TrimSpace(complaint.String()), err.Error()))
	}
	return c, json.Unmarshal(reply, &c)
}

// work is the worker's main function.
func work(stdin io.Reader, stdout, stderr io.Writer) int {
	memory.TuneGC()
	var (
		j job
		c cost
	)
	err := json.NewDecoder(stdin).Decode(&j)
	if err == nil {
		useCPU(j.CPU)
		c, err = j.do(context.Background())
	}
	if err == nil {
		c.PeakBytes = peakBytes()
		err = json.NewEncoder(stdout).Encode(c)
	}
	if err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return exitFailed
	}
	return 0
}

// useCPU makes reading and writing take a path too, and not only the methods.
func useCPU(name ssao.CPU) {
	if path, named := cpu.Named(string(name)); named {
		cpu.Default = path
	}
}

func (j job) do(ctx context.Context) (cost, error) {
	start := time.Now()
	j.Source.Threads = j.Threads
	g, _, err := gbuffer.Load(ctx, j.Source)
	if err != nil {
		return cost{}, err
	}
	read := time.Since(start)
	result, err := ssao.Compute(ctx, g, j.options(j.Radius))
	if err != nil {
		return cost{}, err
	}
	computed := time.Now()
	err = gbuffer.Save(ctx, j.Output, gbuffer.Output{Window: g.Window, Threads: j.Threads}, result.Mask)
	return cost{SamplesPerPixel: result.Samples, Seconds: stageSeconds{
		Read: read.Seconds(), Occlusion: result.OcclusionTime.Seconds(), Denoise: result.DenoiseTime.Seconds(),
		Write: time.Since(computed).Seconds(), Total: time.Since(start).Seconds(),
	}}, err
}

// peakBytes is the most that was ever resident or, where the system does not tell, what Go has mapped.
// The parent's wait would not do: on Linux it counts the parent's own memory too.
func peakBytes() int64 {
	var kibibytes int64
	if _, err := fmt.Sscan(procValue("/proc/self/status", "VmHWM"), &kibibytes); err == nil {
		return kibibytes << 10
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.Sys)
}

// procValue returns a value from one of Linux's "key: value" files, or nothing.
func procValue(path, key string) string {
	data, _ := os.ReadFile(path)
	for line := range strings.Lines(string(data)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
