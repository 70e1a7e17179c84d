package main

import (
	"encoding/json"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

func TestMain(m *testing.M) {
	if os.Getenv(workerVariable) != "" {
		main()
	}
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// quickRun runs the program in the current folder, and returns its tables and its JSON.
func quickRun(t *testing.T, args ...string) (tables string, r report) {
	t.Helper()
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	if err := exec.CommandContext(t.Context(), must(os.Executable()), "-test.list=^$").Run(); err != nil {
		t.Skipf("cannot start a worker, as under an emulator: %v", err)
	}
	var stdout, stderr strings.Builder
	if code := run(t.Context(), append(args, "--quick"), &stdout, &stderr); code != 0 {
		t.Fatalf("exit %d: %s", code, &stderr)
	}
	if err := json.Unmarshal(must(os.ReadFile("ssao-bench.json")), &r); err != nil {
		t.Fatal(err)
	}
	return stdout.String(), r
}

// userFiles saves passes and their reference in the current folder.
func userFiles(t *testing.T) (g *gbuffer.GBuffer, reference *gbuffer.Plane) {
	t.Helper()
	scene := scenes.StillLife()
	g = must(scene.Render(t.Context(), 80, 60, 0))
	reference = must(scene.Occlusion(t.Context(), g, 0.5, 64, 0))
	must(savePasses(t.Context(), g, "my"))
	for name, plane := range map[string]*gbuffer.Plane{"ao.png": reference, "small.png": gbuffer.NewPlane(8, 8)} {
		if err := gbuffer.Save(t.Context(), name, gbuffer.Output{}, plane); err != nil {
			t.Fatal(err)
		}
	}
	return g, reference
}

func TestQuickRunMeasuresEverything(t *testing.T) {
	t.Chdir(t.TempDir())
	tables, r := quickRun(t, "--blender", "./absent")
	if len(r.Methods) != len(settings(1)) || len(r.Sizes) != 4 || len(r.Threads) < 2 || len(r.Yardsticks.Methods) != 6 {
		t.Fatalf("some measurements are missing:\n%s", tables)
	}
	for _, m := range r.Methods {
		// The cone method is a look, and no estimate of ray tracing: it converges to 0.17 on these scenes.
		limit := map[ssao.Method]float64{ssao.Cone: 0.18, ssao.Horizon: 0.16}[m.Method]
		if !(*m.RMSE > 0.01 && *m.RMSE < limit) || m.SamplesPerPixel < 4 || m.PeakBytes < 1<<20 || m.Seconds.Total <= 0 || !(*m.Flicker > 0 && *m.Flicker < 0.05) {
			t.Errorf("%v has an RMSE of %g and a cost of %+v", m.setting, *m.RMSE, m.cost)
		}
	}
	if len(r.Troubles) != len(troubles()) {
		t.Errorf("some troubled passes are missing:\n%s", tables)
	}
	for _, row := range r.Troubles {
		if best := row.Methods[len(row.Methods)-1]; !(best.RMSE > 0 && best.RMSE < row.WhiteRMSE) {
			t.Errorf("a white image does better on %+v", row)
		}
	}
	if last := r.Sizes[3]; last.Width != 192 || last.Height != 108 {
		t.Errorf("the last size is %dx%d", last.Width, last.Height)
	}
	if !strings.Contains(tables, "./absent was not found") {
		t.Errorf("the tables do not say why Cycles is missing:\n%s", tables)
	}
	picture := must(png.Decode(strings.NewReader(string(must(os.ReadFile("ssao-bench.png"))))))
	var axes chart
	axes.fit(r.curves())
	for _, m := range where(r.Methods, func(m measurement) bool { return m.CPU == r.Methods[0].CPU }) {
		at := axes.place(m.Seconds.computing(), *m.RMSE)
		if red, _, _, _ := picture.At(at.X, at.Y).RGBA(); !at.In(chartPlot) || red > 0xe000 {
			t.Errorf("%v has no dot at %v", m.setting, at)
		}
	}
}

func TestUsersPassesGiveTheLibrarysError(t *testing.T) {
	t.Chdir(t.TempDir())
	g, reference := userFiles(t)
	_, r := quickRun(t, "--depth", "my-depth.exr", "--normal", "my-normal.exr", "--reference", "ao.png", "--radius", "0.5")
	got := r.Methods[0]
	want := raytrace.RMSE(must(ssao.Compute(t.Context(), g, got.options(0.5))).Mask, reference, g.Depth)
	if math.Abs(*got.RMSE-want) > 0.003 {
		t.Errorf("RMSE is %g, want %g", *got.RMSE, want)
	}
}

func TestCyclesRendersTheSameScene(t *testing.T) {
	if _, err := exec.LookPath("blender"); err != nil || testing.Short() {
		t.Skip("needs Blender, and a few seconds")
	}
	s := &suite{plan: &plan{blender: "blender", threads: 1}, dir: t.TempDir()}
	_, renders, err := s.timeCycles(t.Context(), must(generate(t.Context(), scenes.Interior(), wideSize(54), s.dir)))
	if err != nil {
		t.Fatal(err)
	}
	if first, last := renders[0].RMSE, renders[len(renders)-1].RMSE; last > 0.06 || last > first/4 {
		t.Errorf("Cycles does not converge on our truth: %+v", renders)
	}
}

func TestEmbreeTracesTheSameScene(t *testing.T) {
	s := &suite{plan: &plan{compiler: "cc", threads: 2}, dir: t.TempDir()}
	if err := exec.CommandContext(t.Context(), "sh", "-c", "ls /usr/include/embree* && command -v cc").Run(); err != nil || testing.Short() {
		t.Skip("needs Embree, a C compiler, and a few seconds")
	}
	e, err := s.timeEmbree(t.Context(), must(generate(t.Context(), scenes.Interior(), wideSize(108), s.dir)))
	if err != nil {
		t.Fatal(err)
	}
	if first, last := e.Raw[0].RMSE, e.Raw[len(e.Raw)-1].RMSE; last > 0.06 || last > first/4 || e.Filtered[0].RMSE > first/2 {
		t.Errorf("Embree does not converge on our truth: %+v", e)
	}
}

func TestFlickerIsTheChangeOnSurfaces(t *testing.T) {
	scene := scenes.StillLife()
	var frames [2]*gbuffer.GBuffer
	var masks [2]*gbuffer.Plane
	for i := range frames {
		// A shade that sticks to the world, and grows by a known step.
		scene.View = scenes.Orbiting(2)(scene.View, i)
		g := must(scene.Render(t.Context(), 160, 90, 0))
		frames[i], masks[i] = g, gbuffer.NewPlane(160, 90)
		for at := range masks[i].Pix {
			p, _ := pointAt(g, at%160, at/160)
			masks[i].Pix[at] = float32(g.Camera.WorldFromView.Point(p)[0] + 0.02*float64(i))
		}
	}
	if got := flicker(frames, masks, &truth{mask: gbuffer.NewPlane(160, 90), stride: 1}); math.Abs(got-0.02) > 0.001 {
		t.Errorf("flicker is %g, want 0.02", got)
	}
}

func TestRefusalsWriteNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	userFiles(t)
	for args, want := range map[string]struct {
		code int
		says string
	}{
		"--heigth 9":                      {exitUsage, "unknown flag"},
		"--sizes 540,99999":               {exitUsage, "99999 is out of range"},
		"--threads 0":                     {exitUsage, "--threads is 0"},
		"--reference ao.png":              {exitUsage, "needs your own passes"},
		"my-depth.exr --reference ao.png": {exitUsage, "needs --radius"},
		"--json no/such.json":             {exitFailed, "does not exist"},
		"missing.exr":                     {exitFailed, "missing.exr"},
		"my-depth.exr --radius 1 --reference ao.png --chart ao.png":              {exitUsage, "would replace an input"},
		"my-depth.exr --radius 1 --reference small.png":                          {exitFailed, "small.png is 8x8"},
		"my-depth.exr --radius 1 --reference my-depth.exr":                       {exitFailed, "--reference-channel one of Z"},
		"my-depth.exr --radius 1 --reference my-depth.exr --reference-channel Z": {exitFailed, "a mask runs from 0 to 1"},
	} {
		var stdout, stderr strings.Builder
		if code := run(t.Context(), strings.Fields(args), &stdout, &stderr); code != want.code || !strings.Contains(stderr.String(), want.says) {
			t.Errorf("%s: exit %d and %q, want %+v", args, code, &stderr, want)
		}
	}
	if files := must(os.ReadDir(".")); len(files) != 4 {
		t.Errorf("the folder now holds %v", files)
	}
}

func TestFindMask(t *testing.T) {
	for names, want := range map[string]int{
		"Y": 0, "A B G R": 3, "R ViewLayer.AO.G ViewLayer.AO.R": 2, "R occlusion Z": 1,
		"B G R Z": -1, "a.AO.R b.AO.R": -1, "cacao.R": -1,
	} {
		var part raster.Part
		for name := range strings.FieldsSeq(names) {
			part.Channels = append(part.Channels, raster.Channel{Name: name})
		}
		if at, err := findMask([]raster.Part{part}, ""); (err != nil) != (want < 0) || err == nil && at.channel != want {
			t.Errorf("among %s, found %d (%v), want %d", names, at.channel, err, want)
		}
	}
}

func TestSecondsToReach(t *testing.T) {
	renders := []rivalRender{{1, 3, 0.4}, {4, 6, 0.2}, {16, 18, 0.1}} // 2 + n seconds, 0.4/√n
	for rmse, want := range map[float64]float64{0.9: 3, 0.2: 6, 0.4 / 3: 11, 0.05: 66} {
		if got := secondsToReach(renders, rmse); math.Abs(got-want) > 1e-9 {
			t.Errorf("an RMSE of %g takes %g seconds, want %g", rmse, got, want)
		}
	}
}

func TestResizedFramesMatchRenders(t *testing.T) {
	for _, width := range []float64{0, 3} {
		scene := (&raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{1, -2, 4}, Roll: 20, OrthoWidth: width}}).Floor(0)
		got, want := must(resized(t.Context(), must(scene.Render(t.Context(), 32, 18, 0)), 54)), must(scene.Render(t.Context(), 96, 54, 0))
		if rmse := raytrace.RMSE(got.Depth, want.Depth, want.Depth); rmse > 1e-5 {
			t.Errorf("with an orthographic width of %g, depth is off by %g", width, rmse)
		}
	}
}

