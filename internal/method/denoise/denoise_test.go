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

func (painted) TileWidth() int { return cellWidth }

func (p painted) Sample(_ int, _ gbuffer.Layer, tile image.Rectangle, _ frame.Level, raw *frame.Ring[float32]) {
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		for x := tile.Min.X; x < tile.Max.X; x++ {
			raw.Row(0, y)[x] = p(x, y)
		}
	}
}

func (painted) Occlusion(_ int, _ gbuffer.Layer, _ int, filtered [][]float32, out []float32) {
	copy(out, filtered[0])
}

// Each surface has its own level under the same pattern. All that may be left is the level, right up to
// silhouettes, creases, the background and the border, and across the slabs of rows.
func TestDenoiserRemovesThePatternAndNothingLeaks(t *testing.T) {
	const w, h = 45, minSlabRows + 20
	g := wallFacingTheCamera(w, h)
	level := planeOf(w, h, .2)
	for i := range level.Pix {
		switch x, y := i%w, i/w; {
		case x >= 5 && x < 9 && y >= minSlabRows-6 && y < minSlabRows+5:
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

// levels is an estimator whose occlusion is a tenth of its level.
type levels struct{ painted }

func (levels) Sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, level frame.Level, raw *frame.Ring[float32]) {
	painted(func(int, int) float32 { return float32(level) / 10 }).Sample(worker, receiver, tile, level, raw)
}

func wallFacingTheCamera(w, h int) *gbuffer.GBuffer {
	g := &gbuffer.GBuffer{Layer: gbuffer.Layer{Depth: planeOf(w, h, 5), Normal: [3]*gbuffer.Plane{planeOf(w, h, 0), planeOf(w, h, 0), planeOf(w, h, 1)}}}
	g.Camera.Orthographic, g.Camera.FX, g.Camera.FY = true, 100, 100
	return g
}

func occlusionOf(t *testing.T, g *gbuffer.GBuffer, estimator frame.Estimator) func(x, y int) float64 {
	f := frame.New(g, frame.Settings{Strength: 1, CPU: cpu.Default})
	out, err := f.Shade(t.Context(), New(f, estimator, false))
	if err != nil {
		t.Fatal(err)
	}
	return func(x, y int) float64 { return 1 - float64(out.Mask.Row(y)[x]) }
}

func TestSamplesGoWherePixelsHaveNoNeighbours(t *testing.T) {
	g := wallFacingTheCamera(4*cellWidth, 3*cellHeight)
	for i := range g.Depth.Pix {
		if x := i % g.Depth.W; x >= 2*cellWidth { // blades one pixel wide
			g.Depth.Pix[i] = 4 - float32(x%5)/2
		}
	}
	occlusion := occlusionOf(t, g, levels{})
	if wall, blades := occlusion(cellWidth, cellHeight), occlusion(3*cellWidth, cellHeight); wall > 1e-6 || math.Abs(blades-.3) > 1e-6 {
		t.Errorf("the wall is sampled at level %.2f and the blades at %.2f", 10*wall, 10*blades)
	}
}

func TestOnlyEvenShadeOnOneSurfaceIsInterpolated(t *testing.T) {
	g := wallFacingTheCamera(3*cellWidth, 3*cellHeight)
	g.Depth.Row(cellHeight + cellHeight/2)[2*cellWidth+5] = 4
	const gap = cellHeight - 4
	slopes := [...]float32{evenChange / gap / 2, evenChange / gap * 2, 0} // the third cell has the speck
	f := frame.New(g, frame.Settings{Strength: 1, Threads: 1, CPU: cpu.Default})
	var sampled [len(slopes)]int
	out, err := f.Shade(t.Context(), New(f, painted(func(x, y int) float32 {
		if y/cellHeight == 1 {
			sampled[x/cellWidth]++
		}
		return slopes[x/cellWidth] * float32(y)
	}), false))
	if whole := cellWidth * cellHeight; err != nil || sampled != [...]int{whole / 2, whole, whole} {
		t.Fatalf("the cells had %v pixels sampled (%v)", sampled, err)
	}
	for y := cellHeight; y < 2*cellHeight; y++ {
		if got, want := 1-out.Mask.Row(y)[cellWidth/2], slopes[0]*float32(y); math.Abs(float64(got-want)) > 1e-6 {
			t.Errorf("row %d has %g, want %g", y, got, want)
		}
	}
}

func TestTallCellsKeepAGradient(t *testing.T) {
	occlusion := occlusionOf(t, wallFacingTheCamera(cellWidth, tallFrom+5), painted(func(_, y int) float32 { return float32(y) / (2 * tallFrom) }))
	for y := cellHeight; y < tallFrom-cellHeight; y++ {
		if got, want := occlusion(9, y), float64(y)/(2*tallFrom); math.Abs(got-want) > 1e-6 {
			t.Fatalf("row %d has %g, want %g", y, got, want)
		}
	}
}

func TestWellSampledPixelsKeepTheirOwnValueInACrack(t *testing.T) {
	g := wallFacingTheCamera(2*cellWidth, cellHeight)
	for i := range g.Depth.Pix {
		if i%g.Depth.W >= cellWidth {
			g.Depth.Pix[i] = 4
		}
	}
	line := painted(func(x, _ int) float32 { return map[int]float32{cellWidth - 1: .8}[x] })
	for samples, want := range map[int]float64{1: .2, 20 * noisySamples: .2 + .6*.9} { // the sparse level has half as many
		f := frame.New(g, frame.Settings{Strength: 1, Samples: samples, CPU: cpu.Default})
		out, err := f.Shade(t.Context(), New(f, line, false))
		if got := 1 - float64(out.Mask.Row(cellHeight / 2)[cellWidth-1]); err != nil || math.Abs(got-want) > 1e-5 {
			t.Errorf("with %d samples, the line has an occlusion of %.3f (%v), want %.3f", samples, got, err, want)
		}
	}
}

func TestSmoothingFlattensBlotchesAndKeepsGradientsAndContacts(t *testing.T) {
	g := wallFacingTheCamera(96, 8)
	truth := func(x int) float64 { return .1 + float64(x)/500 + .8*float64(min(max(x-69, 0), 1)) }
	blotched := occlusionOf(t, g, painted(func(x, _ int) float32 { return float32(truth(x)*.9 + .02*math.Sin(float64(x)*2*math.Pi/12)) }))
	for x := 10; x < 86; x++ {
		// The step is as wide as the pattern's four pixels, and pulls a little on those beside it.
		limit := map[bool]float64{true: .004, false: .04}[x < 60 || x > 80]
		if got := blotched(x, 4); (x < 68 || x > 71) && math.Abs(got-truth(x)*.9) > limit {
			t.Errorf("column %d has %.3f, want %.3f", x, got, truth(x)*.9)
		}
	}
}
