package scenes

import (
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
)

func render(t testing.TB, s *Scene, w, h int) *gbuffer.GBuffer {
	t.Helper()
	g, err := s.Render(t.Context(), w, h, 0)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func trace(t testing.TB, s *Scene, g *gbuffer.GBuffer, radius float64, rays, threads int) []float32 {
	t.Helper()
	mask, err := s.Occlusion(t.Context(), g, radius, rays, threads)
	if err != nil {
		t.Fatal(err)
	}
	return mask.Pix
}

func TestScenesAreWorthLookingAt(t *testing.T) {
	scenes, seeds := []*Scene{StillLife(), Interior()}, uint64(10)
	if testing.Short() {
		scenes, seeds = scenes[:1], 0
	}
	for seed := range seeds {
		scenes = append(scenes, Random(seed))
	}
	for _, s := range scenes {
		g, mean := render(t, s, 32, 18), 0.0
		for _, v := range trace(t, s, g, s.Radius, 16, 0) {
			mean += float64(v) / (32 * 18)
		}
		if !(mean > 0.6 && mean < 0.985) {
			t.Errorf("%s: mean visibility is %g", s.Name, mean)
		}
	}
}

func TestResultsDependOnlyOnTheSeed(t *testing.T) {
	a, b := Random(2), Random(2)
	if !slices.Equal(trace(t, a, render(t, a, 32, 18), a.Radius, 8, 1), trace(t, b, render(t, b, 32, 18), b.Radius, 8, 5)) {
		t.Error("two runs differ")
	}
}

func BenchmarkRender(b *testing.B) {
	s := Interior()
	for b.Loop() {
		render(b, s, 320, 180)
	}
}

func BenchmarkOcclusion(b *testing.B) {
	const w, h, rays = 160, 90, 64
	for _, s := range []*Scene{StillLife(), Random(1), Random(3)} {
		g := render(b, s, w, h)
		b.Run("scene="+s.Name, func(b *testing.B) {
			for b.Loop() {
				trace(b, s, g, s.Radius, rays, 1)
			}
			b.ReportMetric(float64(b.N)*w*h*rays/1e6/b.Elapsed().Seconds(), "Mrays/s")
		})
	}
}
