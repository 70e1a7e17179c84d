package ssao

import (
	"math"
	"testing"

	"github.com/ssao/ssao/internal/raytrace"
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

func TestEachQualityIsCloserToRayTracing(t *testing.T) {
	if testing.Short() {
		t.Skip("traces several scenes")
	}
	lessons := newLessons(t, firstHeldOut+1, 5, 64) // one of each family, none with a vast radius
	draft, normal, best := meanError(t, lessons, Draft), meanError(t, lessons, Normal), meanError(t, lessons, Best)
	if !(best < .9*normal && normal < draft && draft < .1) {
		t.Errorf("RMSE is %g for draft, %g for normal and %g for best", draft, normal, best)
	}
}

func TestSteadyUnderASmallCameraMove(t *testing.T) {
	scene := raytrace.StillLife()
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

func TestSilhouetteDistances(t *testing.T) {
	_, g := plateScene(t)
	s := newScene(g, Options{Radius: 1})
	rows, y := newRows(3, s.width), s.height/2
	s.measureRow(g.Layer, y, rows[0], rows[1], rows[2])
	for x, depth := range g.Depth.Row(y) {
		for side, move := range []int{-1, 1} {
			want, at := float32(.5), x+move
			for ; at >= 0 && at < s.width && math.Abs(float64(g.Depth.Row(y)[at]-depth)) < .1; at += move {
				want++
			}
			if at < 0 || at == s.width || g.Depth.Row(y)[at] < depth {
				want = -want
			}
			if got := rows[side][x]; got != want {
				t.Fatalf("column %d, going %d: got %g, want %g", x, move, got, want)
			}
		}
	}
}
