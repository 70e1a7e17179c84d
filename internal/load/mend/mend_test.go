package mend_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/load/mend"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

func TestCleanPassesAreLeftBitForBit(t *testing.T) {
	for _, scene := range []*raytrace.Scene{room(1), scenes.StillLife(), scenes.Interior(), scenes.Random(6), scenes.Random(21)} {
		g, err := scene.Render(t.Context(), 320, 180, 0)
		if err != nil {
			t.Fatal(err)
		}
		clean := frame{Planes: gbuffer.Planes{Depth: g.Depth, Normal: g.Normal}, source: gbuffer.Source{Intrinsics: [4]float64{g.Camera.FX, g.Camera.FY, g.Camera.CX, g.Camera.CY}}}
		for _, f := range []frame{clean, clean.withoutNormals()} {
			got, report := f.load(t)
			want, _ := f.unmended().load(t)
			same := slices.Equal(got.Depth.Pix, want.Depth.Pix) && got.DepthStep == want.DepthStep
			for axis, plane := range got.Normal {
				same = same && slices.Equal(plane.Pix, want.Normal[axis].Pix)
			}
			if !same || got.Softness != nil || got.GeometricNormal[0] != nil || strings.Contains(fmt.Sprint(report.Notes), "mended") {
				t.Errorf("%q was mended: %q", scene.Name, report.Notes)
			}
		}
	}
}

// A filter a hundredth of a pixel wide still mixes the odd normal.
func TestAFewShortNormalsAreNoFilter(t *testing.T) {
	f := expose(t, scenes.StillLife(), raytrace.Flaws{})
	for _, plane := range f.Normal {
		for i := 0; i < len(plane.Pix); i += 499 {
			plane.Pix[i] *= .8
		}
	}
	f.source.FOV = scenes.StillLife().View.FOV
	if g, report := f.load(t); g.Softness != nil {
		t.Errorf("the notes are %q", report.Notes)
	}
}

func TestFlawedPassesGiveNearlyTheCleanResult(t *testing.T) {
	flawed := func(flaws raytrace.Flaws) func(t *testing.T) frame {
		return func(t *testing.T) frame { return expose(t, room(1), flaws) }
	}
	pan := raytrace.Flaws{Filter: true, Pan: vec{.2}}
	cases := map[string]struct {
		frame func(t *testing.T) frame
		note  string
	}{
		"motion blur":             {flawed(pan), "scattered"},
		"motion blur, depth only": {func(t *testing.T) frame { return flawed(raytrace.Flaws{Pan: vec{.15, .1}})(t).withoutNormals() }, "scattered"},
		"defocus":                 {flawed(raytrace.Flaws{Filter: true, Aperture: .08, Focus: 3}), "scattered"},
		"jitter":                  {flawed(raytrace.Flaws{Jitter: true}), "scattered"},
		"bump":                    {flawed(raytrace.Flaws{Bump: .7, BumpSize: .3}), "shading normals"},
		"orthographic blur": {func(t *testing.T) frame {
			s := room(1)
			s.View.OrthoWidth = 5.5
			return expose(t, s, pan)
		}, "scattered"},
		"depth camera": {func(t *testing.T) frame {
			f := flawed(raytrace.Flaws{})(t).withoutNormals()
			raytrace.ThroughDepthCamera(f.Depth, 2.5)
			return f
		}, "scattered"},
		"repeated pixels": {func(t *testing.T) frame {
			f := flawed(raytrace.Flaws{})(t).withoutNormals()
			for i := range f.Depth.Pix {
				f.Depth.Pix[i] = f.Depth.Pix[i/width&^1*width+i%width&^1]
			}
			return f
		}, "scattered"},
		"glass": {func(t *testing.T) frame {
			f := flawed(raytrace.Flaws{})(t)
			for axis, v := range []float32{-.64, 0, .77} {
				for y := height / 5; y < height*4/5; y++ {
					for x := width / 4; x < width*3/4; x++ {
						f.Normal[axis].Row(y)[x] = v
					}
				}
			}
			return f
		}, "glass"},
	}
	clean := expose(t, room(1), raytrace.Flaws{})
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := c.frame(t)
			if notes := f.notes(t); !strings.Contains(notes, c.note) {
				t.Errorf("the notes are %q, want %q in them", notes, c.note)
			}
			for _, method := range []ssao.Method{ssao.Cone, ssao.Horizon} {
				mask, cleanMask := f.mask(t, method), clean.mask(t, method)
				usual, usualOpen := rmse(cleanMask, clean.truth.Pix, nil), rmse(cleanMask, clean.truth.Pix, clean.open)
				all, open := rmse(mask, f.truth.Pix, nil), rmse(mask, f.truth.Pix, f.open)
				if !(all < usual+.012 && open < usualOpen+.012) {
					t.Errorf("%s: RMSE is %.4f, and %.4f in the open; clean passes have %.4f and %.4f", method, all, open, usual, usualOpen)
				}
			}
		})
	}
}