func TestSparseTruthLinesUpWithTheFrame(t *testing.T) {
	scene := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{0, 0, 4}, FOV: 2}, Radius: 0.5}
	scene.Floor(0).Box(raytrace.Vec{0, 0.7, 0}, raytrace.Vec{1, 1, 1}).Box(raytrace.Vec{0, -1, 0}, raytrace.Vec{1, 1, 2})
	g := must(scene.Render(t.Context(), 14, 541, 0))
	sparse := must(traceTruth(t.Context(), scene, g))
	if rmse := sparse.rmse(must(scene.Occlusion(t.Context(), g, scene.Radius, truthRays, 0))); sparse.mask.Bounds().Size() != image.Pt(4, 180) || rmse > 0.015 {
		t.Errorf("the truth of %v pixels is %g from the whole frame's", sparse.mask.Bounds().Size(), rmse)
	}
}

func TestFetchLoopReadsWhatItCounts(t *testing.T) {
	g := &gbuffer.GBuffer{Camera: raytrace.View{Eye: raytrace.Vec{0, 0, 1}}.Camera(150, 37)}
	g.Depth = &gbuffer.Plane{Pix: slices.Repeat([]float32{2}, 150*37), W: 150, H: 37}
	for _, radius := range []float64{0.1, 1e9} {
		loop := newFetchLoop(g, radius, 5)
		loop.padded = slices.Repeat([]uint32{1}, len(loop.padded))
		if sum := must(loop.run(t.Context(), 3)); float64(sum) != loop.fetches() {
			t.Errorf("it read %d depths, and counts %g", sum, loop.fetches())
		}
	}
}
