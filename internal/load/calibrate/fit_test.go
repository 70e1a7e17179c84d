package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestRecoversRandomCamerasAndConventions(t *testing.T) {
	for seed := range seeds() {
		s := render(t, scenes.Random(seed), 480, 270)
		r := rand.New(rand.NewPCG(seed, 1))
		for round := range 2 {
			t.Run(fmt.Sprint(seed, "/", round), func(t *testing.T) {
				want := s.randomModel(r)
				f := s.write(want)
				s.expect(t, calibrate.Fit(f, calibrate.Known{}), want, 0.25)
				known := calibrate.Known{Lens: &want.Lens, Depth: want.Depth, Space: &want.Space, Encoding: want.Encoding}
				s.expect(t, calibrate.Fit(f, known), want, 1e-9)
			})
		}
		t.Run(fmt.Sprint(seed, "/half"), func(t *testing.T) {
			f := s.write(s.blender())
			apply(toHalf, f.Depth, f.Normal[0], f.Normal[1], f.Normal[2])
			s.expect(t, calibrate.Fit(f, calibrate.Known{}), s.blender(), 1)
		})
	}
}

func TestSurvivesCoarseAndNoisyPasses(t *testing.T) {
	s := render(t, furnished(55), 384, 216)
	want := s.blender()
	want.Encoding = calibrate.Unsigned
	r := rand.New(rand.NewPCG(1, 2))
	blur := func(planes ...[]float32) {
		for _, plane := range planes {
			sharp := slices.Clone(plane)
			for i := s.w; i < len(plane)-s.w; i++ {
				plane[i] = (4*sharp[i] + sharp[i-1] + sharp[i+1] + sharp[i-s.w] + sharp[i+s.w]) / 8
			}
		}
	}
	for _, c := range []struct {
		name      string
		tolerance float64
		spoil     func(f *calibrate.Frame)
	}{
		{"half-float depth", 0.2, func(f *calibrate.Frame) { apply(toHalf, f.Depth) }},
		{"whole millimetres", 0.1, func(f *calibrate.Frame) { apply(toStep(1e-3), f.Depth); f.DepthStep.Constant = 1e-3 }},
		{"undeclared steps", 0.3, func(f *calibrate.Frame) { apply(toStep(3e-3), f.Depth) }},
		{"8-bit normals", 0.2, func(f *calibrate.Frame) { apply(toStep(1.0/255), f.Normal[:]...) }},
		{"filtered", 0.1, func(f *calibrate.Frame) { blur(f.Depth); blur(f.Normal[:]...) }},
		{"bump maps", 0.5, func(f *calibrate.Frame) {
			apply(func(v float32) float32 { return v + 0.03*float32(r.NormFloat64()) }, f.Normal[:]...)
		}},
		{"holes", 0.1, func(f *calibrate.Frame) {
			for range len(f.Depth) / 20 {
				f.Depth[r.IntN(len(f.Depth))] = 0
				f.Normal[r.IntN(3)][r.IntN(len(f.Depth))] = []float32{float32(math.NaN()), float32(math.Inf(1)), 1e30}[r.IntN(3)]
			}
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := s.write(want)
			c.spoil(&f)
			s.expect(t, calibrate.Fit(f, calibrate.Known{}), want, c.tolerance)
		})
	}
}

func TestDecidesSparseScenes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	foliage := set(50).Floor(0)
	for range 1500 {
		leaf := raytrace.Polygon(vec{}, vec{0.35, 0, 0}, vec{0, 0.35, 0})
		foliage.Sheet(leaf.Turn(vec{r.Float64() * 360, r.Float64() * 360, r.Float64() * 360}).Move(vec{r.Float64()*6 - 3, r.Float64()*6 - 3, r.Float64() * 2}))
	}
	for name, scene := range map[string]*raytrace.Scene{
		"a lone cube":             set(40).Box(vec{0, 0, 0.7}, vec{1.5, 1.5, 1.5}),
		"a lone ball":             set(40).Sphere(vec{0.5, 0, 1}, 1),
		"a speck":                 set(60).Box(vec{0, 0, 0.7}, vec{0.3, 0.3, 0.3}),
		"a small ball on a floor": set(60).Floor(0).Sphere(vec{0, 0, 0.4}, 0.4),
		"a telephoto lens":        furnished(12),
		"a very wide lens":        furnished(130),
		"foliage":                 foliage,
	} {
		t.Run(name, func(t *testing.T) {
			s := render(t, scene, 320, 180)
			s.expect(t, calibrate.Fit(s.write(s.blender()), calibrate.Known{}), s.blender(), 0.2)
		})
	}
}

