package imagefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

// everyOption lists every way to write the formats other than EXR, whose package tests its own.
func everyOption() (all []Options) {
	for _, format := range []Format{PFM, PNG, TIFF, NPY} {
		for _, bits := range BitDepths(format) {
			for _, compression := range Compressions(format) {
				all = append(all, Options{Format: format, BitDepth: bits, Compression: compression})
			}
		}
	}
	return all
}

func (o Options) label() string { return fmt.Sprintf("%s-%d-%s", o.Format, o.BitDepth, o.Compression) }

func encode(t testing.TB, img *raster.Image, o Options) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Encode(t.Context(), &out, img, o); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func fromBytes(t testing.TB, data []byte) *File {
	t.Helper()
	f, err := FromBytes("memory", data)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func readAll(t testing.TB, f *File) [][]float32 {
	t.Helper()
	planes, err := flattest.ReadAll(t, f)
	if err != nil {
		t.Fatal(err)
	}
	return planes
}

func writeFile(t testing.TB, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRoundTrip(t *testing.T) {
	images := []*raster.Image{flattest.Image(1, 1, 1), flattest.Image(1, 1, 3), flattest.Image(7, 5, 2), flattest.Image(9, 6, 4)}
	if !testing.Short() {
		images = append(images, flattest.Image(401, 233, 3)) // several bands
	}
	for _, o := range everyOption() {
		for _, img := range images {
			if o.Format == PFM && len(img.Planes)%2 == 0 {
				continue
			}
			t.Run(fmt.Sprint(o.label(), img.Data.Max, len(img.Planes)), func(t *testing.T) {
				o.Threads = 1
				data := encode(t, img, o)
				if o.Threads = 3; !bytes.Equal(encode(t, img, o), data) {
					t.Error("the bytes depend on the thread count")
				}
				f := fromBytes(t, data)
				if part := f.Parts()[0]; f.Format != o.Format || part.Data != img.Data || part.Channels[0].Kind != o.Kind() {
					t.Errorf("read back as %s, %+v", f.Format, part)
				}
				flattest.Equal(t, readAll(t, f), flattest.Stored(img.Planes, o.Kind()), map[raster.Kind]float32{raster.Half: 1.0 / 4096}[o.Kind()])
			})
		}
	}
}

func TestIntegersAreClampedAndRounded(t *testing.T) {
	img := flattest.Image(6, 1, 1)
	img.Planes[0] = []float32{-1, float32(math.NaN()), float32(math.Inf(1)), 2, 0.5, 0.4 / 65535}
	for _, format := range []Format{PNG, TIFF} {
		flattest.Equal(t, readAll(t, fromBytes(t, encode(t, img, Options{Format: format}))), [][]float32{{0, 0, 65535, 65535, 32768, 0}}, 0)
	}
}

func TestReadGivesTheChannelsAskedFor(t *testing.T) {
	img := flattest.Image(6, 5, 3)
	for _, o := range everyOption() {
		f := fromBytes(t, encode(t, img, o))
		all := readAll(t, f)
		got, err := f.Read(t.Context(), 0, []int{2, 0, 2}, 1)
		if err != nil {
			t.Fatal(err)
		}
		flattest.Equal(t, got, [][]float32{all[2], all[0], all[2]}, 0)
		if &got[0][0] == &got[2][0] {
			t.Errorf("%s: two planes share memory", o.label())
		}
		if _, err := f.Read(t.Context(), 0, []int{3}, 1); err == nil {
			t.Errorf("%s: read a channel that is not there", o.label())
		}
	}
}

type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, io.ErrShortWrite
	}
	return len(p), nil
}

func TestCancellingAndWriteErrorsComeThrough(t *testing.T) {
	img := flattest.Image(6, 5, 3)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, o := range append(everyOption(), Options{Format: EXR}) {
		data := encode(t, img, o)
		if _, err := fromBytes(t, data).Read(cancelled, 0, []int{0}, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: a cancelled read gives %v", o.label(), err)
		}
		if err := Encode(cancelled, io.Discard, img, o); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: a cancelled write gives %v", o.label(), err)
		}
		for _, room := range []int{0, len(data) - 1} {
			if err := Encode(t.Context(), &fullDisk{room}, img, o); !errors.Is(err, io.ErrShortWrite) {
				t.Errorf("%s: a full disk gives %v", o.label(), err)
			}
		}
	}
}

