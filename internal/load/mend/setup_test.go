package mend_test

import (
	"math"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/ssao"
)

type vec = raytrace.Vec

const width, height, fov, radius = 192, 108, 50, .6

// room has a floor and a wall that are partly open, a box, and a ball that may be moved along the floor.
func room(ballX float64) *raytrace.Scene {
	s := &raytrace.Scene{View: raytrace.View{Eye: vec{2.5, -5, 2.5}, Target: vec{0, 0, .6}, FOV: fov}}
	s.Floor(0).Wall(vec{0, 1.5, 0}, vec{0, -1, 0})
	return s.Paint(vec{.05, .05, .05}).Box(vec{-1.2, .3, .5}, vec{1, 1, 1}).Sphere(vec{ballX, -.3, .6}, .6)
}

// frame is passes as a renderer stores them, and their true mask.
type frame struct {
	gbuffer.Planes
	source gbuffer.Source
	truth  *gbuffer.Plane
}

func expose(t testing.TB, s *raytrace.Scene, flaws raytrace.Flaws) frame {
	t.Helper()
	if testing.Short() && (flaws.Filter || flaws.Pan != vec{} || flaws.Moments != nil) {
		t.Skip("traces many samples for each pixel")
	}
	g, truth, err := s.Expose(t.Context(), width, height, flaws, radius, 0)
	if err != nil {
		t.Fatal(err)
	}
	source := gbuffer.Source{FOV: fov, DepthType: gbuffer.DepthPlanar, NormalSpace: gbuffer.SpaceView}
	if s.View.OrthoWidth > 0 {
		source.FOV, source.OrthoWidth = 0, s.View.OrthoWidth
	}
	return frame{gbuffer.Planes{Depth: g.Depth, Normal: g.Normal, Color: g.Color}, source, truth}
}

func (f frame) withoutNormals() frame {
	f.Normal, f.source.NormalSpace = [3]*gbuffer.Plane{}, ""
	return f
}

func (f frame) unmended() frame {
	f.source.NoMend = true
	return f
}

func (f frame) load(t testing.TB) (*gbuffer.GBuffer, *gbuffer.Report) {
	t.Helper()
	g, report, err := gbuffer.LoadPlanes(t.Context(), f.Planes, f.source)
	if err != nil {
		t.Fatal(err)
	}
	return g, report
}

func (f frame) notes(t testing.TB) string {
	t.Helper()
	_, report := f.load(t)
	return strings.Join(report.Notes, "\n")
}

func (f frame) compute(t testing.TB, o ssao.Options) *ssao.Result {
	t.Helper()
	g, _ := f.load(t)
	o.Radius, o.Threads = radius, f.source.Threads
	result, err := ssao.Compute(t.Context(), g, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func using(method ssao.Method) ssao.Options {
	o := ssao.DefaultOptions()
	o.Method = method
	return o
}

func (f frame) mask(t testing.TB, method ssao.Method) []float32 {
	t.Helper()
	return f.compute(t, using(method)).Mask.Pix
}

// rmse is over the pixels that where accepts, or all if it is nil.
func rmse(a, b []float32, where func(i int) bool) float64 {
	var squares, count float64
	for i := range a {
		if where == nil || where(i) {
			squares, count = squares+math.Pow(float64(a[i]-b[i]), 2), count+1
		}
	}
	return math.Sqrt(squares / count)
}

// open reports whether the truth is white for two pixels round pixel i.
func (f frame) open(i int) bool {
	for y := max(i/width-2, 0); y < min(i/width+3, height); y++ {
		for _, v := range f.truth.Row(y)[max(i%width-2, 0):min(i%width+3, width)] {
			if v < 1 {
				return false
			}
		}
	}
	return true
}