func TestKnowsWhatThePixelsLeaveOpen(t *testing.T) {
	level := func() *raytrace.Scene {
		return &raytrace.Scene{View: raytrace.View{Eye: vec{0, -6, 1.5}, Target: vec{0, 0, 1.5}, FOV: 45}}
	}
	for name, c := range map[string]struct {
		scene *raytrace.Scene
		lens  bool
	}{
		"a floor":                       {set(45).Floor(0), true},
		"a wall":                        {set(45).Wall(vec{}, vec{0, -1, 0}), true},
		"a wall, square on":             {level().Wall(vec{}, vec{0, -1, 0}), true},
		"a floor and a wall, square on": {level().Floor(0).Wall(vec{0, 6, 0}, vec{0, -1, 0}), true},
		"a floor and a wall":            {set(45).Floor(0).Wall(vec{0, 1, 0}, vec{0, -1, 0}), false},
	} {
		s := render(t, c.scene, 320, 180)
		for storage, round := range map[string]func(float32) float32{"float": toStep(1e-30), "half": toHalf} {
			t.Run(name+"/"+storage, func(t *testing.T) {
				f := s.write(s.blender())
				apply(round, f.Depth)
				got := calibrate.Fit(f, calibrate.Known{AssumedFOV: 70})
				if got.Assumed.Lens != c.lens || !got.Assumed.Space || got.Depth != calibrate.Planar || got.Residual > 1 {
					t.Errorf("assumed %+v, depth type %v, residual %.2f°", got.Assumed, got.Depth, got.Residual)
				}
				want := s.Camera
				if c.lens {
					want.FX = 160 / math.Tan(35*math.Pi/180)
				}
				if e := lensError(got.Lens, want, s.w); e > 0.3 {
					t.Errorf("lens = %+v, off by %.2f°", got.Lens, e)
				}
				expectNoWarning(t, got)
				expectNoWarning(t, calibrate.Fit(f, calibrate.Known{Lens: &s.Camera}))
			})
		}
	}
}

func TestRadialDepthOfOnePlaneGivesTheLens(t *testing.T) {
	s := render(t, set(45).Wall(vec{}, vec{0, -1, 0}), 160, 90)
	want := s.blender()
	want.Depth = calibrate.Radial
	got := calibrate.Fit(s.write(want), calibrate.Known{})
	if got.Assumed.Lens || got.Depth != calibrate.Radial || lensError(got.Lens, want.Lens, s.w) > 0.1 {
		t.Errorf("got %+v", got)
	}
}

func TestTinyAndEmptyFrames(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {2, 1}, {1, 9}, {3, 3}, {5, 4}, {200, 2}} {
		for _, scene := range []*raytrace.Scene{furnished(30), set(30)} {
			s := render(t, scene, size[0], size[1])
			want := s.blender()
			want.Space.ViewFromStored = camera.Identity()
			got := calibrate.Fit(s.write(want), calibrate.Known{AssumedFOV: 30})
			if !got.Assumed.Lens || got.Space != want.Space || got.Depth != want.Depth || lensError(got.Lens, want.Lens, s.w) > 1e-9 {
				t.Errorf("%v: got %+v", size, got)
			}
			expectNoWarning(t, got)
		}
	}
}

func TestSnapsToKnownSpaces(t *testing.T) {
	s := render(t, furnished(50), 240, 135)
	for _, space := range []calibrate.Space{
		{ViewFromStored: flip(1, 1, 1)}, {ViewFromStored: flip(1, 1, -1)}, {ViewFromStored: flip(-1, -1, -1)},
		{ViewFromStored: flip(1, -1, -1), PerRay: true},
	} {
		want := s.blender()
		want.Space = space
		f := s.write(want)
		apply(toHalf, f.Depth)
		got := calibrate.Fit(f, calibrate.Known{ViewFromWorld: new(s.viewFromWorld())})
		if got.Space != space || got.World || got.Lens.CX != 120 || got.Lens.CY != 67.5 {
			t.Errorf("got %+v; want exactly %+v, centred", got.Model, space)
		}
	}
	if got := calibrate.Fit(s.write(s.blender()), calibrate.Known{ViewFromWorld: new(s.viewFromWorld())}); !got.World {
		t.Errorf("world normals did not snap to the pose: %+v", got.Space)
	}
}

func TestIsDeterministicAndBlindToScale(t *testing.T) {
	s := render(t, furnished(50), 240, 135)
	f := s.write(s.blender())
	first := calibrate.Fit(f, calibrate.Known{})
	for _, scale := range []float32{1, 0x1p-30, 0x1p50} {
		apply(func(z float32) float32 { return z * scale }, f.Depth)
		if got := calibrate.Fit(f, calibrate.Known{}); got != first {
			t.Errorf("after scaling by %g: %+v; want %+v", scale, got, first)
		}
	}
}

func TestFollowsTheWindowsAndPixelAspect(t *testing.T) {
	s := render(t, furnished(50), 320, 180)
	whole := s.write(s.blender())
	// Every third row of a crop.
	const left, top, w, h = 40, 30, 250, 45
	crop := func(plane []float32) (cropped []float32) {
		for y := range h {
			cropped = append(cropped, plane[(top+3*y+1)*s.w+left:][:w]...)
		}
		return cropped
	}
	got := calibrate.Fit(calibrate.Frame{
		Grid:   calibrate.Grid{W: w, H: h, CenterX: 160 - left, CenterY: (90 - top) / 3, DisplayWidth: 320, PixelAspect: 1.0 / 3},
		Depth:  crop(whole.Depth),
		Normal: [3][]float32{crop(whole.Normal[0]), crop(whole.Normal[1]), crop(whole.Normal[2])},
	}, calibrate.Known{}).Lens
	if lensError(got, s.Camera, s.w) > 0.1 || math.Abs(got.FX/got.FY-3) > 1e-9 || got.CX != 120 || got.CY != 20 {
		t.Errorf("lens = %+v", got)
	}
}

