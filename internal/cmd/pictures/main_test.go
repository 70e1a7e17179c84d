package main

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"testing"

	"github.com/ssao/ssao/internal/picture/demo"
	"github.com/ssao/ssao/internal/picture/sheet"
)

// The manual's pictures must be what the program makes today: each tile, drawn small, is compared with
// the committed one scaled down.
func TestTheManualsPicturesAreCurrent(t *testing.T) {
	if testing.Short() {
		t.Skip("renders every scene")
	}
	const shrink, limit = 4, 0.015
	for _, figure := range figures {
		size := image.Pt(figure.width, figure.width*9/16)
		tiles, err := figure.tiles(t.Context(), demo.Fidelity{Size: size.Mul(2).Div(shrink), Rays: 128 / shrink})
		if err != nil {
			t.Fatal(err)
		}
		drawn, err := sheet.Draw(tiles, figure.columns, size)
		if err != nil {
			t.Fatal(err)
		}
		data, err := os.ReadFile("../../../docs/images/" + figure.name + ".png")
		if err != nil {
			t.Fatal(err)
		}
		committed, err := png.Decode(bytes.NewReader(data))
		if err != nil || committed.Bounds() != drawn.Rect {
			t.Fatalf("%s is not %v (%v)", figure.name, drawn.Rect, err)
		}
		small := drawn.Rect.Size().Div(4 * shrink)
		a, b, squares := sheet.Scale(drawn, small), sheet.Scale(committed, small), 0.0
		for i := range a.Pix {
			squares += math.Pow((float64(a.Pix[i])-float64(b.Pix[i]))/255, 2)
		}
		if rms := math.Sqrt(squares / float64(len(a.Pix))); rms > limit {
			t.Errorf("%s differs by %.4f; run go generate ./internal/cmd/pictures", figure.name, rms)
		}
	}
}
