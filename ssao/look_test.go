package ssao

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func ballInCorner(t *testing.T) *gbuffer.GBuffer {
	return rendered(t, cornerScene(raytrace.View{}).Sphere(vec{0, -2.5, .6}, .6), 96, 64)
}

func checkNear(t *testing.T, what string, got *gbuffer.Plane, want func(i int) float64) {
	t.Helper()
	for i, v := range got.Pix {
		if !(math.Abs(float64(v)-want(i)) < 3e-4) {
			t.Fatalf("%s: pixel %d is %g, want %g", what, i, v, want(i))
		}
	}
}

func TestTheLookFollowsItsFormulas(t *testing.T) {
	g, ramp := ballInCorner(t), gbuffer.NewPlane(96, 64)
	for i := range ramp.Pix {
		ramp.Pix[i] = float32(i%96)/60 - .2 // past both ends
	}
	o := DefaultOptions()
	o.Radius, o.Bounce, o.Look = 1, true, Look{Power: 2.5, Fade: [2]float64{6, 9}, Matte: ramp, Tint: [3]float64{.4, .1, 0}}
	plain := computed(t, g, o.Unshaped())
	before := slices.Clone(plain.Mask.Pix)
	occlusion := func(i int) float64 {
		clamp := func(v float64) float64 { return min(max(v, 0), 1) }
		return (1 - math.Pow(float64(before[i]), 2.5)) * clamp((9-float64(g.Depth.Pix[i]))/3) * clamp(float64(ramp.Pix[i]))
	}
	for _, o.Invert = range []bool{false, true} {
		saved := func(light float64) float64 { return map[bool]float64{false: light, true: 1 - light}[o.Invert] }
		r := computed(t, g, o)
		checkNear(t, "mask", r.Mask, func(i int) float64 { return saved(1 - occlusion(i)) })
		checkNear(t, "bounce", r.Bounce[0], func(i int) float64 {
			return float64(plain.Bounce[0].Pix[i]) * occlusion(i) / max(1-float64(before[i]), 1e-12)
		})
		for c, tint := range o.Tint {
			light := func(i int) float64 { return 1 - occlusion(i) + tint*occlusion(i) }
			checkNear(t, "light", r.Light()[c], light)
			checkNear(t, "colour mask", r.Planes(g, RGB)[c], func(i int) float64 { return saved(light(i)) })
		}
		later, err := plain.Shaped(t.Context(), g, o)
		must(t, err)
		if !slices.Equal(later.Mask.Pix, r.Mask.Pix) || !slices.Equal(later.Bounce[0].Pix, r.Bounce[0].Pix) || !slices.Equal(plain.Mask.Pix, before) {
			t.Error("shaping afterwards gives another result, or changes the one that it was given")
		}
	}
}

func TestPowerCurveIsCloseToPow(t *testing.T) {
	for _, power := range []float64{.01, .5, 1.5, maxPower} {
		const n = 20_000
		at := func(i int) float32 { return float32(math.Pow(float64(i)/n, 3)) }
		row := gbuffer.NewPlane(n+1, 1)
		for i := range row.Pix {
			row.Pix[i] = at(i)
		}
		newPowerCurve(power).apply(row.Pix)
		checkNear(t, "power", row, func(i int) float64 { return math.Pow(float64(at(i)), power) })
	}
}

func TestExcludedPixelsNeitherCastNorReceive(t *testing.T) {
	g, ball := ballInCorner(t), gbuffer.NewPlane(96, 64)
	for i := range ball.Pix {
		if worldPoint(g, i).Sub(vec{0, -2.5, .6}).Length() < .601 {
			ball.Pix[i] = 1
		}
	}
	depth := slices.Clone(g.Depth.Pix)
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius = 1
		whole := computed(t, g, o).Mask
		o.Exclude = ball
		mask := computed(t, g, o).Mask
		under := func(p vec) bool { return p.Sub(vec{0, -2.5, 0}).Length() < .8 && p[2] < 1e-3 }
		was := meanWhere(t, g, under, func(i int, _ vec) float64 { return float64(whole.Pix[i]) })
		now := meanWhere(t, g, under, func(i int, _ vec) float64 { return float64(mask.Pix[i]) })
		if was > .9 || now < .98 {
			t.Errorf("the floor under the ball went from %.3f to %.3f", was, now)
		}
		for i, share := range ball.Pix {
			if share == 1 && mask.Pix[i] != 1 {
				t.Fatalf("pixel %d of the ball is %g", i, mask.Pix[i])
			}
		}
	})
	if !slices.Equal(depth, g.Depth.Pix) {
		t.Error("the G-buffer was changed")
	}
}

