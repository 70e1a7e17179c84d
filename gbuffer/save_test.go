package gbuffer_test

import (
	"bytes"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
)

func planeOf(width int, values ...float32) *gbuffer.Plane {
	return &gbuffer.Plane{Pix: values, W: width, H: len(values) / width}
}

func encoded(t *testing.T, o gbuffer.Output, planes ...*gbuffer.Plane) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := gbuffer.Encode(t.Context(), &file, o, planes...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// decoded returns a file's first part, and its stored values by channel.
func decoded(t *testing.T, data []byte) (raster.Part, map[string][]float32) {
	t.Helper()
	file, err := imagefile.FromBytes("saved", data)
	if err != nil {
		t.Fatal(err)
	}
	part, channels := file.Parts()[0], map[string][]float32{}
	for i, c := range part.Channels {
		planes, err := file.Read(t.Context(), 0, []int{i}, 1)
		if err != nil {
			t.Fatal(err)
		}
		channels[c.Name] = planes[0]
	}
	return part, channels
}

func TestSaveKeepsWindowsOrFitsTheDisplay(t *testing.T) {
	window := gbuffer.Window{Data: image.Rect(-1, 1, 2, 3), Display: image.Rect(0, 0, 3, 2), PixelAspect: 2}
	o := gbuffer.Output{Format: "exr", Window: window, Outside: 9, Metadata: map[string]string{"by": "test"}}
	plane := planeOf(3, 1, 2, 3, 4, 5, 6)
	part, channels := decoded(t, encoded(t, o, plane))
	by, _ := part.Attribute("by")
	if (gbuffer.Window{Data: part.Data, Display: part.Display, PixelAspect: part.PixelAspect}) != window || !slices.Equal(channels["Y"], plane.Pix) ||
		!slices.Equal(by.Text, []string{"test"}) {
		t.Errorf("the EXR is %+v with %v", part, channels)
	}
	o.Format = "pfm"
	if _, channels := decoded(t, encoded(t, o, plane)); !slices.Equal(channels["Y"], []float32{9, 9, 9, 2, 3, 9}) {
		t.Errorf("the PFM holds %v", channels)
	}
}

func TestSaveConvertsContent(t *testing.T) {
	for _, c := range []struct {
		format     string
		content    gbuffer.Content
		red, alpha float32
	}{
		{"png", gbuffer.Data, 32, 64},
		{"png", gbuffer.Direction, 143, 159},
		{"png", gbuffer.Light, 188, 64},
		{"png", gbuffer.StraightLight, 99, 64},
		{"exr", gbuffer.Direction, 0.125, 0.25},
		{"exr", gbuffer.Light, 0.125, 0.25},
		{"exr", gbuffer.StraightLight, 0.03125, 0.25},
	} {
		o, color := gbuffer.Output{Format: c.format, Content: c.content}, planeOf(1, 0.125)
		if c.format == "png" {
			o.BitDepth = 8
		}
		_, got := decoded(t, encoded(t, o, color, color, color, planeOf(1, 0.25)))
		if got["R"][0] != c.red || got["A"][0] != c.alpha || color.Pix[0] != 0.125 {
			t.Errorf("%+v: got %v, and the plane is now %v", c, got, color.Pix)
		}
	}
}

func TestSaveGivesBackEverySRGBCode(t *testing.T) {
	linear := gbuffer.NewPlane(256, 256)
	for code := range linear.Pix {
		v := float64(code) / 0xffff
		if linear.Pix[code] = float32(v / 12.92); v > 0.04045 {
			linear.Pix[code] = float32(math.Pow((v+0.055)/1.055, 2.4))
		}
	}
	_, got := decoded(t, encoded(t, gbuffer.Output{Format: "png", Content: gbuffer.Light}, linear))
	for code, v := range got["Y"] {
		if v != float32(code) {
			t.Fatalf("code %d came back as %g", code, v)
		}
	}
}

func TestSaveRefusesAndLeavesNoFile(t *testing.T) {
	folder, one := t.TempDir(), planeOf(1, 0)
	for want, c := range map[string]struct {
		name   string
		planes []*gbuffer.Plane
	}{
		"extension":  {"a.jpg", []*gbuffer.Plane{one}},
		"is missing": {"a.exr", []*gbuffer.Plane{one, nil}},
		"is 2x1":     {"a.exr", []*gbuffer.Plane{one, planeOf(2, 0, 0)}},
		"0 names":    {"a.exr", []*gbuffer.Plane{one, one, one, one, one}},
	} {
		err := gbuffer.Save(t.Context(), filepath.Join(folder, c.name), gbuffer.Output{}, c.planes...)
		if files, _ := os.ReadDir(folder); err == nil || !strings.Contains(err.Error(), want) || len(files) > 0 {
			t.Errorf("got %v and files %v, want %q", err, files, want)
		}
	}
}

func TestMergeLinesTheMaskUpWithTheStoredRows(t *testing.T) {
	stdin := bytes.NewReader(encoded(t, gbuffer.Output{Format: "exr", Names: []string{"Z"}}, planeOf(1, 2, 4)))
	source := gbuffer.Source{Depth: "-", Stdin: stdin, FlipY: true}
	g, report, err := gbuffer.Load(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := stdin.Seek(0, io.SeekStart); err != nil {
		t.Fatal(err)
	}
	var merged bytes.Buffer
	if err := gbuffer.Merge(t.Context(), &merged, source, report, g.Depth, map[string]string{"by": "test"}); err != nil {
		t.Fatal(err)
	}
	part, got := decoded(t, merged.Bytes())
	if _, recorded := part.Attribute("by"); !recorded || !slices.Equal(got["Z"], got[gbuffer.MergedChannel]) || got["Z"][0] != 2 {
		t.Errorf("got %v with attributes %v", got, part.Attributes)
	}
}

func TestCompositeKeepsThePlateRoundCroppedDepth(t *testing.T) {
	frame, plate := image.Rect(0, 0, 3, 1), filepath.Join(t.TempDir(), "plate.exr")
	color := planeOf(3, 2, 4, 6)
	if err := gbuffer.Save(t.Context(), plate, gbuffer.Output{}, color, color, color, planeOf(3, 1, 0.5, 0)); err != nil {
		t.Fatal(err)
	}
	cropped := gbuffer.Output{Format: "exr", Names: []string{"Z"}, Window: gbuffer.Window{Data: image.Rect(1, 0, 2, 1), Display: frame}}
	depth := bytes.NewReader(encoded(t, cropped, planeOf(1, 5)))
	g, _, err := gbuffer.Load(t.Context(), gbuffer.Source{Depth: "-", Stdin: depth, Color: plate, WantColor: true})
	if err != nil {
		t.Fatal(err)
	}
	planes, o, err := g.Composite(planeOf(1, 0.25))
	if err != nil {
		t.Fatal(err)
	}
	if o.Window.Data != frame || o.Content != gbuffer.Light || !slices.Equal(planes[2].Pix, []float32{2, 1, 6}) ||
		!slices.Equal(planes[3].Pix, []float32{1, 0.5, 0}) {
		t.Errorf("got blue %v and alpha %v as %+v", planes[2].Pix, planes[3].Pix, o)
	}
	if _, _, err := g.Composite(color); err == nil {
		t.Error("a mask of another size was taken")
	}
}
