package ssao_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/x448/float16"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/voxel"
)

func renderSet(t testing.TB, set *raytrace.Scene, w, h int) *gbuffer.GBuffer {
	t.Helper()
	g, err := set.Render(t.Context(), w, h, 0)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func shadeWith(t testing.TB, g *gbuffer.GBuffer, o ssao.Options) *ssao.Result {
	t.Helper()
	result, err := ssao.Compute(t.Context(), g, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// eachSurface visits the foreground pixels, with their points and normals in world space.
func eachSurface(g *gbuffer.GBuffer, visit func(i int, p, n camera.Vec3)) {
	pose := g.Camera.WorldFromView
	for i, depth := range g.Depth.Pix {
		if depth > 0 {
			p := g.Camera.Unproject(float64(i%g.Depth.W)+0.5, float64(i/g.Depth.W)+0.5, float64(depth))
			n := camera.Vec3{float64(g.Normal[0].Pix[i]), float64(g.Normal[1].Pix[i]), float64(g.Normal[2].Pix[i])}
			visit(i, pose.Point(p), pose.Direction(n).Unit())
		}
	}
}

// storeAsHalves rounds g as a half-float file would.
func storeAsHalves(g *gbuffer.GBuffer) {
	g.DepthStep = gbuffer.DepthStep{Linear: 1.0 / 1024}
	for _, plane := range append(g.Normal[:], g.Depth) {
		for i, v := range plane.Pix {
			plane.Pix[i] = float16.Fromfloat32(v).Float32()
		}
	}
}

// largestGap is NaN if either slice holds one.
func largestGap(a, b []float32) (gap float64) {
	for i := range a {
		gap = max(gap, math.Abs(float64(a[i]-b[i])))
	}
	return gap
}

func checkWarning(t *testing.T, result *ssao.Result, want string) {
	t.Helper()
	if want == "" && len(result.Warnings) > 0 || want != "" && (len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], want)) {
		t.Errorf("warnings are %q, want %q", result.Warnings, want)
	}
}

func checkSameForAnyThreads(t *testing.T, g *gbuffer.GBuffer, o ssao.Options) {
	t.Helper()
	o.Threads = 1
	want := shadeWith(t, g, o)
	for _, o.Threads = range []int{2, 5} {
		if !slices.Equal(shadeWith(t, g, o).Mask.Pix, want.Mask.Pix) {
			t.Errorf("the mask with %d threads differs from the mask with 1", o.Threads)
		}
	}
}

func TestGeometryOptionsAreChecked(t *testing.T) {
	grid := new(voxel.Grid)
	for _, c := range []struct {
		option string
		change func(*ssao.Options)
	}{
		{"method", func(o *ssao.Options) { o.Voxels = nil }},
		{"edges", func(o *ssao.Options) { o.Voxels, o.Method, o.Edges = nil, ssao.Cone, true }},
		{"voxels", func(o *ssao.Options) { o.Method = ssao.Cone }},
		{"voxel-size", func(o *ssao.Options) { o.VoxelSize = 0 }},
		{"voxel-size", func(o *ssao.Options) { o.VoxelSize = math.NaN() }},
		{"voxel-origin", func(o *ssao.Options) { o.VoxelOrigin[2] = math.Inf(-1) }},
	} {
		o := voxelOptions(grid)
		c.change(&o)
		if err, ok := errors.AsType[*ssao.OptionError](o.Validate()); !ok || err.Option != c.option {
			t.Errorf("got %v, want an error about %s", err, c.option)
		}
	}
}

func TestGeometryRefusesASingularPose(t *testing.T) {
	g := renderSet(t, bareFloor(), 4, 4)
	g.Camera.WorldFromView = &camera.Mat4{}
	for _, o := range []ssao.Options{occluderOptions(t), voxelOptions(terrain(t, 4, 1))} {
		if _, err := ssao.Compute(t.Context(), g, o); err == nil || !strings.Contains(err.Error(), "pose") {
			t.Errorf("method %s: got %v", o.Method, err)
		}
	}
}

// benchmarkBesideCone times each setting on one thread, and the cone method on the same frame.
func benchmarkBesideCone(b *testing.B, g *gbuffer.GBuffer, names []string, settings ...ssao.Options) {
	names, settings = append(names, "cone"), append(settings, ssao.DefaultOptions())
	for i, o := range settings {
		o.Threads, o.Radius = 1, g.DefaultRadius()
		b.Run(names[i], func(b *testing.B) {
			for b.Loop() {
				shadeWith(b, g, o)
			}
		})
	}
}
