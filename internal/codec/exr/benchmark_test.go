package exr

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

const benchmarkThreads = 2

// RenderedFrame is set from outside the package, because the ray tracer depends on it.
var RenderedFrame func() (*raster.Image, error)

func renderedFrame(b *testing.B) *raster.Image {
	frame, err := RenderedFrame()
	check(b, err)
	return frame
}

// frameFile saves the frame as a renderer would: through OpenEXR, in half but for depth.
func frameFile(b *testing.B, compression string) string {
	w := newWorkshop(b, "oiiotool")
	w.put("float.exr", encoded(b, renderedFrame(b), Options{Compression: "none"}))
	w.run("oiiotool", "float.exr", "-d", "half", "-d", "ViewLayer.Depth.Z=float", "--compression", compression, "-o", "frame.exr")
	return filepath.Join(w.dir, "frame.exr")
}

func readPasses(b *testing.B, path string) {
	file, err := os.Open(path)
	check(b, err)
	defer func() { check(b, file.Close()) }()
	info, err := file.Stat()
	check(b, err)
	f, err := Open(file, info.Size())
	check(b, err)
	_, err = f.Read(b.Context(), 0, []int{4, 5, 6, 7}, benchmarkThreads) // after AO and Combined
	check(b, err)
}

// BenchmarkRead reads depth and normals from a 1080p multilayer file on two threads.
func BenchmarkRead(b *testing.B) {
	for m := block.None; m.Known(); m++ {
		b.Run(m.String(), func(b *testing.B) {
			path := frameFile(b, m.String())
			for b.Loop() {
				readPasses(b, path)
			}
		})
	}
}

const openImageIOTimer = `
import sys, time, OpenImageIO as oiio
path, threads, rounds = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
oiio.attribute("threads", threads)
oiio.attribute("exr_threads", threads)
def seconds():
    start = time.perf_counter()
    source = oiio.ImageInput.open(path)
    first = source.spec().channelnames.index("ViewLayer.Depth.Z")
    assert source.read_image(0, 0, first, first + 4, "float").shape[2] == 4
    return time.perf_counter() - start
print(min(seconds() for _ in range(rounds)))
`

// BenchmarkAgainstOpenImageIO times the same read through OpenImageIO's Python call. Its ratio is our
// best time over OpenImageIO's best.
func BenchmarkAgainstOpenImageIO(b *testing.B) {
	python := ""
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(b.Context(), name, "-c", "import OpenImageIO").Run() == nil {
			python = name
		}
	}
	for _, compression := range []string{"zip", "piz", "dwaa"} {
		b.Run(compression, func(b *testing.B) {
			w := newWorkshop(b, python)
			path, ours := frameFile(b, compression), time.Hour
			for b.Loop() {
				start := time.Now()
				readPasses(b, path)
				ours = min(ours, time.Since(start))
			}
			out := w.run(python, "-c", openImageIOTimer, path, strconv.Itoa(benchmarkThreads), strconv.Itoa(b.N))
			theirs, err := strconv.ParseFloat(strings.TrimSpace(out), 64)
			check(b, err)
			b.ReportMetric(theirs*1e3, "oiio-ms")
			b.ReportMetric(ours.Seconds()/theirs, "ratio")
		})
	}
}

// BenchmarkEncode writes a 1080p half mask on one thread.
func BenchmarkEncode(b *testing.B) {
	for _, compression := range Compressions() {
		b.Run(compression, func(b *testing.B) {
			all := renderedFrame(b)
			mask, out := raster.Image{Data: all.Data, Names: []string{"Y"}, Planes: all.Planes[:1]}, new(bytes.Buffer)
			for b.Loop() {
				out.Reset()
				check(b, Encode(b.Context(), out, &mask, Options{Compression: compression, Kind: raster.Half, Threads: 1}))
			}
			b.ReportMetric(float64(out.Len()), "bytes")
		})
	}
}

func BenchmarkMerge(b *testing.B) {
	all := renderedFrame(b)
	f := open(b, encoded(b, all, Options{Kind: raster.Half}))
	for b.Loop() {
		check(b, Merge(b.Context(), io.Discard, f, 0, maskName, all.Planes[0], benchmarkThreads))
	}
}
