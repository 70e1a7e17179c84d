package raytrace

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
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

func worldPoint(g *gbuffer.GBuffer, i int) Vec {
	x, y := float64(i%g.Depth.W)+0.5, float64(i/g.Depth.W)+0.5
	return g.Camera.WorldFromView.Point(g.Camera.Unproject(x, y, float64(g.Depth.Pix[i])))
}

func TestPassesDescribeTheSurface(t *testing.T) {
	for name, view := range map[string]View{
		"perspective":  {Eye: Vec{1, -4, 2}},
		"shifted":      {Eye: Vec{1, -4, 2}, ShiftX: 0.1, ShiftY: -0.1, Roll: 20},
		"orthographic": {Eye: Vec{0, 0, 5}, OrthoWidth: 4},
	} {
		g, seen := render(t, (&Scene{View: view}).Sphere(Vec{}, 1), 40, 30), 0
		for i, depth := range g.Depth.Pix {
			if depth == 0 {
				continue
			}
			seen++
			nView := Vec{float64(g.Normal[0].Pix[i]), float64(g.Normal[1].Pix[i]), float64(g.Normal[2].Pix[i])}
			if p, n := worldPoint(g, i), g.Camera.WorldFromView.Direction(nView); p.Sub(n).Length() > 1e-5 {
				t.Fatalf("%s: point %v has normal %v on the unit sphere", name, p, n)
			}
		}
		if seen < 200 || seen > 400 {
			t.Errorf("%s: the sphere covers %d pixels", name, seen)
		}
	}
}

func TestOcclusionMatchesClosedForms(t *testing.T) {
	above := View{Eye: Vec{0, 0, 0.4}, OrthoWidth: 2}
	for name, c := range map[string]struct {
		scene  *Scene
		radius float64
		want   func(p Vec) float64
	}{
		"open floor": {(&Scene{View: above}).Floor(0), 1, func(Vec) float64 { return 0 }},
		"wall": {(&Scene{View: above}).Floor(0).Wall(Vec{1, 0, 0}, Vec{-1, 0, 0}), 1.5, func(p Vec) float64 {
			d := min((1-p[0])/1.5, 1)
			return (math.Acos(d) - d*math.Sqrt(1-d*d)) / math.Pi
		}},
		"sphere": {(&Scene{View: above}).Floor(0).Sphere(Vec{0, 0, 1.5}, 1), math.Inf(1), func(p Vec) float64 {
			return 1.5 / math.Pow(p.Sub(Vec{0, 0, 1.5}).Length(), 3)
		}},
		"inside a sphere": {(&Scene{View: above}).Sphere(Vec{}, 2), 2, func(Vec) float64 { return 0.25 }},
	} {
		g := render(t, c.scene, 24, 2)
		for i, got := range trace(t, c.scene, g, c.radius, 2000, 0) {
			if want := 1 - c.want(worldPoint(g, i)); math.Abs(float64(got)-want) > 0.008 {
				t.Errorf("%s: pixel %d is %g, want %g", name, i, got, want)
			}
		}
	}
}

// nearestOfAll is the tree's oracle: it tries every shape.
func nearestOfAll(shapes []shape, r ray) float64 {
	nearest := math.Inf(1)
	for i := range shapes {
		for _, h := range shapes[i].intersect(r) {
			if h.t > 0 {
				nearest = min(nearest, h.t)
			}
		}
	}
	return nearest
}

func TestTreeAndPacketsAgreeWithEveryShape(t *testing.T) {
	s := &Scene{}
	random := rand.New(rand.NewPCG(1, 1))
	jitter := func(reach float64) Vec {
		return Vec{2*random.Float64() - 1, 2*random.Float64() - 1, 2*random.Float64() - 1}.Scale(reach)
	}
	for range 300 {
		p := jitter(2)
		s.Sheet(Polygon(p, p.Add(jitter(0.7)), p.Add(jitter(0.7)))).Sphere(jitter(2), 0.01*math.Pow(20, random.Float64()))
	}
	for range 40 {
		origin, normal := jitter(2), jitter(1).Unit()
		p := packet{tree: s.built(), spiral: newSpiral(1 + random.IntN(64))}
		p.Reach = 1
		got, open := p.visibility(origin, normal, rand.New(rand.NewPCG(1, 2))), 0
		for i := range p.spiral.rays {
			r := ray{geom.From[float64](origin), p.direction(i).Wide()}
			want := nearestOfAll(s.shapes, r)
			if h := p.tree.nearest(r); h.t != want && (h.shape != nil || !math.IsInf(want, 1)) {
				t.Fatalf("the tree finds a hit at %g, want %g", h.t, want)
			}
			if want > 1 {
				open++
			}
		}
		if want := float32(open) / float32(p.spiral.rays); got != want {
			t.Errorf("visibility at %v is %g, want %g", origin, got, want)
		}
	}
}

func TestBackDepthIsWhereTheSolidEnds(t *testing.T) {
	cube := Vec{2, 2, 2}
	for name, c := range map[string]struct {
		add  func(*Scene)
		want float64
	}{
		"nothing":      {func(*Scene) {}, 0},
		"box in air":   {func(s *Scene) { s.Floor(-3).Box(Vec{}, cube) }, 11},
		"box on floor": {func(s *Scene) { s.Floor(-1).Box(Vec{}, cube) }, math.MaxFloat32},
		"overlapping":  {func(s *Scene) { s.Box(Vec{}, cube).Sphere(Vec{0, 0, -1.5}, 1) }, 12.5},
		"sheet":        {func(s *Scene) { s.Floor(-1).Sheet(Polygon(Vec{-1, -1}, Vec{1, -1}, Vec{0, 1})) }, 10},
	} {
		s := &Scene{View: View{Eye: Vec{0, 0, 10}}, BackDepth: true}
		c.add(s)
		if got := float64(render(t, s, 1, 1).Back.Pix[0]); math.Abs(got-c.want) > 1e-4*c.want {
			t.Errorf("%s: back depth is %g, want %g", name, got, c.want)
		}
	}
}

func TestSmoothNormalsFollowCurvesAndKeepCreases(t *testing.T) {
	for _, triangle := range Prism(Samples(16, func(t float64) Vec { return Polar(1, t, 0) })[:16], Vec{0, 0, 2}).Smooth().Move(Vec{0, 0, 5}) {
		for c, n := range triangle.N {
			want := Vec{triangle.P[c][0], triangle.P[c][1], 0}
			if triangle.P[0][2] == triangle.P[1][2] && triangle.P[0][2] == triangle.P[2][2] {
				want = Vec{0, 0, 1}
			}
			if facing(n, want).Sub(want).Length() > 1e-9 {
				t.Fatalf("a cylinder's normal at %v is %v, want ±%v", triangle.P[c], n, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	s := (&Scene{View: View{Eye: Vec{0, -1, 1}}}).Floor(0)
	if _, err := s.Render(t.Context(), 0, 4, 0); err == nil {
		t.Error("rendered an empty image")
	}
	if _, err := s.Occlusion(t.Context(), render(t, s, 2, 2), math.NaN(), 8, 0); err == nil {
		t.Error("traced with a radius of NaN")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Render(ctx, 4, 4, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled render returns %v", err)
	}
}
