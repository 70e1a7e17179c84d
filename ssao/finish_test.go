package ssao

import (
	"math"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestWhiteBounceIsTheOcclusionAndLeavesTheMask(t *testing.T) {
	scene := scenes.StillLife()
	g, white := rendered(t, scene, 128, 72), filledPlane(128, 72, 1)
	g.Color = [3]*gbuffer.Plane{white, white, white}
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius, o.Strength = scene.Radius, 1.5
		plain := computed(t, g, o).Mask
		o.Bounce, o.BentNormal = true, true
		result := computed(t, g, o)
		for i, v := range result.Mask.Pix {
			if bounce := result.Bounce[1].Pix[i]; math.Abs(float64(bounce+v-1)) > 1e-3 || math.Abs(float64(v-plain.Pix[i])) > 1e-4 {
				t.Fatalf("pixel %d has bounce %g and mask %g; the mask alone is %g", i, bounce, v, plain.Pix[i])
			}
		}
	})
}

func TestAWallBleedsOntoTheFloorAndBendsItsNormals(t *testing.T) {
	g := rendered(t, cornerScene(raytrace.View{FOV: 60}), 192, 108)
	eachSampler(t, func(t *testing.T, o Options) {
		o.Radius, o.Bounce, o.BentNormal = 1, true, true
		result := computed(t, g, o)
		bounce := func(c int) float64 {
			return meanWhere(t, g, floorWithin(0, 1), func(i int, _ vec) float64 { return float64(result.Bounce[c].Pix[i]) })
		}
		if red, blue := bounce(0), bounce(2); red < .03 || blue > red/20 {
			t.Errorf("the floor gets %g of red and %g of blue", red, blue)
		}
		bent := func(axis int, near, far float64) float64 {
			return meanWhere(t, g, floorWithin(near, far), func(i int, _ vec) float64 {
				b := result.BentNormal
				return g.Camera.WorldFromView.Direction(vec{float64(b[0].Pix[i]), float64(b[1].Pix[i]), float64(b[2].Pix[i])})[axis]
			})
		}
		// At the wall itself the true lean is 2 / √(4 + π²), or 0.54.
		least := map[Method]float64{Cone: .2, Horizon: .42}[o.Method]
		if lean, sideways, upright := -bent(1, 0, .2), bent(0, 0, .2), bent(2, 1.2, 3); lean < least || lean > .6 || math.Abs(sideways) > .08 || upright < .999 {
			t.Errorf("normals lean %g from the wall and %g along it, and stand %g upright in the open", lean, sideways, upright)
		}
	})
}
