package ssao

import (
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

const plateSide = 96

// plateScene renders a wall, and then the same with a plate 0.7 in front of it.
func plateScene(t *testing.T) (wall, both *gbuffer.GBuffer) {
	scene := func() *raytrace.Scene {
		return (&raytrace.Scene{View: raytrace.View{Eye: vec{0, -8, 0}, FOV: 30}}).Wall(vec{}, vec{0, -1, 0})
	}
	return rendered(t, scene(), plateSide, plateSide), rendered(t, scene().Box(vec{0, -.7, 0}, vec{1, .02, 1}), plateSide, plateSide)
}

func onPlate(p vec) bool     { return p[1] < -.5 }
func besidePlate(p vec) bool { return !onPlate(p) && max(math.Abs(p[0]), math.Abs(p[2])) < .8 }

func meanOcclusion(t *testing.T, g *gbuffer.GBuffer, o Options, where func(vec) bool) float64 {
	o.Radius = 1.5
	mask := computed(t, g, o).Mask
	return meanWhere(t, g, where, func(i int, _ vec) float64 { return 1 - float64(mask.Pix[i]) })
}

// clearPlates is a deep image of plates in one place, with the wall behind them.
func clearPlates(t *testing.T, opacities ...float32) *gbuffer.GBuffer {
	wall, g := plateScene(t)
	front := g.Layer
	layers := make([]gbuffer.Layer, len(opacities)+1)
	for l := range layers {
		layers[l] = gbuffer.Layer{Depth: gbuffer.NewPlane(plateSide, plateSide), Normal: front.Normal, Opacity: filledPlane(plateSide, plateSide, 1)}
	}
	for i, depth := range front.Depth.Pix {
		l := 0
		for ; onPlate(worldPoint(g, i)) && l < len(opacities); l++ {
			layers[l].Depth.Pix[i], layers[l].Opacity.Pix[i] = depth, opacities[l]
		}
		layers[l].Depth.Pix[i] = wall.Depth.Pix[i]
	}
	g.Layer, g.Behind = layers[0], layers[1:]
	return g
}

func TestTransparentSurfacesOccludeInProportion(t *testing.T) {
	eachSampler(t, func(t *testing.T, o Options) {
		opaque := meanOcclusion(t, clearPlates(t, 1), o, besidePlate)
		for _, c := range []struct {
			opacities []float32
			want      float64
		}{{[]float32{.5}, .5}, {[]float32{.1}, .1}, {[]float32{.5, .5}, .75}, {[]float32{.5, .5, .5}, .875}, {[]float32{0, 1}, 1}} {
			if got := meanOcclusion(t, clearPlates(t, c.opacities...), o, besidePlate) / opaque; !(math.Abs(got-c.want) < .05) {
				t.Errorf("plates of opacity %v cast %g of an opaque one's occlusion, want %g", c.opacities, got, c.want)
			}
		}
	})
}

func TestLayersAreWeightedByWhatShows(t *testing.T) {
	eachSampler(t, func(t *testing.T, o Options) {
		if hidden := meanOcclusion(t, clearPlates(t, 1), o, onPlate); hidden > .002 {
			t.Errorf("an opaque plate shows occlusion of %g from the wall behind it", hidden)
		}
		// The wall's occlusion goes with the plate's opacity a, and 1 − a of it shows.
		half, tenth := meanOcclusion(t, clearPlates(t, .5), o, onPlate), meanOcclusion(t, clearPlates(t, .1), o, onPlate)
		if ratio := tenth / half; !(math.Abs(ratio-.09/.25) < .05) {
			t.Errorf("occlusion through the plates is %g and %g", tenth, half)
		}
	})
}

func TestThicknessTellsAPlateFromABlock(t *testing.T) {
	wall, g := plateScene(t)
	eachSampler(t, func(t *testing.T, o Options) {
		g.Back = &gbuffer.Plane{Pix: slices.Clone(g.Depth.Pix), W: plateSide, H: plateSide}
		for i := range g.Back.Pix {
			g.Back.Pix[i] += .02
		}
		plate := meanOcclusion(t, g, o, besidePlate)
		for i := range g.Back.Pix {
			g.Back.Pix[i] = wall.Depth.Pix[i] + .02
		}
		block := meanOcclusion(t, g, o, besidePlate)
		if !(block > 1.5*plate) {
			t.Errorf("a block casts %g and a plate %g", block, plate)
		}
		if g.Back = nil; o.Method == Horizon {
			for thickness, want := range map[float64]float64{.02: plate, .72: block} {
				if o.Thickness = thickness; math.Abs(meanOcclusion(t, g, o, besidePlate)-want) > .01 {
					t.Errorf("thickness %g casts %g, but back depth casts %g", thickness, meanOcclusion(t, g, o, besidePlate), want)
				}
			}
		}
	})
}