func TestBumpsFinerThanTheFilterShowInTheShade(t *testing.T) {
	f := expose(t, room(1), raytrace.Flaws{Bump: .7, BumpSize: .12})
	got, flat := rmse(f.mask(t, ssao.Horizon), f.truth.Pix, nil), rmse(expose(t, room(1), raytrace.Flaws{}).mask(t, ssao.Horizon), f.truth.Pix, nil)
	if !(got < .85*flat) {
		t.Errorf("RMSE is %.4f, and %.4f for the mask of the same room without bumps", got, flat)
	}
}

func TestADefocusedRimHasNoDarkLine(t *testing.T) {
	wall := (&raytrace.Scene{View: raytrace.View{Eye: vec{0, -9, 2.6}, Target: vec{0, 0, 1.2}, FOV: fov}}).Box(vec{0, .5, -3}, vec{30, 1, 10})
	mask := expose(t, wall, raytrace.Flaws{Filter: true, Aperture: .15, Focus: 4}).mask(t, ssao.Cone)
	for y := range height {
		if occlusion := rmse(mask[y*width:][:width], slices.Repeat([]float32{1}, width), nil); occlusion > .03 {
			t.Errorf("row %d of a convex wall has an occlusion of %.3f", y, occlusion)
		}
	}
}

// A coarse mesh's own normals jump from facet to facet, and its shading normals do not.
func TestSmoothShadingShowsNoFacets(t *testing.T) {
	f := expose(t, room(1), raytrace.Flaws{})
	g, _ := f.load(t)
	want, err := ssao.Compute(t.Context(), g, using(ssao.Horizon))
	if err != nil {
		t.Fatal(err)
	}
	for axis := range g.GeometricNormal {
		g.GeometricNormal[axis] = gbuffer.NewPlane(width, height)
	}
	for i := range g.Depth.Pix {
		facet := vec{}
		for axis, plane := range g.Normal {
			facet[axis] = math.Round(float64(plane.Pix[i]) * 8)
		}
		for axis, v := range facet.Unit() {
			g.GeometricNormal[axis].Pix[i] = float32(v)
		}
	}
	if got, err := ssao.Compute(t.Context(), g, using(ssao.Horizon)); err != nil || rmse(got.Mask.Pix, want.Mask.Pix, nil) > .008 {
		t.Errorf("facets change the mask by %.4f (%v)", rmse(got.Mask.Pix, want.Mask.Pix, nil), err)
	}
}

func TestABlurredBallLeavesTheRestSharp(t *testing.T) {
	var moments []*raytrace.Scene
	for n := range 16 {
		moments = append(moments, room(1.4+.3*float64(n)/15))
	}
	f := expose(t, moments[8], raytrace.Flaws{Moments: moments})
	g, _ := f.load(t)
	const farFromTheBall = width / 5
	for y := range height {
		if !slices.Equal(g.Depth.Row(y)[:farFromTheBall], f.Depth.Row(y)[:farFromTheBall]) {
			t.Fatalf("row %d was changed far from the ball", y)
		}
	}
	got, before := rmse(f.mask(t, ssao.Horizon), f.truth.Pix, nil), rmse(f.unmended().mask(t, ssao.Horizon), f.truth.Pix, nil)
	if !(got < .7*before) {
		t.Errorf("RMSE is %.4f, and %.4f without mending", got, before)
	}
}

