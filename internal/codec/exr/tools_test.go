package exr

import (
	"fmt"
	"image"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

// workshop is a folder in which OpenEXR's and OpenImageIO's tools run.
type workshop struct {
	testing.TB
	dir string
}

func newWorkshop(t testing.TB, tools ...string) workshop {
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil || testing.Short() {
			t.Skipf("needs %s, and more than -short", tool)
		}
	}
	return workshop{t, t.TempDir()}
}

func (w workshop) put(name string, data []byte) {
	check(w, os.WriteFile(filepath.Join(w.dir, name), data, 0o600))
}

func (w workshop) open(name string) *File { return open(w, fileBytes(w, w.dir, name)) }

func (w workshop) run(tool string, args ...string) string {
	w.Helper()
	command := exec.CommandContext(w.Context(), tool, args...)
	command.Dir = w.dir
	out, err := command.CombinedOutput()
	if err != nil {
		w.Fatalf("%s %v: %v\n%s", tool, args, err, out)
	}
	return string(out)
}

// toolImage has enough different floats in a chunk for PIZ to use its 16-bit wavelet.
func toolImage() *raster.Image { return testImage(image.Rect(-3, 5, 300, 76), "R", "G", "B", "A", "Z") }

func TestOpenEXRReadsWhatWeWrite(t *testing.T) {
	w, img := newWorkshop(t, "exrmaketiled"), toolImage()
	eachOptions(func(o Options) {
		w.put("ours.exr", encoded(t, img, o))
		w.run("exrmaketiled", "-z", "none", "ours.exr", "plain.exr")
		checkWritten(t, w.open("plain.exr"), img, o)
	})
}

func TestWeReadWhatOpenImageIOWrites(t *testing.T) {
	w := newWorkshop(t, "oiiotool", "exrmaketiled")
	w.put("source.exr", encoded(t, toolImage(), Options{Compression: "none"}))
	args, names := []string{"source.exr"}, []string{}
	for _, storage := range [][]string{{"-d", "float", "--scanline"}, {"-d", "half", "--scanline"}, {"-d", "half", "--tile", "128", "48"}} {
		args = append(args, storage...)
		for m := block.RLE; m.Known(); m++ {
			names = append(names, fmt.Sprintf("%v-%s-%d.exr", m, storage[1], len(names)))
			args = append(args, "--compression", m.String(), "-o", names[len(names)-1])
		}
	}
	w.run("oiiotool", args...)
	for _, name := range names {
		w.run("exrmaketiled", "-z", "none", name, "plain.exr")
		f := w.open(name)
		got := readPart(t, f, 0)
		for channel, want := range readPart(t, w.open("plain.exr"), 0) {
			if f.parts[0].method >= block.DWAA {
				checkNear(t, name+" "+channel, got[channel], want)
			} else if !sameBits(got[channel], want) {
				t.Errorf("%s: channel %s differs", name, channel)
			}
		}
	}
}

func TestOpenEXRReadsWhatWeMerge(t *testing.T) {
	w := newWorkshop(t, "exrmultipart", "exrmaketiled")
	eachFlatSample(t, func(t *testing.T, f *File, part int) {
		w := workshop{t, w.dir}
		data, _ := merged(t, f, part, maskName)
		w.put("merged.exr", data)
		if slices.ContainsFunc(f.Parts()[part].Channels, func(c raster.Channel) bool { return c.Subsampled }) {
			// No tool decodes subsampled channels, but this one checks every chunk's place and size.
			w.run("exrmultipart", "-combine", "-i", "merged.exr", "-o", "again.exr")
		} else {
			w.run("exrmaketiled", "-p", fmt.Sprint(part), "-z", "none", "merged.exr", "again.exr")
		}
		ours, again := open(t, data), w.open("again.exr")
		for i := range ours.parts {
			if !maps.EqualFunc(readPart(t, ours, i), readPart(t, again, i), sameBits) {
				t.Errorf("OpenEXR reads part %d differently", i)
			}
		}
	})
}
