package ssao

import (
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

type vec = raytrace.Vec

// eachSampler runs a test for the cone method and for each quality of the horizon method.
func eachSampler(t *testing.T, test func(t *testing.T, o Options)) {
	o := DefaultOptions()
	t.Run("cone", func(t *testing.T) { test(t, o) })
	o.Method = Horizon
	for _, o.Quality = range []Quality{Draft, Normal, Best} {
		t.Run("horizon "+string(o.Quality), func(t *testing.T) { test(t, o) })
	}
}

func rendered(t testing.TB, scene *raytrace.Scene, w, h int) *gbuffer.GBuffer {
	t.Helper()
	g, err := scene.Render(t.Context(), w, h, 0)
	must(t, err)
	return g
}

func computed(t testing.TB, g *gbuffer.GBuffer, o Options) *Result {
	t.Helper()
	result, err := Compute(t.Context(), g, o)
	must(t, err)
	return result
}

// cornerScene is a floor at z = 0 and a wall at y = 0.
func cornerScene(view raytrace.View) *raytrace.Scene {
	view.Eye = vec{1, -6, 5}
	return (&raytrace.Scene{View: view}).Paint(vec{0, 0, 1}).Floor(0).Paint(vec{1, 0, 0}).Wall(vec{}, vec{0, -1, 0})
}

func worldPoint(g *gbuffer.GBuffer, i int) vec {
	x, y := i%g.Depth.W, i/g.Depth.W
	return g.Camera.WorldFromView.Point(g.Camera.Unproject(float64(x)+.5, float64(y)+.5, float64(g.Depth.Pix[i])))
}

// meanWhere averages a value over the pixels whose world-space point is chosen.
func meanWhere(t *testing.T, g *gbuffer.GBuffer, chosen func(p vec) bool, value func(i int, p vec) float64) float64 {
	t.Helper()
	sum, count := 0.0, 0.0
	for i, depth := range g.Depth.Pix {
		if p := worldPoint(g, i); depth > 0 && chosen(p) {
			sum, count = sum+value(i, p), count+1
		}
	}
	if count < 20 {
		t.Fatalf("only %g pixels were chosen", count)
	}
	return sum / count
}

func floorWithin(near, far float64) func(p vec) bool {
	return func(p vec) bool { return math.Abs(p[2]) < 1e-3 && -p[1] > near && -p[1] < far && math.Abs(p[0]) < 1.5 }
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func filledPlane(w, h int, value float32) *gbuffer.Plane {
	return &gbuffer.Plane{Pix: slices.Repeat([]float32{value}, w*h), W: w, H: h}
}
