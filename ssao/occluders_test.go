package ssao_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/method/shapes/shapetest"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
	"github.com/ssao/ssao/ssao/analytic"
)

const statedOccluderError = 0.004

func bareFloor() *raytrace.Scene {
	set := &raytrace.Scene{View: raytrace.View{Eye: camera.Vec3{1, -6, 4}, FOV: 55}}
	return set.Floor(0)
}

func occluderOptions(t testing.TB, shapes ...analytic.Shape) ssao.Options {
	t.Helper()
	scene, err := analytic.NewScene(shapes...)
	if err != nil {
		t.Fatal(err)
	}
	o := ssao.DefaultOptions()
	o.Method, o.Occluders = ssao.None, scene
	return o
}

// scattered fills the air over the middle of the floor with spheres, or with every kind of shape.
func scattered(seed uint64, count int, size float64, mixed bool) []analytic.Shape {
	random, shapes := shapetest.New(seed), make([]analytic.Shape, count)
	for i := range shapes {
		kind := 0
		if mixed {
			kind = i
		}
		shapes[i] = random.Shape(kind, random.Within(camera.Vec3{-4, -4, 0}, camera.Vec3{4, 3, 3}), size)
	}
	return shapes
}

func TestOccludersMatchTheOnePointFunction(t *testing.T) {
	still, flat := scenes.StillLife(), scenes.StillLife()
	flat.View.OrthoWidth, flat.View.ShiftX = 6, 0.1
	for name, c := range map[string]struct {
		set    *raytrace.Scene
		shapes []analytic.Shape
	}{
		"a few large":  {still, scattered(1, 12, 0.7, true)},
		"orthographic": {flat, scattered(2, 12, 0.7, true)},
		"many small":   {bareFloor(), scattered(3, 45, 0.15, true)},
		"spheres":      {still, scattered(4, 60, 0.25, false)},
	} {
		t.Run(name, func(t *testing.T) {
			g, o := renderSet(t, c.set, 133, 35), occluderOptions(t, c.shapes...)
			g.DepthStep = gbuffer.DepthStep{}
			vector := shadeWith(t, g, o)
			checkWarning(t, vector, "")
			checkSameForAnyThreads(t, g, o)
			o.CPU = ssao.Portable
			if gap := largestGap(vector.Mask.Pix, shadeWith(t, g, o).Mask.Pix); !(gap < 0.001) {
				t.Errorf("the CPU paths differ by %g", gap)
			}
			var off []string
			eachSurface(g, func(i int, p, n camera.Vec3) {
				if i%5 != 0 {
					return
				}
				if got, want := vector.Mask.Pix[i], o.Occluders.Visibility(p, n); !(math.Abs(float64(got)-want) <= statedOccluderError) {
					off = append(off, fmt.Sprintf("pixel %d is %.4f, want %.4f", i, got, want))
				}
			})
			if len(off) > 0 {
				t.Errorf("%d pixels are out: %s", len(off), off[0])
			}
		})
	}
}

func TestStandInsDoNotShadeTheirOwnSurface(t *testing.T) {
	ball, crate := analytic.Sphere{Center: camera.Vec3{0, 0, 1}, Radius: 2}, analytic.Box{Size: camera.Vec3{3, 2, 2}, RotationDeg: camera.Vec3{10, 20, 30}}
	const far = 500
	for name, c := range map[string]struct {
		shape analytic.Shape
		build func(*raytrace.Scene) *raytrace.Scene
	}{
		"sphere":                    {ball, func(s *raytrace.Scene) *raytrace.Scene { return s.Sphere(ball.Center, ball.Radius) }},
		"mesh just inside a sphere": {ball, func(s *raytrace.Scene) *raytrace.Scene { return s.Sphere(ball.Center, 0.99*ball.Radius) }},
		"box": {crate, func(s *raytrace.Scene) *raytrace.Scene {
			return s.Solid(raytrace.Cuboid(crate.Size).Turn(crate.RotationDeg))
		}},
		"floor as a box, a little high": {
			analytic.Box{Center: camera.Vec3{0, 0, -0.9995}, Size: camera.Vec3{2 * far, 2 * far, 2}},
			func(s *raytrace.Scene) *raytrace.Scene { return s.Floor(0) },
		},
		"floor as a quad": {
			analytic.Quad(camera.Vec3{-far, -far}, camera.Vec3{-far, far}, camera.Vec3{far, far}, camera.Vec3{far, -far}),
			func(s *raytrace.Scene) *raytrace.Scene { return s.Floor(0) },
		},
	} {
		g, o := renderSet(t, c.build(&raytrace.Scene{View: bareFloor().View}), 160, 90), occluderOptions(t, c.shape)
		for _, stored := range []string{"floats", "halves"} {
			for _, o.CPU = range []ssao.CPU{ssao.Auto, ssao.Portable} {
				if darkest := slices.Min(shadeWith(t, g, o).Mask.Pix); !(darkest > 0.995) {
					t.Errorf("%s in %s on the %s path: the darkest pixel is %g", name, stored, o.CPU, darkest)
				}
			}
			storeAsHalves(g)
		}
	}
}

