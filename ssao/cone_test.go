package ssao

import (
	"math"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/sampling"
)

// slowCone is the cone method at one pixel, as docs/methods.md words it.
func slowCone(g *gbuffer.GBuffer, o Options, offsets [][3]float64, x, y int) float64 {
	surface := func(x, y int) vec {
		return g.Camera.Unproject(float64(x)+.5, float64(y)+.5, float64(g.Depth.Row(y)[x]))
	}
	p, n := surface(x, y), vec{float64(g.Normal[0].Row(y)[x]), float64(g.Normal[1].Row(y)[x]), float64(g.Normal[2].Row(y)[x])}
	hits, counted := 0.0, 0.0
	for _, k := range offsets {
		s := p.Add(vec(k).Scale(o.Radius))
		u, v := g.Camera.Project(s)
		if s[2] >= 0 || u < 0 || v < 0 || u >= float64(g.Depth.W) || v >= float64(g.Depth.H) {
			continue
		}
		counted++
		q := surface(int(u), int(v))
		if q[2] < 0 && q[2] > s[2] && q[2]-p[2] < o.Radius && n.Dot(q.Sub(p)) > math.Cos(o.ConeAngle*math.Pi/360)*q.Sub(p).Length() {
			hits++
		}
	}
	if p[2] == 0 || counted == 0 {
		return 1
	}
	return 1 - min(2*o.Strength*hits/counted, 1)
}

func TestConeFollowsItsDefinition(t *testing.T) {
	for name, change := range map[string]func(*raytrace.View, *Options){
		"plain":            func(*raytrace.View, *Options) {},
		"shifted, narrow":  func(v *raytrace.View, o *Options) { v.ShiftX, v.ShiftY, o.ConeAngle = .1, -.05, 90 },
		"orthographic":     func(v *raytrace.View, o *Options) { v.OrthoWidth, o.Strength = v.Eye.Sub(v.Target).Length(), .5 },
		"round the camera": func(v *raytrace.View, o *Options) { o.Radius = 2 * v.Eye.Sub(v.Target).Length() },
		"recorded, 7 rays": func(_ *raytrace.View, o *Options) { o.Bounce, o.Samples = true, 7 },
	} {
		scene, o := scenes.StillLife(), DefaultOptions()
		o.Radius, o.Samples, o.NoDenoise, o.Seed = scene.Radius, 32, true, 9
		change(&scene.View, &o)
		g, offsets := rendered(t, scene, 141, 60), sampling.Ball(o.Samples, o.Seed)
		wrong, occluded := 0, 0
		for i, got := range computed(t, g, o).Mask.Pix {
			x, y := i%g.Depth.W, i/g.Depth.W
			want := slowCone(g, o, offsets[y%sampling.Tile][x%sampling.Tile], x, y)
			if want < 1 {
				occluded++
			}
			if math.Abs(float64(got)-want) > 1e-5 {
				wrong++ // a rounding can move a sample to the next pixel
			}
		}
		if occluded < 300 || wrong > occluded/100 {
			t.Errorf("%s: %d pixels differ, and %d are occluded", name, wrong, occluded)
		}
	}
}