// As a camera starts to move, scatter grows from nothing, and the mask must not jump when it is first found.
func TestMendingSetsInGradually(t *testing.T) {
	clean := expose(t, room(1), raytrace.Flaws{})
	last, wasMended := clean.mask(t, ssao.Horizon), false
	for noise := 1e-5; noise < 1e-3; noise *= 1.25 {
		f, random := clean, rand.New(rand.NewPCG(1, 2))
		f.Depth = gbuffer.NewPlane(width, height)
		for i, z := range clean.Depth.Pix {
			f.Depth.Pix[i] = z * float32(1+noise*random.NormFloat64())
		}
		mask, mended := f.mask(t, ssao.Horizon), strings.Contains(f.notes(t), "scattered")
		if change := rmse(mask, last, nil); change > .006 || wasMended && !mended {
			t.Errorf("at noise %.2g the mask changed by %.4f; mended: %t, and before: %t", noise, change, mended, wasMended)
		}
		last, wasMended = mask, mended
	}
	if !wasMended {
		t.Error("the noise was never found")
	}
}

func TestEveryOutputIsSoftenedAlikeOnAnyThreads(t *testing.T) {
	for _, flaws := range []raytrace.Flaws{{Filter: true}, {Aperture: .08, Focus: 3}} {
		f, o := expose(t, room(1), flaws), using(ssao.Horizon)
		o.BentNormal, o.Bounce = true, true
		for _, plane := range f.Color {
			for i := range plane.Pix {
				plane.Pix[i] = 1
			}
		}
		f.source.Threads = 1
		one := f.compute(t, o)
		f.source.Threads = 5
		if !slices.Equal(f.compute(t, o).Mask.Pix, one.Mask.Pix) {
			t.Error("the mask depends on the number of threads")
		}
		for i, open := range one.Mask.Pix {
			bent := vec{float64(one.BentNormal[0].Pix[i]), float64(one.BentNormal[1].Pix[i]), float64(one.BentNormal[2].Pix[i])}
			// In a white room, what is hidden comes back as bounce.
			if bounce := one.Bounce[0].Pix[i]; !(math.Abs(float64(open+bounce-1)) < 1e-3 && math.Abs(bent.Length()-1) < 1e-5) {
				t.Fatalf("pixel %d has mask %g, bounce %g and bent normal %v", i, open, bounce, bent)
			}
		}
	}
}

// With many threads every tile is smoothed before any is stored. With one, tiles are stored in between.
func TestSmoothingInPlaceReadsOnlyUnsmoothedPixels(t *testing.T) {
	g, err := room(1).Render(t.Context(), 800, 450, 0)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range g.Depth.Pix {
		g.Depth.Pix[i] *= 1 + float32(random.NormFloat64()*.004*float64(i%800)/800) // fine on the left, and gross on the right
	}
	f := frame{Planes: gbuffer.Planes{Depth: g.Depth, Normal: g.Normal}, source: gbuffer.Source{FOV: fov, Threads: 1}}
	one, _ := f.load(t)
	f.source.Threads = 16
	if many, _ := f.load(t); !slices.Equal(one.Depth.Pix, many.Depth.Pix) || slices.Equal(one.Depth.Pix, g.Depth.Pix) {
		t.Error("depth was not smoothed, or depends on the number of threads")
	}
}

