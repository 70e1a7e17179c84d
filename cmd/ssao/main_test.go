package main

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// TestMain puts the test binary on the PATH as ssao.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"ssao": main}) }

// noExitDelay stops the race detector from waiting a second at the end of every run.
const noExitDelay = "atexit_sleep_ms=0"

func command(tb testing.TB, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(tb.Context(), "ssao", args...)
	cmd.Env = append(os.Environ(), "GORACE="+noExitDelay)
	return cmd
}

func needsProcesses(tb testing.TB) {
	tb.Helper()
	if err := command(tb, "--version").Run(); err != nil {
		if _, ran := errors.AsType[*exec.ExitError](err); ran {
			tb.Fatal(err)
		}
		tb.Skipf("cannot start the command, as under an emulator: %v", err)
	}
}

func TestScripts(t *testing.T) {
	needsProcesses(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", noExitDelay)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"render": renderCommand, "fill": fillCommand, "exits": exitsCommand, "product": productCommand,
		},
	})
}

// renderFrame ray-traces a ball in a corner.
func renderFrame(ctx context.Context, width, height int) (*gbuffer.GBuffer, error) {
	scene := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{3, -5, 3}, Target: raytrace.Vec{0, 0, 0.7}, FOV: 40}}
	scene.Paint(raytrace.Vec{0.8, 0.5, 0.2}).Floor(0).Sphere(raytrace.Vec{0, 0, 1}, 1).
		Box(raytrace.Vec{0, 2, 1}, raytrace.Vec{6, 1, 2})
	return scene.Render(ctx, width, height, 0)
}

func savePasses(ctx context.Context, path string, g *gbuffer.GBuffer) error {
	as := gbuffer.Output{Format: "exr", BitDepth: 32, Names: []string{"Z", "N.X", "N.Y", "N.Z", "R", "G", "B"}}
	return gbuffer.Save(ctx, path, as, slices.Concat([]*gbuffer.Plane{g.Depth}, g.Normal[:], g.Color[:])...)
}

func numberArg(ts *testscript.TestScript, arg string) float32 {
	v, err := strconv.ParseFloat(arg, 32)
	ts.Check(err)
	return float32(v)
}

// renderCommand is "render FILE SCALE ...": 96x54 multilayer frames of a scene at each scale.
func renderCommand(ts *testscript.TestScript, _ bool, args []string) {
	for pair := range slices.Chunk(args, 2) {
		g, err := renderFrame(context.Background(), 96, 54)
		ts.Check(err)
		scale := numberArg(ts, pair[1])
		for i := range g.Depth.Pix {
			g.Depth.Pix[i] *= scale
		}
		ts.Check(savePasses(context.Background(), ts.MkAbs(pair[0]), g))
	}
}

// fillCommand is "fill FILE VALUE...": a 96x54 image with one value in each channel.
func fillCommand(ts *testscript.TestScript, _ bool, args []string) {
	var planes []*gbuffer.Plane
	for _, arg := range args[1:] {
		planes = append(planes, &gbuffer.Plane{Pix: slices.Repeat([]float32{numberArg(ts, arg)}, 96*54), W: 96, H: 54})
	}
	ts.Check(gbuffer.Save(context.Background(), ts.MkAbs(args[0]), gbuffer.Output{Content: map[int]gbuffer.Content{4: gbuffer.StraightLight}[len(planes)]}, planes...))
}

// exitsCommand is "exits CODE ARGS...": ssao ends with that code, and its last line is an error.
func exitsCommand(ts *testscript.TestScript, _ bool, args []string) {
	exit, ok := errors.AsType[*exec.ExitError](ts.Exec("ssao", args[1:]...))
	if !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("ended with %v, want exit status %s", exit, args[0])
	}
	if lines := strings.Split(strings.TrimSpace(ts.ReadFile("stderr")), "\n"); !strings.HasPrefix(lines[len(lines)-1], "ssao: ") {
		ts.Fatalf("the last line is not an error")
	}
}

// productCommand is "product FILE:CHANNEL FACTOR...": the channel is the factors' product, to within a
// half float's precision. A factor is a number, FILE:CHANNEL, or 1-FILE:CHANNEL.
func productCommand(ts *testscript.TestScript, _ bool, args []string) {
	got := channelArg(ts, args[0])
	want := slices.Repeat([]float32{1}, len(got))
	for _, arg := range args[1:] {
		var factor []float32
		name, complement := strings.CutPrefix(arg, "1-")
		if strings.Contains(name, ":") {
			factor = channelArg(ts, name)
		} else {
			factor = slices.Repeat([]float32{numberArg(ts, name)}, len(got))
		}
		for i, v := range factor {
			if complement {
				v = 1 - v
			}
			want[i] *= v
		}
	}
	for i := range got {
		if !(math.Abs(float64(got[i]-want[i])) < 0.002) {
			ts.Fatalf("pixel %d is %g, want %g", i, got[i], want[i])
		}
	}
}

func channelArg(ts *testscript.TestScript, arg string) []float32 {
	path, name, _ := strings.Cut(arg, ":")
	data, err := os.ReadFile(ts.MkAbs(path))
	ts.Check(err)
	file, err := imagefile.FromBytes(path, data)
	ts.Check(err)
	for i, c := range file.Parts()[0].Channels {
		if c.Name == name {
			planes, err := file.Read(context.Background(), 0, []int{i}, 1)
			ts.Check(err)
			for j := range planes[0] {
				planes[0][j] /= float32(max(1, c.Kind.Max()))
			}
			return planes[0]
		}
	}
	ts.Fatalf("%s has no channel %s", path, name)
	return nil
}
