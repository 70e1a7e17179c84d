package calibrate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// room has no background and no horizon.
func room(fov float64) *raytrace.Scene {
	return furnished(fov).Wall(vec{0, 3, 0}, vec{0, -1, 0}).Wall(vec{-4, 0, 0}, vec{1, 0, 0})
}

func TestFindsAnOffset(t *testing.T) {
	s := render(t, room(55), 240, 135)
	for name, c := range map[string]struct {
		depth         calibrate.DepthType
		offset, scale float32 // the value is scale·depth − offset
		odds          calibrate.Odds
	}{
		"an estimator's depth":     {calibrate.Planar, 3, 1, calibrate.Likely},
		"an estimator's disparity": {calibrate.Inverse, 0.05, 1, calibrate.Likely},
		"white is near":            {calibrate.Planar, -30, -1, calibrate.Unlikely},
		"hardware depth":           {calibrate.Inverse, -1, -0.1, calibrate.Unlikely},
		"from the near plane":      {calibrate.Radial, 1, 1, calibrate.Unlikely},
		"none":                     {calibrate.Planar, 0, 1, calibrate.Likely},
	} {
		t.Run(name, func(t *testing.T) {
			want := s.blender()
			want.Depth = c.depth
			f := s.write(want)
			typical := math.Abs(float64(c.scale * f.Depth[len(f.Depth)/2]))
			apply(func(v float32) float32 { return c.scale*v - c.offset }, f.Depth)
			first := calibrate.Fit(f, calibrate.Known{Offset: c.odds})
			for _, known := range []calibrate.Known{{}, {Lens: &want.Lens}, {Prior: &first.Model}} {
				known.Offset = c.odds
				got := calibrate.Fit(f, known)
				s.expect(t, got, want, 0.2)
				if math.Abs(got.Offset-float64(c.offset)) > 0.005*typical || got.Reversed != (c.scale < 0) || (c.offset == 0) != (got.Offset == 0) {
					t.Errorf("offset %g, reversed %v; want %g", got.Offset, got.Reversed, c.offset)
				}
				if known.Prior != nil && got.Model != first.Model {
					t.Errorf("a sequence goes from %+v to %+v", first.Model, got.Model)
				}
			}
		})
	}
}

func TestAnOffsetDoesNotHideAWrongLens(t *testing.T) {
	s := render(t, room(55), 240, 135)
	lens := camera.Perspective(camera.Frame{Width: s.w, Height: s.h}, 35)
	if got := calibrate.Fit(s.write(s.blender()), calibrate.Known{Lens: &lens, Offset: calibrate.Unlikely}); got.Offset != 0 || !got.Contradicted.Lens {
		t.Errorf("got %+v", got)
	}
}

func TestLogarithmicDepthIsNamedAndBendsNoLens(t *testing.T) {
	s := render(t, room(55), 240, 135)
	f := s.write(s.blender())
	apply(func(z float32) float32 { return float32(math.Log1p(float64(z)) / 7) }, f.Depth)
	got := calibrate.Fit(f, calibrate.Known{Offset: calibrate.Unlikely})
	if !got.Logarithmic || lensError(got.Lens, s.Camera, s.w) > 3 || got.Lens.CX != 120 || got.Lens.FX != got.Lens.FY {
		t.Errorf("got %+v", got)
	}
}

func TestSeesThroughScatteredDepth(t *testing.T) {
	t.Run("defocus", func(t *testing.T) { testScatter(t, 5, 5) })
	t.Run("a pan, which spares the floor", func(t *testing.T) { testScatter(t, 8, 0) })
}

func testScatter(t *testing.T, across, down int) {
	s := render(t, room(55), 640, 360)
	sharp, r := s.write(s.blender()), rand.New(rand.NewPCG(7, 8))
	const samples = 6
	near := func(i int) int {
		x, y := i%s.w+r.IntN(2*across+1)-across, i/s.w+r.IntN(2*down+1)-down
		return min(max(y, 0), s.h-1)*s.w + min(max(x, 0), s.w-1)
	}
	f := sharp
	f.Depth = slices.Clone(sharp.Depth)
	f.Normal = s.pass(func(i int) (mean vec) {
		f.Depth[i] = sharp.Depth[near(i)]
		for range samples {
			mean = mean.Add(at(sharp.Normal, near(i)).Scale(1.0 / samples))
		}
		return mean
	})
	s.expect(t, calibrate.Fit(f, calibrate.Known{Offset: calibrate.Unlikely}), s.blender(), 1.5)
	expectNoWarning(t, calibrate.Fit(f, calibrate.Known{Lens: &s.Camera}))
}

func TestCoarseGroundInventsNothing(t *testing.T) {
	for seed := range seeds() {
		r := rand.New(rand.NewPCG(seed, 9))
		var heights [13][13]float64
		for i := range 13 * 13 {
			heights[i/13][i%13] = 0.3 * r.NormFloat64()
		}
		corner := func(x, y int) vec { return vec{3*float64(x) - 18, 3*float64(y) - 14, heights[y][x]} }
		var ground raytrace.Mesh
		for i := range 12 * 12 {
			x, y := i%12, i/12
			ground = append(ground, raytrace.Polygon(corner(x, y), corner(x+1, y), corner(x+1, y+1))...)
			ground = append(ground, raytrace.Polygon(corner(x, y), corner(x+1, y+1), corner(x, y+1))...)
		}
		scene := &raytrace.Scene{View: raytrace.View{Eye: vec{1, -10, 10}, FOV: 54}}
		s := render(t, scene.Sheet(ground.Smooth()), 240, 135)
		f := s.write(s.blender())
		got := calibrate.Fit(f, calibrate.Known{Offset: calibrate.Unlikely})
		if got.Lens.CX != 120 || got.Lens.FX != got.Lens.FY || lensError(got.Lens, s.Camera, s.w) > 7 || got.Offset != 0 || got.Depth != calibrate.Planar {
			t.Errorf("seed %d: %+v", seed, got)
		}
		expectNoWarning(t, calibrate.Fit(f, calibrate.Known{Lens: &s.Camera}))
	}
}

func TestGlassAndFilteredNormalsDrawNoWarning(t *testing.T) {
	s := render(t, room(55), 240, 135)
	r := rand.New(rand.NewPCG(3, 3))
	for name, normal := range map[string]func(i int) vec{
		"glass": func(i int) vec {
			if x, y := i%s.w, i/s.w; x > 80 && x < 160 && y > 35 && y < 100 {
				return vec{0.6, 0, 0.8}
			}
			return s.normal(i)
		},
		"grass": func(i int) vec { return s.normal(i).Scale(min(1, 0.5+0.6*r.Float64())) },
	} {
		t.Run(name, func(t *testing.T) {
			f, want := s.write(s.blender()), s.blender()
			f.Normal, want.Space.ViewFromStored = s.pass(normal), camera.Identity()
			s.expect(t, calibrate.Fit(f, calibrate.Known{}), want, 0.1)
		})
	}
}