// An edge pixel's true mask and composite are the means over its samples. A finer render stands for those.
func TestEdgePixelsMixTheirSides(t *testing.T) {
	const fine = 3
	large, err := room(1).Render(t.Context(), fine*width, fine*height, 0)
	if err != nil {
		t.Fatal(err)
	}
	// Any mask will do that differs between the sides: here the dark things are open, and the rest half shut.
	maskOf := func(color float32) float32 { return 1 - .5*float32(math.Round(float64(color))) }
	shrunk := func(value func(i int) float32) *gbuffer.Plane {
		p := gbuffer.NewPlane(width, height)
		for i := range large.Depth.Pix {
			p.Pix[i/(fine*width)/fine*width+i%(fine*width)/fine] += value(i) / (fine * fine)
		}
		return p
	}
	color := large.Color[0].Pix
	f := expose(t, room(1), raytrace.Flaws{})
	sharp := f.Color[0].Pix
	for c := range 3 {
		f.Normal[c], f.Color[c] = shrunk(func(i int) float32 { return large.Normal[c].Pix[i] }), shrunk(func(i int) float32 { return color[i] })
	}
	want, wantLit := shrunk(func(i int) float32 { return maskOf(color[i]) }), shrunk(func(i int) float32 { return maskOf(color[i]) * color[i] })
	mixed := func(i int) bool { return want.Pix[i] > .51 && want.Pix[i] < .99 }

	g, _ := f.load(t)
	mask := gbuffer.NewPlane(width, height)
	for i := range mask.Pix {
		mask.Pix[i] = maskOf(sharp[i])
	}
	jagged := rmse(mask.Pix, want.Pix, mixed)
	if err := (*mend.Softness)(g.Softness).Apply(t.Context(), [][]float32{mask.Pix}, g.Depth.Pix, cpu.Default, 0); err != nil {
		t.Fatal(err)
	}
	if got := rmse(mask.Pix, want.Pix, mixed); !(got < jagged/2) {
		t.Errorf("edge pixels are off by %.4f, and by %.4f unmixed", got, jagged)
	}
	lit, _, err := g.Composite(mask)
	if err != nil {
		t.Fatal(err)
	}
	for i := range mask.Pix {
		mask.Pix[i] *= f.Color[0].Pix[i]
	}
	if got, plain := rmse(lit[0].Pix, wantLit.Pix, mixed), rmse(mask.Pix, wantLit.Pix, mixed); !(got < plain/2) {
		t.Errorf("the composite's edge pixels are off by %.4f, and the plain product's by %.4f", got, plain)
	}
}

func TestSparseDepthDrawsAWarning(t *testing.T) {
	f := expose(t, room(1), raytrace.Flaws{}).withoutNormals()
	if _, report := f.load(t); len(report.Warnings) > 0 {
		t.Errorf("whole depth drew %q", report.Warnings)
	}
	for y := range height {
		if y%4 != 0 {
			clear(f.Depth.Row(y))
		}
	}
	if _, report := f.load(t); !strings.Contains(fmt.Sprint(report.Warnings), "lidar") {
		t.Errorf("scan lines drew %q", report.Warnings)
	}
}

// Noise of any size, in a picture of any shape and with holes, must leave a valid G-buffer and mask.
func FuzzMend(f *testing.F) {
	for _, size := range [][2]uint8{{1, 1}, {2, 200}, {250, 3}, {9, 9}, {64, 48}, {230, 130}} {
		f.Add(size[0], size[1], uint64(size[0]), uint8(3), true)
		f.Add(size[0], size[1], uint64(size[1]), uint8(200), false)
	}
	f.Fuzz(func(t *testing.T, w, h uint8, seed uint64, noise uint8, withNormals bool) {
		random, plane := rand.New(rand.NewPCG(seed, 0)), func() *gbuffer.Plane { return gbuffer.NewPlane(max(int(w), 1), max(int(h), 1)) }
		noisy := frame{Planes: gbuffer.Planes{Depth: plane(), Normal: [3]*gbuffer.Plane{plane(), plane(), plane()}}}
		noisy.source = gbuffer.Source{FOV: fov, DepthType: gbuffer.DepthPlanar, NormalSpace: gbuffer.SpaceView, NormalEncoding: gbuffer.EncodingSigned}
		scale := math.Pow(10, 24*random.Float64()-18)
		for i := range noisy.Depth.Pix {
			if random.IntN(40) > 0 {
				noisy.Depth.Pix[i] = float32(scale * math.Exp(float64(noise)/50*random.NormFloat64()))
			}
			noisy.Normal[2].Pix[i] = 1 - float32(random.IntN(8)/7)*random.Float32()
		}
		if !withNormals {
			noisy = noisy.withoutNormals()
		}
		g, _ := noisy.load(t)
		for i, open := range noisy.mask(t, ssao.Cone) {
			n := vec{float64(g.Normal[0].Pix[i]), float64(g.Normal[1].Pix[i]), float64(g.Normal[2].Pix[i])}
			if z := g.Depth.Pix[i]; !(z >= 0 && z <= math.MaxFloat32 && math.Abs(n.Length()-1) < 1e-4 && open >= 0 && open <= 1) {
				t.Fatalf("pixel %d has depth %g, normal %v and mask %g", i, z, n, open)
			}
		}
	})
}
