package gbuffer_test

import (
	"bytes"
	"image"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/icc/icctest"
	"github.com/ssao/ssao/internal/codec/raster"
)

// swatch is an image of one value for each name.
func swatch(names string, values ...float32) *raster.Image {
	img := &raster.Image{Data: image.Rect(0, 0, 6, 5), Names: strings.Fields(names)}
	for _, v := range values {
		img.Planes = append(img.Planes, slices.Repeat([]float32{v}, 30))
	}
	return img
}

// composited darkens a colour file by half, and returns what is written in a format, and the losses.
func composited(t *testing.T, color, format string, bits int) (raster.Part, map[string][]float32, string) {
	t.Helper()
	g, _ := load(t, gbuffer.Source{Depth: saveEXR(t, swatch("Z", 2)), Color: color, WantColor: true, FOV: 50})
	planes, o, err := g.Composite(planeOf(6, swatch("Y", 0.5).Planes[0]...))
	if err != nil {
		t.Fatal(err)
	}
	o.Format, o.BitDepth = format, bits
	part, channels := decoded(t, encoded(t, o, planes...))
	return part, channels, strings.Join(o.Losses(planes...), "\n")
}

func TestColorIsReadAsItsFileSays(t *testing.T) {
	adobe := icctest.Profile(icctest.Adobe, icctest.Table(563))
	for name, c := range map[string]struct {
		file   string
		bits   int
		color  raster.Color
		linear float64 // premultiplied, of a stored 0.25 with an alpha of 0.5
	}{
		"sRGB":                 {"c.png", 16, raster.Color{}, 0.05088 / 2},
		"gAMA 1":               {"c.png", 16, raster.Color{Gamma: 1}, 0.25 / 2},
		"a PNG's profile":      {"c.png", 16, raster.Color{ICC: adobe}, math.Pow(0.25, 2.2) / 2},
		"a TIFF's profile":     {"c.tif", 16, raster.Color{ICC: adobe}, math.Pow(0.25, 2.2) / 2},
		"premultiplied TIFF":   {"c.tif", 16, raster.Color{Alpha: raster.Premultiplied}, 0.21404 / 2},
		"straight floats":      {"c.tif", 32, raster.Color{Alpha: raster.Straight}, 0.25 / 2},
		"premultiplied floats": {"c.tif", 32, raster.Color{}, 0.25},
	} {
		img := swatch("R G B A", 0.25, 0.25, 0.25, 0.5)
		img.Color = c.color
		path := save(t, c.file, c.bits, img)
		_, channels, losses := composited(t, path, "exr", 0)
		if got := float64(channels["R"][0]); math.Abs(got-c.linear/2) > 2e-5 || (losses != "") != (c.color.ICC != nil) {
			t.Errorf("%s: got %g, want %g; losses: %q", name, got, c.linear/2, losses)
		}
		// In its own format it keeps its tags and its precision, so darkening it again gives a quarter.
		g, _ := load(t, gbuffer.Source{Depth: saveEXR(t, swatch("Z", 2)), Color: path, WantColor: true, FOV: 50})
		planes, o, _ := g.Composite(planeOf(6, swatch("Y", 0.5).Planes[0]...))
		o.Format = c.file[2:]
		data := encoded(t, o, planes...)
		part, _ := decoded(t, data)
		_, channels, _ = composited(t, saveBytes(t, c.file, data), "exr", 0)
		if got := float64(channels["R"][0]); math.Abs(got-c.linear/4) > 2e-5 || !bytes.Equal(part.Color.ICC, c.color.ICC) || o.Losses(planes...) != nil {
			t.Errorf("%s, written again: got %g, want %g; tags %+v", name, got, c.linear/4, part.Color)
		}
	}
}

