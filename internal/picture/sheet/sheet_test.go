package sheet

import (
	"image"
	"image/color"
	"testing"

	"github.com/ssao/ssao/gbuffer"
)

func TestDrawPlacesPicturesUnderTheirLabels(t *testing.T) {
	flat := func(v float32) image.Image { return Grey(&gbuffer.Plane{Pix: []float32{v, v}, W: 2, H: 1}) }
	size := image.Pt(60, 30)
	page, err := Draw([]Tile{{"one", flat(1)}, {"", flat(0)}, {"three", flat(0.2)}}, 2, size)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []struct {
		level    uint8
		labelled bool
	}{{255, true}, {0, false}, {51, true}, {0x20, false}} {
		x, y := gap+i%2*(size.X+gap), i/2*(size.Y+labelHeight)
		labelled := false
		for dx := range size.X {
			labelled = labelled || page.RGBAAt(x+dx, y+baseline-3).R > 0x80
		}
		if got := page.RGBAAt(x+size.X-1, y+labelHeight+size.Y-1).G; got != want.level || labelled != want.labelled {
			t.Errorf("cell %d has level %d and label %t, want %v", i, got, labelled, want)
		}
	}
}

func TestDepthAndNormals(t *testing.T) {
	row := func(v ...float32) *gbuffer.Plane { return &gbuffer.Plane{Pix: v, W: len(v), H: 1} }
	depth := row(1, 2, 32, 0)
	picture, near, far := Depth(depth)
	for x, want := range []color.RGBA{grey(1), grey(0.8), grey(0), background} {
		if got := picture.RGBAAt(x, 0); got != want || near != 1 || far != 32 {
			t.Errorf("depth pixel %d is %v in %g..%g, want %v in 1..32", x, got, near, far, want)
		}
	}
	picture = Normals([3]*gbuffer.Plane{row(-1, 0, 0, 0), row(0, 0, 0, 0), row(1, 1, 1, 1)}, depth)
	if got := picture.RGBAAt(0, 0); got != (color.RGBA{0, 128, 255, 255}) || picture.RGBAAt(3, 0) != background {
		t.Errorf("normals are %v", picture.Pix)
	}
}

func TestFit(t *testing.T) {
	for aspect, want := range map[float64]image.Point{2: {100, 50}, 0.25: {25, 100}, 1e6: {100, 1}} {
		if got := Fit(aspect, 100); got != want {
			t.Errorf("aspect %g: got %v, want %v", aspect, got, want)
		}
	}
}
