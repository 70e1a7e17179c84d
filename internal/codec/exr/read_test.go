package exr

import (
	"context"
	"fmt"
	"hash/crc32"
	"image"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

func TestReadsWhatOpenEXRReads(t *testing.T) {
	for line := range strings.Lines(string(sample(t, "expected.txt"))) {
		var (
			name, channel string
			part          int
			want          uint32
		)
		_, err := fmt.Sscan(line, &name, &part, &channel, &want)
		check(t, err)
		plane := readPart(t, open(t, sample(t, name)), part)[channel]
		stored := make([]byte, 4*len(plane))
		block.Float.Store(stored, plane)
		if crc32.ChecksumIEEE(stored) != want {
			t.Errorf("%s, part %d: channel %s differs", name, part, channel)
		}
	}
}

// A chunk that compression would not shrink is stored as it is, and would test nothing.
func TestSamplesAreCompressed(t *testing.T) {
	for _, name := range sampleNames(t) {
		f := open(t, sample(t, name))
		for _, p := range f.parts {
			c, err := f.locate(p, 0)
			check(t, err)
			if p.method > block.RLE && !p.deep && int(c.pixelsSize) >= p.layout(p.grid.cell(0).bounds).Size() {
				t.Errorf("%s, part %d is not compressed", name, p.index)
			}
		}
	}
}

// checkNear allows a rare value of a lossy DWA channel to have rounded to the next half.
func checkNear(t *testing.T, what string, got, want []float32) {
	t.Helper()
	differing := 0
	for i, w := range want {
		if !sameBits(got[i:i+1], want[i:i+1]) {
			if differing++; !(math.Abs(float64(got[i]-w)) <= .01*math.Abs(float64(w))+1e-6) {
				t.Fatalf("%s: value %d is %v, want %v", what, i, got[i], w)
			}
		}
	}
	if differing > len(want)/100 {
		t.Errorf("%s: %d of %d values differ", what, differing, len(want))
	}
}

func TestDWAIsWhatOpenEXRDecodes(t *testing.T) {
	for _, name := range []string{"dwaa.exr", "dwab.exr", "dwa-tiles.exr"} {
		got := readPart(t, open(t, sample(t, name)), 0)
		for channel, want := range readPart(t, open(t, sample(t, "decoded/"+name)), 0) {
			checkNear(t, name+" "+channel, got[channel], want)
		}
	}
}

func TestDWALayersOfUncertainOrderAreRefusedAlone(t *testing.T) {
	f := open(t, sample(t, ambiguousSample))
	_, err := f.Read(t.Context(), 0, []int{0}, 1)
	checkRefusal(t, err, raster.ErrUnsupported, "version of OpenEXR")
	y, err := f.Read(t.Context(), 0, []int{6}, 1)
	check(t, err)
	checkNear(t, "Y", y[0], readPart(t, open(t, sample(t, "decoded/"+ambiguousSample)), 0)["Y"])
}

func TestAChannelAloneIsTheSame(t *testing.T) {
	for _, name := range slices.DeleteFunc(sampleNames(t), func(n string) bool { return n == ambiguousSample }) {
		f := open(t, sample(t, name))
		for part, p := range f.Parts() {
			all := readPart(t, f, part)
			for i, c := range p.Channels {
				twice, err := readChannels(t, f, part, []int{i, i}, 1)
				check(t, err)
				if !sameBits(twice[0], all[c.Name]) || !sameBits(twice[1], all[c.Name]) || &twice[0][0] == &twice[1][0] {
					t.Errorf("%s, part %d: channel %s differs when read alone", name, part, c.Name)
				}
			}
		}
	}
}

func TestDeepCounts(t *testing.T) {
	for name, parts := range map[string][]int{"deep.exr": {0}, "deep-tiles.exr": {0, 1}, "parts.exr": {2}} {
		for _, part := range parts {
			deep, err := open(t, sample(t, name)).ReadDeep(t.Context(), part, nil, 2)
			check(t, err)
			want := []uint32{0}
			for i := range uint32(26 * 38) {
				want = append(want, want[i]+i%4*min(1, i/26%19/2))
			}
			if !slices.Equal(deep.Start, want) {
				t.Errorf("%s, part %d: wrong counts", name, part)
			}
		}
	}
}

func TestDescribesParts(t *testing.T) {
	parts := open(t, sample(t, "parts.exr")).Parts()
	got := parts[1]
	got.Attributes = nil
	want := raster.Part{
		Name: "depth", Data: image.Rect(-6, -4, 20, 34), Display: image.Rect(0, 0, 16, 30), PixelAspect: 2, Compression: "zip",
		Channels: []raster.Channel{{Name: "A", Kind: raster.Half}, {Name: "Z", Kind: raster.Float}, {Name: "id", Kind: raster.Uint32}},
	}
	if !reflect.DeepEqual(got, want) || len(parts) != 3 || !parts[2].Deep {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, want := range []raster.Attribute{
		{Name: "multiView", Type: "stringvector", Text: []string{"left", "right"}},
		{Name: "owner", Type: "string", Text: []string{"nobody"}},
		{Name: "framesPerSecond", Type: "rational", Numbers: []float64{24000, 1001}},
		{Name: "worldToCamera", Type: "m44f", Numbers: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}},
	} {
		if got, _ := parts[0].Attribute(want.Name); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func allocatedBy(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestUnwantedChannelsCostNoPlanes(t *testing.T) {
	img := &raster.Image{Data: image.Rect(0, 0, 32, 2048)}
	plane := make([]float32, 32*2048)
	for i := range 60 {
		img.Names, img.Planes = append(img.Names, fmt.Sprint(i)), append(img.Planes, plane)
	}
	f := open(t, encoded(t, img, Options{Kind: raster.Half}))
	size := allocatedBy(func() {
		_, err := f.Read(t.Context(), 0, []int{7}, 1)
		check(t, err)
	})
	if planes := float64(size) / float64(4*len(plane)); planes > 2 {
		t.Errorf("one channel cost %.1f planes", planes)
	}
}

func TestReadChecksItsArguments(t *testing.T) {
	f := open(t, sample(t, "parts.exr"))
	_, err := f.Read(t.Context(), 3, nil, 1)
	checkRefusal(t, err, nil, "no part 3")
	_, err = f.Read(t.Context(), 0, []int{1}, 1)
	checkRefusal(t, err, nil, "no channel 1")
	_, err = f.Read(t.Context(), 2, nil, 1)
	checkRefusal(t, err, raster.ErrUnsupported, "--flatten")
	_, err = f.ReadDeep(t.Context(), 0, nil, 1)
	checkRefusal(t, err, nil, "not deep")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = f.Read(ctx, 0, []int{0}, 1)
	checkRefusal(t, err, context.Canceled, "")
}
