// Package flattest holds what the codecs' tests share.
package flattest

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/text"
)

// Opener is a codec's Open.
type Opener func(r io.ReaderAt, size int64) (*flat.File, error)

// Image returns a ramp with seeded noise and a flat patch, in multiples of 1/255 from 0 to 1.
func Image(width, height, channels int) *raster.Image {
	window, random := image.Rect(0, 0, width, height), rand.New(rand.NewPCG(1, 2))
	img := &raster.Image{Data: window, Display: window, PixelAspect: 1, Names: []string{"R", "G", "B", "A", "Z"}[:channels]}
	for c := range channels {
		plane := make([]float32, width*height)
		for i := range plane {
			level := 40 * c
			if x, y := i%width, i/width; x < width*2/3 || y < height/2 {
				level += x + 3*y + random.IntN(4) + 1
			}
			plane[i] = float32(level%256) / 255
		}
		img.Planes = append(img.Planes, plane)
	}
	return img
}

// Stored returns what planes of 0..1 become in a file of the given kind.
func Stored(planes [][]float32, kind raster.Kind) [][]float32 {
	if kind.Max() == 0 {
		return planes
	}
	stored := make([][]float32, len(planes))
	for c, plane := range planes {
		for _, v := range plane {
			stored[c] = append(stored[c], float32(math.Round(float64(v)*kind.Max())))
		}
	}
	return stored
}

// ReadAll decodes every channel of a file's first part.
func ReadAll(t testing.TB, f raster.File) ([][]float32, error) {
	channels := make([]int, len(f.Parts()[0].Channels))
	for c := range channels {
		channels[c] = c
	}
	return f.Read(t.Context(), 0, channels, 2)
}

// Equal fails unless no value differs by more than the tolerance. NaN equals NaN.
func Equal(t testing.TB, got, want [][]float32, tolerance float32) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d planes, want %d", len(got), len(want))
	}
	for c := range want {
		if len(got[c]) != len(want[c]) {
			t.Fatalf("plane %d has %d values, want %d", c, len(got[c]), len(want[c]))
		}
		for i, w := range want[c] {
			g := got[c][i]
			if same := g == w || math.IsNaN(float64(g)) && math.IsNaN(float64(w)) || max(g-w, w-g) <= tolerance; !same {
				t.Fatalf("plane %d, value %d is %v, want %v", c, i, g, w)
			}
		}
	}
}

func (open Opener) decode(t testing.TB, data []byte) (raster.Part, [][]float32, error) {
	f, err := open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return raster.Part{}, nil, err
	}
	planes, err := ReadAll(t, f)
	return f.Parts()[0], planes, err
}

// Reads fails unless data decodes to exactly these planes, in rows of this width.
func (open Opener) Reads(t testing.TB, data []byte, width int, want ...[]float32) {
	t.Helper()
	part, got, err := open.decode(t, data)
	if err != nil {
		t.Fatal(err)
	}
	if part.Data.Dx() != width {
		t.Fatalf("the width is %d, want %d", part.Data.Dx(), width)
	}
	Equal(t, got, want, 0)
}

// Refuses fails unless decoding gives an error of this class that holds the words.
func (open Opener) Refuses(t testing.TB, data []byte, class error, words string) {
	t.Helper()
	if _, _, err := open.decode(t, data); !errors.Is(err, class) || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want %q with %q", err, class, words)
	}
}

// RefusesHeader fails unless Open itself, which allocates no plane, finds that the file is cut off.
func (open Opener) RefusesHeader(t testing.TB, data []byte) {
	t.Helper()
	if _, err := open(bytes.NewReader(data), int64(len(data))); !errors.Is(err, raster.ErrDamaged) || !strings.Contains(err.Error(), "cut off") {
		t.Errorf("got the error %v, want a file that is cut off", err)
	}
}

// RefusesEveryPrefix fails if a file cut off anywhere is not called damaged.
func (open Opener) RefusesEveryPrefix(t testing.TB, data []byte) {
	t.Helper()
	for n := range data {
		if _, _, err := open.decode(t, data[:n]); !errors.Is(err, raster.ErrDamaged) {
			t.Fatalf("the first %d of %d bytes give the error %v", n, len(data), err)
		}
	}
}

// Fuzz checks that any bytes give either whole planes or one printable line that blames the file, and that no
// header is accepted that claims more than maxRatio values for each byte.
func (open Opener) Fuzz(f *testing.F, maxRatio int, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := open(bytes.NewReader(data), int64(len(data)))
		var planes [][]float32
		if err == nil {
			if values := file.Width * file.Height * file.Channels; values > maxRatio*len(data) {
				t.Fatalf("%d bytes were trusted to hold %d values", len(data), values)
			} else if values > 1<<20 {
				t.Skip("too slow to decode")
			}
			planes, err = ReadAll(t, file)
		}
		if err != nil && (errors.Is(err, raster.ErrDamaged) == errors.Is(err, raster.ErrUnsupported) || text.Safe(err.Error()) != err.Error()) {
			t.Fatalf("the error %q is not one line that says damaged or unsupported", err)
		}
		for _, plane := range planes {
			if len(plane) != file.Width*file.Height {
				t.Fatalf("a plane of %d values for %dx%d", len(plane), file.Width, file.Height)
			}
		}
	})
}
