package main

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

// benchFrame is the interior at 1080p, or a small one under -short.
var benchFrame = sync.OnceValues(func() (*gbuffer.GBuffer, *truth) {
	scene, size := scenes.Interior(), wideSize(1080)
	if testing.Short() {
		size = wideSize(54)
	}
	g := must(scene.Render(context.Background(), size.X, size.Y, 0))
	return g, must(traceTruth(context.Background(), scene, g))
})

// eachSetting names its benchmarks by key=value, which benchstat can group by. Threads follow -cpu.
func eachSetting(b *testing.B, measure func(b *testing.B, s setting)) {
	for _, s := range settings(0) {
		b.Run(fmt.Sprintf("method=%s/quality=%s/path=%s", s.Method, s.Quality, s.CPU), func(b *testing.B) { measure(b, s) })
	}
}

func BenchmarkCompute(b *testing.B) {
	g, truth := benchFrame()
	frame := newSubject("", g, scenes.Interior().Radius)
	eachSetting(b, func(b *testing.B, s setting) {
		var result *ssao.Result
		sampling := 0.0
		for b.Loop() {
			result = must(ssao.Compute(b.Context(), g, s.options(frame.radius)))
			sampling += result.OcclusionTime.Seconds()
		}
		b.ReportMetric(ratio(float64(b.N)*float64(result.Samples*frame.foreground), sampling), "samples/s")
		b.ReportMetric(truth.rmse(result.Mask), "RMSE")
	})
}

func BenchmarkFileToFile(b *testing.B) {
	g, _ := benchFrame()
	dir, radius := b.TempDir(), scenes.Interior().Radius
	source := must(savePasses(b.Context(), g, filepath.Join(dir, "frame")))
	eachSetting(b, func(b *testing.B, s setting) {
		defer useCPU(settings(0)[0].CPU)
		useCPU(s.CPU)
		b.ReportAllocs()
		for b.Loop() {
			must(job{s, source, radius, filepath.Join(dir, "mask.exr")}.do(b.Context()))
		}
	})
}

func BenchmarkFetchesAlone(b *testing.B) {
	g, _ := benchFrame()
	loop := newFetchLoop(g, scenes.Interior().Radius, 32)
	for b.Loop() {
		must(loop.run(b.Context(), 0))
	}
	b.ReportMetric(float64(b.N)*loop.fetches()/b.Elapsed().Seconds(), "samples/s")
}