func TestFindsPixelsThatAreNotSquareUnasked(t *testing.T) {
	boxes := set(50).Floor(0).Box(vec{0, 0, 1}, vec{2, 2, 2})
	parallel := furnished(0)
	parallel.View.OrthoWidth, parallel.View.Eye = 6, vec{3, -6, 6}
	for name, c := range map[string]struct {
		scene *raytrace.Scene
		every int
	}{"anamorphic boxes": {boxes, 2}, "any shape": {furnished(50), 3}, "orthographic": {parallel, 2}} {
		s := render(t, c.scene, 360, 180)
		f := s.write(s.blender())
		f.W /= c.every
		f.CenterX, f.CenterY, f.DisplayWidth = (180-0.5)/float64(c.every)+0.5, 90, float64(f.W)
		for _, plane := range []*[]float32{&f.Depth, &f.Normal[0], &f.Normal[1], &f.Normal[2]} {
			for i := range f.W * f.H {
				(*plane)[i] = (*plane)[i*c.every]
			}
		}
		got := calibrate.Fit(f, calibrate.Known{})
		wantX, wantY := s.Camera.FX/float64(c.every), s.Camera.FY
		if math.Abs(got.Lens.FX/wantX-1) > 0.005 || math.Abs(got.Lens.FY/wantY-1) > 0.005 || got.Lens.CY != 90 || got.Assumed.Lens {
			t.Errorf("%s: lens = %+v; want focal lengths %g and %g", name, got.Lens, wantX, wantY)
		}
	}
}

// Whatever the planes hold, the model must be one that a caller can use.
func TestGarbageGivesAUsableModel(t *testing.T) {
	extremes := []float32{0, 1, -1, 0.5, 1e-44, 3e38, float32(math.NaN()), float32(math.Inf(1))}
	for seed := range 10 * seeds() {
		r := rand.New(rand.NewPCG(seed, 11))
		grid := calibrate.Grid{W: 1 + r.IntN(48), H: 1 + r.IntN(48)}
		plane := func(valid func(float32) bool) []float32 {
			values := make([]float32, grid.W*grid.H)
			base, slope, wild := extremes[r.IntN(len(extremes))], r.Float32()*float32(r.IntN(2))/100, r.Float64()*float64(r.IntN(2))
			for i := range values {
				v := base + slope*float32(i%grid.W+i/grid.W)
				if r.Float64() < wild {
					v = extremes[r.IntN(len(extremes))] * r.Float32()
				}
				if valid(v) {
					values[i] = v
				}
			}
			return values
		}
		anything := func(float32) bool { return true }
		depth := plane(func(z float32) bool { return z > 0 && z <= math.MaxFloat32 })
		vectors := [3][]float32{plane(anything), plane(anything), plane(anything)}
		got := calibrate.Fit(calibrate.Frame{Grid: grid, Depth: depth, Normal: vectors}, calibrate.Known{Depth: calibrate.DepthType(r.IntN(4))})
		length := got.Space.ViewFromStored.Direction(vec{1, 2, 2}).Length()
		if !isUsable(got.Lens) || !(math.Abs(length-3) < 1e-6) || got.Depth == 0 || got.Encoding == 0 || math.IsNaN(got.Residual) {
			t.Errorf("seed %d: %+v", seed, got)
		}
		if placed, ok := calibrate.FromPositions(calibrate.Positions{Grid: grid, Position: vectors}); ok && !isUsable(placed.Camera) {
			t.Errorf("seed %d: %+v", seed, placed)
		}
	}
}

func isUsable(lens camera.Camera) bool {
	return lens.FX > 0 && lens.FY > 0 && math.Abs(lens.FX+lens.FY+lens.CX+lens.CY) < math.Inf(1)
}

func BenchmarkFit(b *testing.B) {
	s := render(b, scenes.Interior(), 1920, 1080)
	want := s.blender()
	exact, half := s.write(want), s.write(want)
	apply(toHalf, half.Depth, half.Normal[0], half.Normal[1], half.Normal[2])
	for _, c := range []struct {
		name  string
		frame calibrate.Frame
		known calibrate.Known
	}{
		{"unknown", exact, calibrate.Known{}},
		{"offset", exact, calibrate.Known{Offset: calibrate.Unlikely}},
		{"half", half, calibrate.Known{}},
		{"lens", exact, calibrate.Known{Lens: &want.Lens}},
		{"sequence", exact, calibrate.Known{Prior: &want}},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				calibrate.Fit(c.frame, c.known)
			}
		})
	}
}
