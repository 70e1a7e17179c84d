package ssao

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/x448/float16"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestAFlatFloorStaysWhite(t *testing.T) {
	g := rendered(t, (&raytrace.Scene{View: raytrace.View{Eye: vec{0, -5, 1.5}, Target: vec{1, 0, 0}, Roll: 10}}).Floor(0), 240, 135)
	exact := slices.Clone(g.Depth.Pix)
	for name, storage := range map[string]struct {
		step  gbuffer.DepthStep
		round func(float32) float32
	}{
		"float":       {gbuffer.DepthStep{}, func(z float32) float32 { return z }},
		"half":        {gbuffer.DepthStep{Linear: 1.0 / 1024}, func(z float32) float32 { return float16.Fromfloat32(z).Float32() }},
		"centimetres": {gbuffer.DepthStep{Constant: .01}, func(z float32) float32 { return float32(math.Round(float64(z)*100) / 100) }},
	} {
		g.DepthStep = storage.step
		for i, z := range exact {
			g.Depth.Pix[i] = storage.round(z)
		}
		eachSampler(t, func(t *testing.T, o Options) {
			o.Radius = .3
			if darkest := slices.Min(computed(t, g, o).Mask.Pix); darkest < .99 {
				t.Errorf("%s depth: the darkest pixel is %g", name, darkest)
			}
		})
	}
}

func TestThreadsChangeNoBitAndCPUPathsAgree(t *testing.T) {
	scene := scenes.StillLife()
	g := rendered(t, scene, 269, 111)
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius, o.Threads = scene.Radius, 1
		want := computed(t, g, o).Mask
		for _, o.Threads = range []int{2, 7} {
			if !slices.Equal(computed(t, g, o).Mask.Pix, want.Pix) {
				t.Errorf("%d threads give another mask than 1", o.Threads)
			}
		}
		if o.CPU = Portable; cpu.Default.Vector() {
			if e := raytrace.RMSE(computed(t, g, o).Mask, want, g.Depth); e > .002 {
				t.Errorf("the portable path differs by %g", e)
			}
		}
	})
}

func TestAnySizeAndRadiusGivesAValidResult(t *testing.T) {
	eachSampler(t, func(t *testing.T, o Options) {
		o.BentNormal, o.Bounce = true, true
		for i, size := range [][2]int{{1, 1}, {1, 9}, {9, 1}, {2, 3}, {5, 4}, {7, 7}, {14, 5}, {33, 8}} {
			g := rendered(t, scenes.Random(uint64(1000+i)), size[0], size[1])
			for _, o.Radius = range []float64{0, 1e-30, 2, 1e6, math.MaxFloat32} {
				result := computed(t, g, o)
				for i, v := range result.Mask.Pix {
					if !(v >= 0 && v <= 1) || g.Depth.Pix[i] == 0 && v != 1 {
						t.Fatalf("%v, radius %g: pixel %d is %g", size, o.Radius, i, v)
					}
					if sum := float64(result.BentNormal[0].Pix[i] + result.Bounce[0].Pix[i]); !(math.Abs(sum) < 3) {
						t.Fatalf("%v, radius %g: pixel %d has a bent normal or bounce of %g", size, o.Radius, i, sum)
					}
				}
			}
		}
		if sky := rendered(t, &raytrace.Scene{View: raytrace.View{Eye: vec{0, -1, 0}}}, 20, 10); slices.Min(computed(t, sky, o).Mask.Pix) != 1 {
			t.Error("an empty image is not white")
		}
	})
}

// A program that fills its own G-buffer can break the rule that values are finite.
func TestStrayValuesLeaveTheMaskInRange(t *testing.T) {
	g := rendered(t, scenes.StillLife(), 64, 36)
	for i, stray := range []float32{float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1)), -1, math.MaxFloat32} {
		g.Depth.Row(8 + 4*i)[20], g.Normal[i%3].Row(8 + 4*i)[40] = stray, stray
	}
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius, o.BentNormal, o.Bounce = 1, true, true
		for _, o.CPU = range []CPU{Auto, Portable} {
			for i, v := range computed(t, g, o).Mask.Pix {
				if !(v >= 0 && v <= 1) {
					t.Fatalf("%s: pixel %d is %g", o.CPU, i, v)
				}
			}
		}
	})
}

