package exr

import (
	"bytes"
	"errors"
	"image"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

func TestRefusesBadHeadersBeforeAllocating(t *testing.T) {
	channel := func(c block.Channel) attribute {
		a := channelsAttribute([]block.Channel{c})
		a.value = a.value[:len(a.value)-1]
		return a
	}
	window := func(w, h int) attribute { return windowAttribute("dataWindow", image.Rect(0, 0, w, h)) }
	method := func(id float64) attribute { return numberAttribute("compression", "compression", id) }
	for _, c := range []struct {
		sample string
		change attribute
		kind   error
		saying string
	}{
		{"zip.exr", window(1e6, 1e6), raster.ErrUnsupported, "past the limit"},
		{"zip.exr", window(16384, 16384), raster.ErrDamaged, "more than its"},
		{"zip.exr", window(1<<20, 16), raster.ErrDamaged, "more than its"},
		{"deep.exr", window(1<<20, 38), raster.ErrDamaged, "more than its"},
		{"zip.exr", window(0, 8), raster.ErrDamaged, "0x8"},
		{"zip.exr", window(25, 38), raster.ErrDamaged, "sampling of 2x2"},
		{"zip.exr", window(26, 38), raster.ErrDamaged, "not where its table says"},
		{"zip.exr", method(10), raster.ErrUnsupported, "HTJ2K256 compression; with an oiiotool built on OpenEXR 3.4 or later, convert it with: oiiotool"},
		{"mip.exr", method(13), raster.ErrUnsupported, "ZSTD compression; with an oiiotool built on OpenEXR 3.5 or later, convert it with: oiiotool"},
		{"zip.exr", method(200), raster.ErrUnsupported, "id 200"},
		{"deep-tiles.exr", method(4), raster.ErrUnsupported, "piz compression"},
		{"zip.exr", channel(block.Channel{Name: "A", Type: 3, XSampling: 1, YSampling: 1}), raster.ErrDamaged, "pixel type 3"},
		{"zip.exr", channel(block.Channel{Name: "\x1b"}), raster.ErrDamaged, `"\x1b" has a sampling of 0x0`},
		{"zip.exr", channel(block.Channel{Name: "Z", XSampling: 1, YSampling: 1}), raster.ErrDamaged, `two channels named "Z"`},
		{"mip.exr", numberAttribute("tiles", "tiledesc", 0, 16, 0), raster.ErrDamaged, "tiles are 0x16"},
		{"mip.exr", numberAttribute("tiles", "tiledesc", 16, 16, 3), raster.ErrDamaged, "mode 0x3"},
		{"parts.exr", attribute{"type", "string", []byte("voxel")}, raster.ErrUnsupported, "part 0"},
	} {
		data := patched(t, sample(t, c.sample), c.change)
		if size := allocatedBy(func() { checkRefusal(t, firstError(t, data), c.kind, c.saying) }); size > 1<<20 {
			t.Errorf("%s: %d bytes allocated", c.saying, size)
		}
	}
	later := sample(t, "zip.exr")
	later[4] = 3
	checkRefusal(t, firstError(t, later), raster.ErrUnsupported, "version 3")
}

func TestALaterCompressionSparesOtherParts(t *testing.T) {
	good := sample(t, "parts.exr")
	f := open(t, patched(t, good, numberAttribute("compression", "compression", 11)))
	_, err := f.Read(t.Context(), 0, []int{0}, 1)
	checkRefusal(t, err, raster.ErrUnsupported, "HTJ2K32")
	if !maps.EqualFunc(readPart(t, f, 1), readPart(t, open(t, good), 1), sameBits) {
		t.Error("part 1 changed")
	}
}

func TestEveryCutIsDamage(t *testing.T) {
	for _, name := range []string{"none.exr", "piz.exr", "dwab.exr", "deep.exr", "deep-tiles.exr", "parts.exr"} {
		data := sample(t, name)
		for size := len(data) - 1; size >= 0; size -= 61 {
			if err := firstError(t, data[:size]); !errors.Is(err, raster.ErrDamaged) {
				t.Fatalf("%s cut to %d bytes: %v", name, size, err)
			}
		}
	}
}

func TestFindsChunksWithoutTheirTable(t *testing.T) {
	for _, name := range []string{"rle.exr", "mip.exr", "rip.exr", "parts.exr"} {
		data := sample(t, name)
		good, first, count := open(t, data), int64(len(data)), 0
		for _, p := range good.parts {
			first, count = min(first, slices.Min(p.offsets)), count+p.chunks
		}
		data = slices.Clone(data)
		clear(data[int(first)-count*offsetBytes : first])
		for i, p := range open(t, data).parts {
			if !slices.Equal(p.offsets, good.parts[i].offsets) {
				t.Errorf("%s, part %d: found %v, want %v", name, i, p.offsets, good.parts[i].offsets)
			}
		}
		checkRefusal(t, firstError(t, data[:first+40]), raster.ErrDamaged, "")
	}
}

func TestAChangedByteOfZIPIsNoticed(t *testing.T) {
	data := sample(t, "zip.exr")
	data[len(data)-100] ^= 4
	checkRefusal(t, firstError(t, data), raster.ErrDamaged, "lines -4 to 11 do not decode as zip")
}

func TestRefusesDeepCountsThatExceedTheData(t *testing.T) {
	good := open(t, sample(t, "deep-tiles.exr"))
	c, err := good.locate(good.parts[1], 0)
	check(t, err)
	lastCount, decodedSize := c.start+15*countBytes, c.start-8
	for _, change := range []struct {
		at     int64
		value  uint32
		saying string
	}{
		{lastCount, 1 << 30, "samples but hold"},
		{c.start, 5, "negative sample count"},
		{decodedSize + 4, 1, "more samples than their data can hold"},
		{decodedSize, 2, "samples but hold 1"},
	} {
		data := sample(t, "deep-tiles.exr")
		le.PutUint32(data[change.at:], change.value)
		if size := allocatedBy(func() { checkRefusal(t, firstError(t, data), raster.ErrDamaged, change.saying) }); size > 1<<20 {
			t.Errorf("%s: %d bytes allocated", change.saying, size)
		}
	}
}

type failingReader struct {
	io.ReaderAt
	from int64
}

var errDevice = errors.New("device error")

func (r failingReader) ReadAt(b []byte, at int64) (int, error) {
	if at >= r.from {
		return 0, errDevice
	}
	return r.ReaderAt.ReadAt(b, at)
}

func TestADeviceErrorIsNotDamage(t *testing.T) {
	data := sample(t, "none.exr")
	for _, from := range []int64{0, 8000} {
		f, err := Open(failingReader{bytes.NewReader(data), from}, int64(len(data)))
		if err == nil {
			_, err = f.Read(t.Context(), 0, []int{0}, 1)
		}
		if !errors.Is(err, errDevice) || errors.Is(err, raster.ErrDamaged) {
			t.Errorf("failing from byte %d: %v", from, err)
		}
	}
}

// FuzzFile wants every failure to be one line of a known kind, and whatever reads to merge and read again.
func FuzzFile(f *testing.F) {
	for _, name := range sampleNames(f) {
		f.Add(sample(f, name))
	}
	for _, compression := range Compressions() {
		f.Add(encoded(f, testImage(image.Rect(-1, 1, 8, 4), "Y", "Z"), Options{Compression: compression}))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := openBytes(data)
		for part := 0; err == nil && part < len(file.Parts()); part++ {
			p := file.Parts()[part]
			if p.Data.Dx()*p.Data.Dy()*len(p.Channels) > 1<<22 {
				return
			}
			if _, err = readChannels(t, file, part, everyChannel(p), 1); err != nil || p.Deep {
				continue
			}
			var merged bytes.Buffer
			if err = Merge(t.Context(), &merged, file, part, "new", make([]float32, p.Data.Dx()*p.Data.Dy()), 1); err == nil {
				checkKept(t, file, open(t, merged.Bytes()), part, "new")
			}
		}
		if err != nil && (errors.Is(err, raster.ErrDamaged) == errors.Is(err, raster.ErrUnsupported) || strings.ContainsAny(err.Error(), "\n\r\x1b")) {
			t.Errorf("error %q", err)
		}
	})
}

// What compresses best must not be mistaken for a header that promises too much.
func TestConstantImagesAtTheLimitsOpen(t *testing.T) {
	for size, channels := range map[image.Point]int{{1 << 16, 32}: 1, {4, 4}: raster.MaxChannels} {
		img := &raster.Image{Data: image.Rectangle{Max: size}}
		for i := range channels {
			img.Names, img.Planes = append(img.Names, strconv.Itoa(i)), append(img.Planes, make([]float32, size.X*size.Y))
		}
		for _, compression := range []string{"rle", "zip", "piz", "pxr24"} {
			check(t, firstError(t, encoded(t, img, Options{Compression: compression, Kind: raster.Half})))
		}
	}
}
