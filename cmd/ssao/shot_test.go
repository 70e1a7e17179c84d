package main

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

var shotHeight = flag.Int("shot-height", 1080, "the height of the 16:9 frames in the shot benchmarks")

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// inShot changes to a new folder that holds s.1.exr and on, all of one picture.
func inShot(tb testing.TB, frames, height int) {
	tb.Helper()
	needsProcesses(tb)
	tb.Chdir(tb.TempDir())
	g, err := renderFrame(tb.Context(), height*16/9, height)
	must(tb, err)
	must(tb, savePasses(tb.Context(), "s.1.exr", g))
	for number := 2; number <= frames; number++ {
		must(tb, os.Link("s.1.exr", fmt.Sprintf("s.%d.exr", number)))
	}
}

func TestSignalsStopAShotCleanly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix signals")
	}
	const frames = 300
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGQUIT} {
		inShot(t, frames, 54)
		var stderr bytes.Buffer
		cmd := command(t, "s.#.exr", "--json", "--samples", "512", "--composite", "c.#.png")
		cmd.Stderr = &stderr
		stdout, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())
		done := 0
		for lines := bufio.NewScanner(stdout); lines.Scan(); done++ {
			if done == 0 {
				must(t, cmd.Process.Signal(signal))
			}
		}
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitSignalled+int(signal) {
			t.Errorf("%v: ended with %v", signal, err)
		}
		if want := fmt.Sprintf("--frames %d-%d\n", done+1, frames); !strings.HasSuffix(stderr.String(), want) {
			t.Errorf("%v: %q does not end with %q", signal, &stderr, want)
		}
		if files, _ := filepath.Glob("*"); len(files) != frames+2*done {
			t.Errorf("%v: %d files were added for %d frames", signal, len(files)-frames, done)
		}
	}
}

// runShot returns a run's duration, and its peak memory in bytes where the system tells it. That is read
// while the process lives, because the figure given at its end includes the memory of its parent.
func runShot(b *testing.B, args ...string) (took time.Duration, peak float64) {
	b.Helper()
	cmd := command(b, append(args, "--json")...)
	stdout, err := cmd.StdoutPipe()
	must(b, err)
	start := time.Now()
	must(b, cmd.Start())
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		_, rest, _ := strings.Cut(string(status), "VmHWM:")
		var kibibytes float64
		if _, err := fmt.Sscan(rest, &kibibytes); err == nil {
			peak = kibibytes * 1024
		}
	}
	must(b, cmd.Wait())
	return time.Since(start), peak
}

// BenchmarkShotTime compares a frame of a 24-frame shot with a run on that frame alone.
func BenchmarkShotTime(b *testing.B) {
	const frames, loneRuns = 24, 4
	inShot(b, frames, *shotHeight)
	var inShot, alone float64
	for b.Loop() {
		took, _ := runShot(b, "s.#.exr")
		inShot += took.Seconds() / frames
		for range loneRuns {
			took, _ := runShot(b, "s.1.exr")
			alone += took.Seconds() / loneRuns
		}
	}
	b.ReportMetric(1000*inShot/float64(b.N), "ms/shot-frame")
	b.ReportMetric(1000*alone/float64(b.N), "ms/lone-frame")
	b.ReportMetric(inShot/alone, "shot/lone")
}

// BenchmarkShotMemory compares the peak memory of 240 frames with that of 24.
func BenchmarkShotMemory(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("reads /proc")
	}
	inShot(b, 240, *shotHeight)
	var short, long float64
	for b.Loop() {
		_, peak := runShot(b, "s.#.exr", "--frames", "1-24")
		short += peak
		_, peak = runShot(b, "s.#.exr")
		long += peak
	}
	b.ReportMetric(short/1e6/float64(b.N), "MB/24-frames")
	b.ReportMetric(long/1e6/float64(b.N), "MB/240-frames")
	b.ReportMetric(long/short, "long/short")
}