func TestAlphaIsTheColoursOrElseTheDepthsCoverage(t *testing.T) {
	plane := func(pix ...float32) *gbuffer.Plane { return &gbuffer.Plane{Pix: pix, W: 3, H: 1} }
	g := &gbuffer.GBuffer{
		Layer:  gbuffer.Layer{Depth: plane(0, 1, 1), Opacity: plane(1, .5, .5)},
		Behind: []gbuffer.Layer{{Depth: plane(0, 0, 2), Opacity: plane(1, 1, .5)}},
	}
	r := &Result{Mask: plane(1, .5, .5)}
	if got := r.Planes(g, RGBA)[3].Pix; !slices.Equal(got, []float32{0, .5, .75}) {
		t.Errorf("the coverage is %v", got)
	}
	if g.Alpha = plane(.1, .2, .3); r.Planes(g, RGBA)[3] != g.Alpha {
		t.Error("the colour's alpha was not used")
	}
}

func TestPartialOptionsTakeTheDefaults(t *testing.T) {
	g, full := ballInCorner(t), DefaultOptions()
	full.Method = Horizon
	want := computed(t, g, full).Mask.Pix
	for _, o := range []Options{{Method: Horizon}, {Method: Horizon, Quality: Normal}, {Method: Horizon, Quality: Normal, CPU: Auto}} {
		if !slices.Equal(computed(t, g, o).Mask.Pix, want) {
			t.Errorf("%+v differs from the defaults", o)
		}
	}
	full.Strength = 0
	if r := computed(t, g, full); slices.Min(r.Mask.Pix) != 1 || len(r.Warnings) != 1 {
		t.Errorf("a strength of 0 gives %g, with the warnings %q", slices.Min(r.Mask.Pix), r.Warnings)
	}
}

func TestAWrongLookIsRefusedByName(t *testing.T) {
	g := ballInCorner(t)
	for option, o := range map[string]Options{
		"falloff": {Falloff: math.NaN()},
		"power":   {Look: Look{Power: -1}},
		"fade":    {Look: Look{Fade: [2]float64{2, 2}}},
		"tint":    {Look: Look{Tint: [3]float64{0, 0, math.NaN()}}},
		"matte":   {Look: Look{Matte: gbuffer.NewPlane(64, 96)}},
		"exclude": {Exclude: &gbuffer.Plane{W: 96, H: 64}},
	} {
		_, err := Compute(t.Context(), g, o)
		if refusal, ok := errors.AsType[*OptionError](err); !ok || refusal.Option != option {
			t.Errorf("%s: got %v", option, err)
		}
	}
}

func TestLoadMatteUnitesFilesAndChannels(t *testing.T) {
	t.Chdir(t.TempDir())
	g := ballInCorner(t)
	w, h := g.Depth.W, g.Depth.H
	left, top := gbuffer.NewPlane(w, h), gbuffer.NewPlane(w, h)
	for i := range left.Pix {
		left.Pix[i], top.Pix[i] = float32(1-i%w*2/w), float32(1-i/w*2/h)
	}
	must(t, gbuffer.Save(t.Context(), "r.exr", gbuffer.Output{Names: []string{"Z", "left"}}, g.Depth, left))
	must(t, gbuffer.Save(t.Context(), "top.png", gbuffer.Output{}, top))
	source := gbuffer.Source{Depth: "r.exr", FOV: 50}
	g, _, err := gbuffer.Load(t.Context(), source)
	must(t, err)
	union, err := LoadMatte(t.Context(), source, g, "channel:left", "top.png")
	must(t, err)
	checkNear(t, "the union", union, func(i int) float64 { return float64(max(left.Pix[i], top.Pix[i])) })
	if none, err := LoadMatte(t.Context(), source, g); none != nil || err != nil {
		t.Errorf("no name gives %v, %v", none, err)
	}
	if _, err := LoadMatte(t.Context(), source, g, "channel:right"); err == nil {
		t.Error("a channel that is not there was found")
	}
}