func TestFloorUnderABoxIsCovered(t *testing.T) {
	g, o := renderSet(t, bareFloor(), 160, 90), occluderOptions(t, analytic.Box{Center: camera.Vec3{0, 0, 1}, Size: camera.Vec3{2, 2, 2}})
	for range 2 {
		mask := shadeWith(t, g, o).Mask.Pix
		eachSurface(g, func(i int, p, _ camera.Vec3) {
			if beyond := max(math.Abs(p[0]), math.Abs(p[1])) - 1; beyond < -0.02 && mask[i] > 0.001 || beyond > 0.02 && mask[i] < 0.5 {
				t.Fatalf("%g beyond the box, the mask is %g", beyond, mask[i])
			}
		})
		storeAsHalves(g)
	}
}

func TestOccludersMultiplyTheMaskAtTheirStrength(t *testing.T) {
	g, o := renderSet(t, scenes.StillLife(), 64, 36), occluderOptions(t, scattered(5, 6, 0.7, true)...)
	alone := shadeWith(t, g, o).Mask.Pix
	o.Method, o.Strength = ssao.Cone, 2
	both := shadeWith(t, g, o).Mask.Pix
	o.Occluders = nil
	want := shadeWith(t, g, o).Mask.Pix
	for i, open := range alone {
		want[i] *= max(1-2*(1-open), 0)
	}
	if gap := largestGap(both, want); !(gap < 2*statedOccluderError) {
		t.Errorf("the product is out by %g", gap)
	}
}

func TestOccludersAreInViewSpaceWithoutAPose(t *testing.T) {
	g, center := renderSet(t, bareFloor(), 64, 36), camera.Vec3{0, 0, 1.5}
	want := shadeWith(t, g, occluderOptions(t, analytic.Sphere{Center: center, Radius: 1})).Mask.Pix
	viewFromWorld, _ := g.Camera.WorldFromView.Inverse()
	g.Camera.WorldFromView = nil
	got := shadeWith(t, g, occluderOptions(t, analytic.Sphere{Center: viewFromWorld.Point(center), Radius: 1})).Mask.Pix
	if gap := largestGap(got, want); !(gap < statedOccluderError) || slices.Min(got) > 0.6 {
		t.Errorf("the masks differ by %g, and the darkest pixel is %g", gap, slices.Min(got))
	}
}

func TestOccluderWarnings(t *testing.T) {
	g := renderSet(t, bareFloor(), 32, 18)
	buried := occluderOptions(t, analytic.Sphere{Center: camera.Vec3{0, 0, -5}, Radius: 1})
	checkWarning(t, shadeWith(t, g, buried), "no occluder affects any pixel (1 sphere)")
	checkWarning(t, shadeWith(t, g, occluderOptions(t)), "no occluder affects any pixel (no shapes)")
	checkWarning(t, shadeWith(t, g, occluderOptions(t, analytic.Box{Size: camera.Vec3{1e3, 1e3, 1e3}})), "cover every pixel")
	g.Camera.WorldFromView = nil
	checkWarning(t, shadeWith(t, g, occluderOptions(t, analytic.Sphere{Center: camera.Vec3{0, -1e4}, Radius: 1})), "view space")
	clear(g.Depth.Pix)
	checkWarning(t, shadeWith(t, g, buried), "")
}

func BenchmarkOccluders(b *testing.B) {
	benchmarkBesideCone(b, renderSet(b, scenes.StillLife(), 1920, 1080),
		[]string{"10_mixed", "10_spheres", "1000_spheres", "1000_mixed"},
		occluderOptions(b, scattered(1, 10, 0.7, true)...),
		occluderOptions(b, scattered(1, 10, 0.05, false)...),
		occluderOptions(b, scattered(1, 1000, 0.05, false)...),
		occluderOptions(b, scattered(1, 1000, 0.05, true)...))
}