func TestUnitsDoNotMatter(t *testing.T) {
	scene := scenes.StillLife()
	eachSampler(t, func(t *testing.T, o Options) {
		g := rendered(t, scene, 96, 54)
		o.Radius = scene.Radius
		want := computed(t, g, o).Mask
		for _, factor := range []float32{1e-4, 1e10} {
			for i := range g.Depth.Pix {
				g.Depth.Pix[i] *= factor
			}
			o.Radius *= float64(factor)
			if e := raytrace.RMSE(computed(t, g, o).Mask, want, g.Depth); e > .003 {
				t.Errorf("at radius %g the mask differs by %g", o.Radius, e)
			}
		}
	})
}

func TestStrengthScalesAndInvertFlips(t *testing.T) {
	g := rendered(t, cornerScene(raytrace.View{}), 64, 36)
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius = 1
		plain := computed(t, g, o).Mask
		o.Strength, o.Invert = .5, true
		for i, v := range computed(t, g, o).Mask.Pix {
			if want := (1 - plain.Pix[i]) / 2; math.Abs(float64(v-want)) > 1e-6 {
				t.Fatalf("pixel %d is %g, want %g", i, v, want)
			}
		}
	})
}

func TestCancellationStops(t *testing.T) {
	g := rendered(t, cornerScene(raytrace.View{}), 16, 9)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	eachSampler(t, func(t *testing.T, o Options) {
		if result, err := Compute(ctx, g, o); result != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, %v", result, err)
		}
	})
}

func TestRefusesAMalformedGBuffer(t *testing.T) {
	for name, spoil := range map[string]func(*gbuffer.GBuffer){
		"no depth":      func(g *gbuffer.GBuffer) { g.Depth = nil },
		"no normals":    func(g *gbuffer.GBuffer) { g.Normal[1] = nil },
		"no colour":     func(g *gbuffer.GBuffer) { g.Color[2] = nil },
		"a short plane": func(g *gbuffer.GBuffer) { g.Depth.Pix = g.Depth.Pix[1:] },
		"another size":  func(g *gbuffer.GBuffer) { g.Back = gbuffer.NewPlane(9, 16) },
		"a bare layer":  func(g *gbuffer.GBuffer) { g.Behind = []gbuffer.Layer{{}} },
		"no lens":       func(g *gbuffer.GBuffer) { g.Camera.FX = 0 },
		"a NaN centre":  func(g *gbuffer.GBuffer) { g.Camera.CY = math.NaN() },
	} {
		g, o := rendered(t, cornerScene(raytrace.View{}), 16, 9), DefaultOptions()
		spoil(g)
		o.Bounce = true
		if _, err := Compute(t.Context(), g, o); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestValidateNamesTheOption(t *testing.T) {
	for option, spoil := range map[string]func(*Options){
		"method":      func(o *Options) { o.Method = "" },
		"quality":     func(o *Options) { o.Quality = "high" },
		"cpu":         func(o *Options) { o.CPU = "abacus" },
		"radius":      func(o *Options) { o.Radius = math.NaN() },
		"thickness":   func(o *Options) { o.Thickness = math.Inf(1) },
		"samples":     func(o *Options) { o.Samples = -1 },
		"cone-angle":  func(o *Options) { o.ConeAngle = 0 },
		"strength":    func(o *Options) { o.Strength = -1 },
		"threads":     func(o *Options) { o.Threads = -1 },
		"bent-normal": func(o *Options) { o.Method, o.BentNormal = None, true },
	} {
		o := DefaultOptions()
		spoil(&o)
		if refusal, ok := errors.AsType[*OptionError](o.Validate()); !ok || refusal.Option != option {
			t.Errorf("%s: got %v", option, o.Validate())
		}
	}
}
