// Package examples holds only tests, which run each example against the real programs.
package examples

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
)

var rgba = []string{"R", "G", "B", "A"}

func TestComp(t *testing.T) {
	f := newFolder(t, "oiiotool")
	render, output := odd+" #1.exr", odd+" #1 comp.exr"
	f.writeRender(render, 0)
	f.run(f.script("comp.sh"), render, render, render, output, "--strength", "1.2")
	f.run("ssao", render, "-o", "mask.exr", "--strength", "1.2")
	f.checkProduct(f.planes(output, rgba...), f.planes(render, rgba...), f.planes("mask.exr", "Y")[0])
}

func TestCompFindsBlendersBeautyOrFails(t *testing.T) {
	f := newFolder(t, "oiiotool")
	f.writeRender("plain.exr", 0)
	const layer = "View Layer.Combined."
	f.run("oiiotool", "plain.exr", "--ch", "R,G,B,A", "--chnames", layer+"R,"+layer+"G,"+layer+"B,"+layer+"A", "-o", "layers.exr")
	f.run(f.script("comp.sh"), "layers.exr", "plain.exr", "plain.exr", "comp.exr")
	f.run("ssao", "plain.exr", "-o", "mask.exr")
	f.checkProduct(f.planes("comp.exr", rgba...), f.planes("plain.exr", rgba...), f.planes("mask.exr", "Y")[0])
	if _, err := f.try(f.script("comp.sh"), "mask.exr", "plain.exr", "plain.exr", "black.exr"); err == nil {
		t.Error("a beauty with no colour did not fail the script")
	}
}

func TestMovie(t *testing.T) {
	const frames = 3
	f := newFolder(t, "ffmpeg")
	shot, movie := f.writeShot(frames), odd+".mp4"
	f.run(f.script("movie.sh"), shot, movie)
	f.run("ssao", shot, "-o", "mask.####.pfm")
	const frameBytes = width * (height + 1)
	video := f.run("ffmpeg", "-i", "file:"+movie, "-f", "rawvideo", "-pix_fmt", "gray", "-")
	if len(video) != frames*frameBytes {
		t.Fatalf("the movie decodes to %d bytes, want %d frames of %d", len(video), frames, frameBytes)
	}
	for frame := range frames {
		var squares float64
		for i, v := range f.planes(fmt.Sprintf("mask.%d.pfm", 1001+frame), "Y")[0] {
			difference := float64(video[frame*frameBytes+i])/255 - float64(v)
			squares += difference * difference
		}
		if rms := math.Sqrt(squares / (width * height)); rms > 0.02 {
			t.Errorf("frame %d is %.3f from its mask", frame, rms)
		}
	}
	if _, err := f.try(f.script("movie.sh"), shot, movie, "--frames", "1001-1004"); err == nil {
		t.Error("a missing frame did not fail the script")
	}
}

func TestParallel(t *testing.T) {
	f := newFolder(t, "parallel")
	if !bytes.HasPrefix(f.run("sh", "-c", "parallel --version || true"), []byte("GNU")) {
		t.Skip("this parallel is not GNU's")
	}
	names := []string{odd, "line\nbreak", "größe"}
	for i, name := range names {
		f.writeRender(name+".exr", i)
	}
	for range 2 { // the second run must not take the masks for renders
		f.run(f.script("parallel.sh"), f.path, "--radius", "0.5")
	}
	for _, name := range names {
		f.run("ssao", name+".exr", "-o", "mask.exr", "--radius", "0.5")
		flattest.Equal(t, f.planes(name+".ao.exr", "Y"), f.planes("mask.exr", "Y"), 0)
	}
}

// blenderScene stands the default cube on a floor. Debian's Blender has no denoiser.
const blenderScene = `import bpy
bpy.ops.mesh.primitive_plane_add(size=12, location=(0, 0, -1))
bpy.ops.mesh.primitive_uv_sphere_add(location=(0, -2, 0))
scene = bpy.context.scene
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 2, False
scene.render.resolution_x, scene.render.resolution_y = 240, 135
bpy.context.view_layer.use_pass_z = False`

func TestBlender(t *testing.T) {
	f := newFolder(t, "blender")
	f.run("blender", "-b", "--factory-startup", "--python-exit-code", "1", "--python-expr", blenderScene,
		"-P", f.script("blender_ao.py"), "--", odd+".exr", "--radius", "1", "--no-mend") // which would weigh edge pixels by colour
	beauty := f.planes(odd+".passes.exr", "Combined.R", "Combined.G", "Combined.B", "Combined.A")
	f.planes(odd+".passes.exr", "Depth.Z", "Normal.X")
	f.checkProduct(f.planes(odd+".exr", rgba...), beauty, f.planes(odd+".passes.ao.exr", "Y")[0])
}

// checkArray fails unless the job array that run starts writes the same files as one plain run.
func checkArray(f folder, run func(script string, args ...string)) {
	const frames = 5
	shot := f.writeShot(frames)
	run(f.script("slurm-array.sh"), "01001", "1005", shot, "-o", odd+" array.####.exr")
	f.run("ssao", shot, "-o", "plain.####.exr")
	for frame := 1001; frame < 1001+frames; frame++ {
		if !bytes.Equal(f.bytes(fmt.Sprintf("%s array.%d.exr", odd, frame)), f.bytes(fmt.Sprintf("plain.%d.exr", frame))) {
			f.Errorf("frame %d differs from the plain run's", frame)
		}
	}
}

func TestArrayTasksCoverTheShot(t *testing.T) {
	for _, tasks := range []int{2, 6} {
		f := newFolder(t)
		checkArray(f, func(script string, args ...string) {
			for task := tasks; task >= 1; task-- {
				variables := []string{"SLURM_ARRAY_TASK_MIN=1", fmt.Sprint("SLURM_ARRAY_TASK_ID=", task), fmt.Sprint("SLURM_ARRAY_TASK_COUNT=", tasks)}
				f.run("env", append(append(variables, script), args...)...)
			}
		})
	}
}

func TestArrayOnSlurm(t *testing.T) {
	if os.Getenv("SSAO_TEST_SLURM") == "" {
		t.Skip("starts a Slurm as root; set SSAO_TEST_SLURM=1 to run it")
	}
	f := newFolder(t)
	checkArray(f, func(script string, args ...string) {
		f.run(f.script("../scripts/with-slurm"), append([]string{"sbatch", "--wait", "--array=0-2", script}, args...)...)
	})
	if logs, err := filepath.Glob(filepath.Join(f.path, "slurm-*.out")); err != nil || len(logs) != 3 {
		t.Errorf("the tasks left the logs %q, want three (%v)", logs, err)
	}
}