func TestOpenGoesByContent(t *testing.T) {
	for _, format := range Writable() {
		f, err := Open(writeFile(t, filepath.Join(t.TempDir(), "it's 100%.jpg"), encode(t, flattest.Image(2, 2, 1), Options{Format: format})))
		if err != nil {
			t.Fatal(err)
		}
		if f.Format != format || (f.EXR() != nil) != (format == EXR) {
			t.Errorf("%s was opened as %s", format, f.Format)
		}
		if err := f.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestOpenReadsAPipe(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/fd")
	}
	img := flattest.Image(2, 2, 1)
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(Encode(t.Context(), w, img, Options{Format: PFM}), w.Close()); err != nil {
		t.Fatal(err)
	}
	f, err := Open(fmt.Sprint("/dev/fd/", r.Fd()))
	if err != nil {
		t.Fatal(err)
	}
	flattest.Equal(t, readAll(t, f), img.Planes, 0)
	if err := errors.Join(f.Close(), r.Close()); err != nil {
		t.Error(err)
	}
}

func TestErrorsNameTheFileOnce(t *testing.T) {
	dir := t.TempDir()
	if _, err := Open(filepath.Join(dir, "gone.exr")); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), "gone.exr") != 1 {
		t.Errorf("a missing file gives %v", err)
	}
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), dir+": it is a folder") {
		t.Errorf("a folder gives %v", err)
	}
	png := encode(t, flattest.Image(9, 9, 1), Options{Format: PNG})
	if _, err := flattest.ReadAll(t, fromBytes(t, png[:len(png)-40])); !errors.Is(err, raster.ErrDamaged) || !strings.HasPrefix(err.Error(), "memory: ") {
		t.Errorf("a cut-off file gives %v", err)
	}
	for data, want := range map[string]string{
		"":                            "damaged file: it is empty",
		"\x00\x00\x00":                "damaged file: it starts with nothing but zeros",
		"\xff\xd8\xff\xe0":            "unsupported: it is a JPEG;",
		"RIFF1234WEBP":                "unsupported: it is a WebP",
		"\x00\x00\x00\x18ftypheic":    "unsupported: it is a HEIF",
		"\x00\x00\x00\x18ftypisom":    "unsupported: it is an MP4",
		"version https://git-lfs.x\n": "unsupported: it is a Git LFS pointer",
		"hello":                       "unsupported: it is not an EXR",
	} {
		if _, err := FromBytes("a\nb", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), `a\nb: `+want) {
			t.Errorf("%q gives %v, want %q", data, err, want)
		}
	}
}

func TestFormatsAndOptions(t *testing.T) {
	for path, want := range map[string]Format{"a.EXR": EXR, "a.png/b.tif": TIFF, "a.ao.tiff": TIFF, "a.npy": NPY, "a.hdr": "", "png": "", "a.jpg": ""} {
		if got, err := FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v", path, got, err)
		}
	}
	for want, o := range map[string]Options{
		"use 8 or 16":                    {Format: PNG, BitDepth: 32},
		"use zip or none":                {Format: TIFF, Compression: "piz"},
		"use exr, pfm, png, tiff or npy": {Format: Radiance},
	} {
		if err := o.Validate(); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", o, err, want)
		}
	}
	short := flattest.Image(2, 2, 1)
	short.Planes[0] = short.Planes[0][:3]
	if Encode(t.Context(), io.Discard, short, Options{Format: PNG}) == nil {
		t.Error("a short plane was written")
	}
}

// benchmark runs on a 1080p mask or depth pass, and on normals, for every option.
func benchmark(b *testing.B, run func(b *testing.B, img *raster.Image, o Options)) {
	for _, channels := range []int{1, 3} {
		img := flattest.Image(1920, 1080, channels)
		for _, plane := range img.Planes {
			for i := range plane { // real passes are noisy in their low bits too
				plane[i] *= 1 - float32(uint32(i*i)*2654435761>>24)/(1<<17)
			}
		}
		for _, o := range everyOption() {
			b.Run(fmt.Sprintf("%s/channels=%d", o.label(), channels), func(b *testing.B) { run(b, img, o) })
		}
	}
}

func BenchmarkEncode(b *testing.B) {
	benchmark(b, func(b *testing.B, img *raster.Image, o Options) {
		size := 0
		for b.Loop() {
			size = len(encode(b, img, o))
		}
		b.ReportMetric(float64(size), "bytes")
	})
}

func BenchmarkRead(b *testing.B) {
	benchmark(b, func(b *testing.B, img *raster.Image, o Options) {
		data := encode(b, img, o)
		for b.Loop() {
			readAll(b, fromBytes(b, data))
		}
	})
}
