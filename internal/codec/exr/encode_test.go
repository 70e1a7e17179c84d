package exr

import (
	"bytes"
	"image"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/x448/float16"

	"github.com/ssao/ssao/internal/codec/raster"
)

func halfRounded(plane []float32) []float32 {
	plane = slices.Clone(plane)
	for i, v := range plane {
		plane[i] = float16.Fromfloat32(v).Float32()
	}
	return plane
}

// checkWritten compares what was read back with the image that was written.
func checkWritten(t *testing.T, f *File, img *raster.Image, o Options) {
	t.Helper()
	if p := f.Parts()[0]; p.Data != img.Data || p.Display != img.Display || p.PixelAspect != img.PixelAspect {
		t.Errorf("%+v: got %v in %v, aspect %v", o, p.Data, p.Display, p.PixelAspect)
	}
	got, tolerance := readPart(t, f, 0), 0.0
	if o.Compression == "pxr24" && o.Kind == raster.Float {
		tolerance = 0x1p-16
	}
	for i, name := range img.Names {
		want := img.Planes[i]
		if o.Kind == raster.Half {
			want = halfRounded(want)
		}
		if !slices.EqualFunc(got[name], want, func(g, w float32) bool {
			return g == w || g != g && w != w || math.Abs(float64(g-w)/float64(w)) <= tolerance
		}) {
			t.Errorf("%+v, %v: channel %s differs", o, img.Data, name)
		}
	}
}

func eachOptions(do func(Options)) {
	for _, compression := range Compressions() {
		for _, kind := range []raster.Kind{raster.Half, raster.Float} {
			do(Options{Compression: compression, Kind: kind, Threads: 1})
		}
	}
}

func TestEncodeRoundTrips(t *testing.T) {
	for _, data := range []image.Rectangle{image.Rect(0, 0, 1, 1), image.Rect(5, -70, 6, 3), image.Rect(-9, -7, 194, 30)} {
		img := testImage(data, "Z", strings.Repeat("long", 20), "A")
		eachOptions(func(o Options) {
			one := encoded(t, img, o)
			checkWritten(t, open(t, one), img, o)
			if o.Threads = 5; !bytes.Equal(encoded(t, img, o), one) {
				t.Errorf("%+v: the bytes depend on the threads", o)
			}
		})
	}
}

func TestEncodeKeepsAttributes(t *testing.T) {
	img := testImage(image.Rect(0, 0, 2, 2), "Y")
	want := append(open(t, sample(t, "parts.exr")).Parts()[0].Attributes,
		raster.Attribute{Name: "seed", Type: "int", Numbers: []float64{-3}},
		raster.Attribute{Name: "radius", Type: "double", Numbers: []float64{.1}},
		raster.Attribute{Name: "weights", Type: "floatvector", Numbers: []float64{1, 2, 3}})
	img.Attributes = append(want, raster.Attribute{Name: "compression", Text: []string{"ignored"}},
		raster.Attribute{Name: "untyped", Numbers: []float64{.5}})
	p := open(t, encoded(t, img, Options{})).Parts()[0]
	for _, w := range append(want, raster.Attribute{Name: "untyped", Type: "float", Numbers: []float64{.5}}) {
		if got, _ := p.Attribute(w.Name); !reflect.DeepEqual(got, w) {
			t.Errorf("got %+v, want %+v", got, w)
		}
	}
	if p.Compression != "zip" {
		t.Errorf("the default is %s", p.Compression)
	}
}

func TestEncodeRefusesBeforeWriting(t *testing.T) {
	for saying, spoil := range map[string]func(*raster.Image, *Options){
		"choose from none, rle": func(_ *raster.Image, o *Options) { o.Compression = "dwaa" },
		"choose half or float":  func(_ *raster.Image, o *Options) { o.Kind = raster.Uint16 },
		"two channels":          func(img *raster.Image, _ *Options) { img.Names[1] = "A" },
		"1 to 255 bytes":        func(img *raster.Image, _ *Options) { img.Names[1] = "" },
		"a name for each":       func(img *raster.Image, _ *Options) { img.Names = img.Names[:1] },
		"3 values for 2x2":      func(img *raster.Image, _ *Options) { img.Planes[0] = img.Planes[0][:3] },
		"32-bit":                func(img *raster.Image, _ *Options) { img.Data = img.Data.Add(image.Pt(1<<31, 0)) },
		`type "m44f"`: func(img *raster.Image, _ *Options) {
			img.Attributes = []raster.Attribute{{Name: "m", Type: "m44f", Numbers: []float64{1}}}
		},
	} {
		img, o, out := testImage(image.Rect(0, 0, 2, 2), "A", "B"), Options{}, new(bytes.Buffer)
		spoil(img, &o)
		if checkRefusal(t, Encode(t.Context(), out, img, o), nil, saying); out.Len() > 0 {
			t.Errorf("%s: something was written", saying)
		}
	}
}

func TestEncodeReportsAFailedWrite(t *testing.T) {
	r, w := io.Pipe()
	check(t, r.CloseWithError(errDevice))
	checkRefusal(t, Encode(t.Context(), w, testImage(image.Rect(0, 0, 2, 2), "Y"), Options{}), errDevice, "")
}
