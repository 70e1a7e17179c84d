package exr

import (
	"bytes"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/raster"
)

// check fails the test on an error.
func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fileBytes(t testing.TB, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return data
}

// sample is a file that the OpenEXR library wrote; see testdata/generate.cpp.
func sample(t testing.TB, name string) []byte { return fileBytes(t, "testdata", name) }

func sampleNames(t testing.TB) []string {
	names, err := filepath.Glob(filepath.Join("testdata", "*.exr"))
	check(t, err)
	if len(names) == 0 {
		t.Fatal("no samples")
	}
	for i, name := range names {
		names[i] = filepath.Base(name)
	}
	return names
}

// ambiguousSample is the one sample with channels that cannot be read.
const ambiguousSample = "dwa-layers.exr"

func openBytes(data []byte) (*File, error) { return Open(bytes.NewReader(data), int64(len(data))) }

func open(t testing.TB, data []byte) *File {
	t.Helper()
	f, err := openBytes(data)
	check(t, err)
	return f
}

// readChannels gives a flat part's planes or a deep part's samples.
func readChannels(t testing.TB, f *File, part int, channels []int, threads int) ([][]float32, error) {
	if !f.Parts()[part].Deep {
		return f.Read(t.Context(), part, channels, threads)
	}
	deep, err := f.ReadDeep(t.Context(), part, channels, threads)
	if err != nil {
		return nil, err
	}
	return deep.Channels, nil
}

func everyChannel(p raster.Part) []int {
	channels := make([]int, len(p.Channels))
	for i := range channels {
		channels[i] = i
	}
	return channels
}

func readPart(t testing.TB, f *File, part int) map[string][]float32 {
	t.Helper()
	planes, err := readChannels(t, f, part, everyChannel(f.Parts()[part]), 3)
	check(t, err)
	named := map[string][]float32{}
	for i, c := range f.Parts()[part].Channels {
		named[c.Name] = planes[i]
	}
	return named
}

// firstError opens data and reads all of it.
func firstError(t testing.TB, data []byte) error {
	f, err := openBytes(data)
	for part := 0; err == nil && part < len(f.Parts()); part++ {
		_, err = readChannels(t, f, part, everyChannel(f.Parts()[part]), 2)
	}
	return err
}

func sameBits(a, b []float32) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) || x != x && y != y })
}

func checkRefusal(t testing.TB, err, kind error, saying string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) || !strings.Contains(err.Error(), saying) {
		t.Errorf("got error %v; want %v saying %q", err, kind, saying)
	}
}

// testImage has smooth, flat and noisy areas, and values of every class.
func testImage(data image.Rectangle, names ...string) *raster.Image {
	img := &raster.Image{Data: data, Display: data.Inset(-2), PixelAspect: 1.5, Names: names}
	random := rand.New(rand.NewPCG(1, 2))
	for c := range names {
		plane := make([]float32, data.Dx()*data.Dy())
		for i := range plane {
			switch x, y := i%data.Dx(), i/data.Dx(); {
			case x > data.Dx()*2/3:
				plane[i] = float32(c)
			case y%20 > 14:
				plane[i] = float32(random.NormFloat64() * math.Exp(4*random.NormFloat64()) / 100)
			default:
				plane[i] = float32(math.Sin(float64(x)/9+float64(c)) + float64(y)/30)
			}
		}
		copy(plane[len(plane)/2:], []float32{1e-7, float32(math.Inf(-1)), float32(math.NaN()), 65504, 1e10})
		img.Planes = append(img.Planes, plane)
	}
	return img
}

func encoded(t testing.TB, img *raster.Image, o Options) []byte {
	t.Helper()
	var b bytes.Buffer
	check(t, Encode(t.Context(), &b, img, o))
	return b.Bytes()
}

// patched returns data with the start of an attribute's value overwritten.
func patched(t testing.TB, data []byte, a attribute) []byte {
	t.Helper()
	key := []byte(a.name + "\x00" + a.kind + "\x00")
	at := bytes.Index(data, key)
	if at < 0 {
		t.Fatalf("no attribute %s", a.name)
	}
	data = slices.Clone(data)
	copy(data[at+len(key)+4:], a.value)
	return data
}
