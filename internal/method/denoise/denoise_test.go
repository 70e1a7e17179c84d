package denoise

import (
	"image"
	"math"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/method/frame"
)

// painted is an estimator whose occlusion is given.
type painted func(x, y int) float32

func (painted) Features() int { return 0 }

func (painted) Tile() image.Point { return image.Pt(16, 16) }

func (p painted) Sample(_ int, _ gbuffer.Layer, tile image.Rectangle, raw *frame.Ring) {
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		for x := tile.Min.X; x < tile.Max.X; x++ {
			raw.Row(0, y)[x] = p(x, y)
		}
	}
}

func (painted) Occlusion(_ int, _ gbuffer.Layer, _ int, filtered [][]float32) []float32 {
	return filtered[0]
}

// Each surface has its own level under the same pattern. All that may be left is the level, right up to
// silhouettes, creases, the background and the border, and across the slabs of rows.
func TestDenoiserRemovesThePatternAndNothingLeaks(t *testing.T) {
	const w, h = 45, maxSlabRows + 20
	g := &gbuffer.GBuffer{Layer: gbuffer.Layer{Depth: planeOf(w, h, 5), Normal: [3]*gbuffer.Plane{planeOf(w, h, 0), planeOf(w, h, 0), planeOf(w, h, 1)}}}
	g.Camera.Orthographic, g.Camera.FX, g.Camera.FY = true, 100, 100
	level := planeOf(w, h, .2)
	for i := range level.Pix {
		switch x, y := i%w, i/w; {
		case x >= 5 && x < 9 && y >= maxSlabRows-6 && y < maxSlabRows+5:
			g.Depth.Pix[i], level.Pix[i] = 4.8, .7
		case x >= 14 && x < 21 && y >= 7:
			g.Depth.Pix[i], level.Pix[i] = 0, 0
		case x >= 31:
			g.Depth.Pix[i], g.Normal[0].Pix[i], g.Normal[2].Pix[i], level.Pix[i] = 5-(float32(x)-30.5)/100*4/3, -.8, .6, .5
		}
	}
	for _, path := range []cpu.Path{cpu.Default, cpu.Portable} {
		f := frame.New(g, frame.Settings{Strength: 1, Threads: 1, CPU: path})
		result := f.NewOutput()
		err := New(f, painted(func(x, y int) float32 {
			return level.Row(y)[x] + (float32((x%4*4+y%4)*7%16)-7.5)/40
		}), false).Shade(t.Context(), g.Layer, result)
		if err != nil {
			t.Fatal(err)
		}
		for i, v := range result.Mask.Pix {
			if math.Abs(float64(1-v-level.Pix[i])) > 1e-5 {
				t.Fatalf("%v: pixel (%d, %d) has occlusion %g, want %g", path, i%w, i/w, 1-v, level.Pix[i])
			}
		}
	}
}

func planeOf(w, h int, value float32) *gbuffer.Plane {
	p := gbuffer.NewPlane(w, h)
	for i := range p.Pix {
		p.Pix[i] = value
	}
	return p
}
