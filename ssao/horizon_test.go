package ssao

import (
	"math"
	"testing"

	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestHorizonMatchesTheClosedFormBesideAWall(t *testing.T) {
	for name, view := range map[string]raytrace.View{
		"perspective": {FOV: 60}, "shifted": {FOV: 60, ShiftX: .25, ShiftY: .1}, "orthographic": {OrthoWidth: 9}, "rolled": {Roll: 70},
	} {
		g := rendered(t, cornerScene(view), 256, 144)
		for quality, limit := range map[Quality]float64{Draft: .03, Normal: .025, Best: .025} {
			o := DefaultOptions()
			o.Method, o.Quality, o.Radius = Horizon, quality, 1
			mask := computed(t, g, o).Mask
			square := meanWhere(t, g, floorWithin(0, 1), func(i int, p vec) float64 {
				gap := -p[1]
				return math.Pow(1-float64(mask.Pix[i])-(math.Acos(gap)-gap*math.Sqrt(1-gap*gap))/math.Pi, 2)
			})
			if e := math.Sqrt(square); e > limit {
				t.Errorf("%s, %s: RMSE %g", name, quality, e)
			}
		}
	}
}

// Fading linearly from 1 − F to 1 is the mean of the masks at those radii.
func TestFalloffIsTheMeanOverTheRadiiThatItSpans(t *testing.T) {
	g := rendered(t, cornerScene(raytrace.View{FOV: 40}), 320, 180)
	for _, method := range []Method{Cone, Horizon} {
		occlusion := func(radius, falloff float64) float64 {
			mask := computed(t, g, Options{Method: method, Radius: radius, Falloff: falloff, Strength: 1, Samples: 96}).Mask
			return meanWhere(t, g, floorWithin(0, 1), func(i int, _ vec) float64 { return 1 - float64(mask.Pix[i]) })
		}
		want := (occlusion(.3, 0) + occlusion(.5, 0) + occlusion(.7, 0) + occlusion(.9, 0)) / 4
		if got := occlusion(1, .8); math.Abs(got/want-1) > .05 {
			t.Errorf("%s: the mean occlusion is %.4f, want %.4f", method, got, want)
		}
	}
}

func TestSteadyUnderASmallCameraMove(t *testing.T) {
	scene := scenes.StillLife()
	before := rendered(t, scene, 240, 135)
	scene.View.Eye = scene.View.Eye.Add(vec{.02, 0, .01}.Scale(scene.Radius))
	after := rendered(t, scene, 240, 135)
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius = scene.Radius
		a, b := computed(t, before, o).Mask, computed(t, after, o).Mask
		change := meanWhere(t, before, func(vec) bool { return true }, func(i int, _ vec) float64 {
			return math.Abs(float64(a.Pix[i] - b.Pix[i]))
		})
		if change > .008 {
			t.Errorf("the mask changes by %g on average", change)
		}
	})
}
