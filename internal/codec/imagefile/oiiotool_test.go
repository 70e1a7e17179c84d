package imagefile

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

// These tests trade files with OpenImageIO, and so with libpng and libtiff. Float EXR carries the true values.

func oiiotool(t *testing.T, dir string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath("oiiotool"); err != nil || testing.Short() {
		t.Skip("needs oiiotool, and is not short")
	}
	command := exec.CommandContext(t.Context(), "oiiotool", append([]string{"--no-autopremult"}, args...)...)
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil || len(out) > 0 {
		t.Fatalf("oiiotool: %v: %s", err, out)
	}
}

// readUnit reads a file with its integers scaled to 0..1 and its channels in the order R, G, B, A.
func readUnit(t *testing.T, path string) [][]float32 {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	f := fromBytes(t, data)
	planes := readAll(t, f)
	if f.Format == EXR {
		slices.Reverse(planes) // from A, B, G, R
	}
	for _, plane := range planes {
		for i := range plane {
			plane[i] /= float32(max(1, f.Parts()[0].Channels[0].Kind.Max()))
		}
	}
	return planes
}

func TestOiiotoolReadsOurFiles(t *testing.T) {
	dir, want := t.TempDir(), map[string]*raster.Image{}
	var args []string
	for _, img := range []*raster.Image{flattest.Image(401, 333, 1), flattest.Image(37, 21, 3), flattest.Image(37, 21, 4)} {
		for _, o := range everyOption() {
			if o.Format == NPY || o.Format == PFM && len(img.Planes) == 4 {
				continue
			}
			name := strings.Join(img.Names, "") + o.label() + "." + o.Format
			writeFile(t, filepath.Join(dir, name), encode(t, img, o))
			args, want[name] = append(args, name, "-d", "float", "--compression", "none", "-o", name+".exr"), img
		}
	}
	oiiotool(t, dir, args...)
	for name, img := range want {
		t.Run(name, func(t *testing.T) { flattest.Equal(t, readUnit(t, filepath.Join(dir, name+".exr")), img.Planes, 1e-6) })
	}
}

func TestWeReadOiiotoolsFiles(t *testing.T) {
	variants := map[string]string{
		"8.png": "-d uint8", "16.png": "-d uint16", "rle.hdr": "-d float",
		"big.tif": "-d float --attrib tiff:bigtiff 1", "double.tif": "-d double", "32.tif": "-d uint32",
		"half.tif": "-d half --attrib tiff:half 1",
	}
	for _, kind := range []string{"uint8", "uint16", "float"} {
		for _, compression := range []string{"none", "lzw", "zip", "packbits"} {
			for name, layout := range map[string]string{"strips": "", "tiles": "--tile 32 16", "planar": "--planarconfig separate"} {
				variants[kind+compression+name+".tif"] = "-d " + kind + " --compression " + compression + " " + layout
			}
		}
	}
	for _, channels := range []int{1, 3, 4} {
		dir, img := t.TempDir(), flattest.Image(75, 41, channels)
		writeFile(t, filepath.Join(dir, "in.exr"), encode(t, img, Options{Format: EXR, BitDepth: 32}))
		var args, names []string
		for name, flags := range variants {
			if channels == 3 || name != "rle.hdr" {
				flags = "in.exr --attrib oiio:UnassociatedAlpha 1 --scanline --planarconfig contig --compression zip " + flags
				args, names = append(append(args, strings.Fields(flags)...), "-o", name), append(names, name)
			}
		}
		oiiotool(t, dir, args...)
		for _, name := range names {
			t.Run(strings.Join(img.Names, "")+name, func(t *testing.T) {
				tolerance := map[string]float32{"rle.hdr": 1.0 / 128, "half.tif": 1.0 / 4096}[name]
				flattest.Equal(t, readUnit(t, filepath.Join(dir, name)), img.Planes, max(tolerance, 1e-6))
			})
		}
	}
}