func TestOutputsKeepPrecisionAndTags(t *testing.T) {
	p3 := []float64{0.6875, 0.3125, 0.25, 0.6875, 0.125, 0.0625, 0.3125, 0.3125}
	img := swatch("R G B Z", 2e5, 1, 0.5, 2)
	img.Attributes = []raster.Attribute{
		{Name: "timeCode", Type: "timecode", Numbers: []float64{0x01020304, 0}},
		{Name: "framesPerSecond", Type: "rational", Numbers: []float64{24000, 1001}},
		{Name: "chromaticities", Type: "chromaticities", Numbers: p3},
		{Name: "colorInteropID", Type: "string", Text: []string{"lin_p3d65_scene"}},
	}
	path := saveEXR(t, img)
	composite, channels, losses := composited(t, path, "exr", 0)
	if channels["R"][0] != 1e5 || losses != "" {
		t.Errorf("100000 became %g; losses: %q", channels["R"][0], losses)
	}
	g, _ := load(t, gbuffer.Source{Depth: path, WantColor: true, FOV: 50})
	o := g.MaskOutput()
	o.Format = "exr"
	mask, _ := decoded(t, encoded(t, o, g.Depth))
	for i, want := range img.Attributes {
		got, _ := composite.Attribute(want.Name)
		if _, inMask := mask.Attribute(want.Name); !reflect.DeepEqual(got, want) || inMask != (i < 2) {
			t.Errorf("%s: the composite has %+v; in the mask: %t", want.Name, got, inMask)
		}
	}
	if png, _, _ := composited(t, path, "png", 0); !slices.Equal(png.Color.Chromaticities, p3) {
		t.Errorf("the PNG has %+v", png.Color)
	}
	for _, c := range []struct {
		format string
		bits   int
		loss   string
	}{{"exr", 16, "infinite"}, {"png", 8, "clips"}, {"tiff", 32, "primaries"}, {"npy", 0, "primaries"}} {
		if _, _, losses := composited(t, path, c.format, c.bits); !strings.Contains(losses, c.loss) || strings.Contains(losses, "\n") {
			t.Errorf("%s: the losses are %q, want only %q", c.format, losses, c.loss)
		}
	}
}

func TestMasksAreLinearAndWhiteOutsideTheirWindow(t *testing.T) {
	img := swatch("Z", 0.5)
	img.Display = image.Rect(-1, 0, 6, 5)
	g, _ := load(t, gbuffer.Source{Depth: saveEXR(t, img), FOV: 50})
	o := g.MaskOutput()
	o.Format, o.BitDepth = "png", 8
	part, channels := decoded(t, encoded(t, o, g.Depth, g.Depth, g.Depth, g.Depth))
	if part.Color.Gamma != 1 || !slices.Equal(channels["R"][:2], []float32{255, 128}) || !slices.Equal(channels["A"][:2], []float32{0, 128}) {
		t.Errorf("gamma %g, red %v and alpha %v", part.Color.Gamma, channels["R"][:2], channels["A"][:2])
	}
}

func TestMergeKeepsEachEyesMask(t *testing.T) {
	img := swatch("Z right.Z", 2, 3)
	img.Attributes = []raster.Attribute{{Name: "multiView", Type: "stringvector", Text: []string{"left", "right"}}}
	path := saveEXR(t, img)
	var merged bytes.Buffer
	for _, view := range []string{"", "RIGHT"} {
		source := gbuffer.Source{Depth: path, View: view, FOV: 50}
		g, report := load(t, source)
		if gbuffer.Merge(t.Context(), &merged, source, nil, g.Depth, nil) == nil || gbuffer.Merge(t.Context(), &merged, source, report, nil, nil) == nil {
			t.Error("a nil report or mask was accepted")
		}
		merged.Reset()
		if err := gbuffer.Merge(t.Context(), &merged, source, report, g.Depth, nil); err != nil {
			t.Fatal(err)
		}
		path = saveBytes(t, "merged.exr", merged.Bytes())
	}
	if _, got := decoded(t, merged.Bytes()); !slices.Equal(got["ssao.Y"], got["Z"]) || !slices.Equal(got["ssao.right.Y"], got["right.Z"]) {
		t.Errorf("got %v", got)
	}
}
