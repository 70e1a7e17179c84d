package rgbe

import (
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

var codec = flattest.Opener(Open)

// codedRow is 8 pixels whose exponent, 136, makes each value its mantissa: R counts, G is a run, and B is both.
const codedRow = "\x02\x02\x00\x08" + "\x08\x00\x01\x02\x03\x04\x05\x06\x07" + "\x88\x09" + "\x86\x01\x02\x05\x06" + "\x88\x88"

func file(size, pixels string) []byte {
	return []byte("#?RADIANCE\n# a note\nEXPOSURE=2\nFORMAT=32-bit_rle_rgbe\n\n" + size + "\n" + pixels)
}

func TestPlainPixels(t *testing.T) {
	const pixels = "\x80\x40\x00\x81" + "\xff\xff\xff\x00"
	want := [][]float32{{1, 0}, {0.5, 0}, {0, 0}}
	codec.Reads(t, file("-Y 1 +X 2", pixels), 2, want...)
	codec.Reads(t, []byte("#?RGBE\r\nFORMAT=32-bit_rle_rgbe\r\n\r\n-Y 1 +X 2\r\n"+pixels), 2, want...)
}

func TestCodedAndPlainRowsMix(t *testing.T) {
	below := slices.Repeat([]float32{200}, 8)
	codec.Reads(t, file("-Y 2 +X 8", codedRow+strings.Repeat("\xc8\xc8\xc8\x88", 8)), 8,
		append([]float32{0, 1, 2, 3, 4, 5, 6, 7}, below...),
		append(slices.Repeat([]float32{9}, 8), below...),
		append([]float32{1, 1, 1, 1, 1, 1, 5, 6}, below...))
}

func TestOrientations(t *testing.T) {
	var pixels []byte
	for i := range byte(6) {
		pixels = append(pixels, i, 0, 0, 136)
	}
	for size, want := range map[string][]float32{
		"-Y 2 +X 3": {0, 1, 2, 3, 4, 5}, "+Y 2 +X 3": {3, 4, 5, 0, 1, 2}, "-Y 2 -X 3": {2, 1, 0, 5, 4, 3}, "+Y 2 -X 3": {5, 4, 3, 2, 1, 0},
		"+X 3 -Y 2": {0, 2, 4, 1, 3, 5}, "+X 3 +Y 2": {1, 3, 5, 0, 2, 4}, "-X 3 -Y 2": {4, 2, 0, 5, 3, 1}, "-X 3 +Y 2": {5, 3, 1, 4, 2, 0},
	} {
		t.Run(size, func(t *testing.T) {
			codec.Reads(t, file(size, string(pixels)), 3, want, make([]float32, 6), make([]float32, 6))
		})
	}
}

func TestRefusals(t *testing.T) {
	codec.Refuses(t, []byte("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n1234"), raster.ErrUnsupported, "xyze")
	codec.Refuses(t, file("-Y 1 +X 2", "\x80\x80\x80\x80\x01\x01\x01\x01"), raster.ErrUnsupported, "run-length")
	codec.Refuses(t, file("-Y 1 +Y 1", "1234"), raster.ErrDamaged, "size")
	codec.Refuses(t, file("-Y 1 +X 9", codedRow), raster.ErrDamaged, "wrong length")
	codec.Refuses(t, file("-Y 1 +X 8", strings.Replace(codedRow, "\x88\x09", "\x89\x09", 1)), raster.ErrDamaged, "does not fit")
	codec.RefusesHeader(t, file("-Y 16000 +X 16000", codedRow))
	codec.RefusesEveryPrefix(t, file("-Y 2 +X 8", codedRow+codedRow))
}

func FuzzOpen(f *testing.F) {
	codec.Fuzz(f, 3*maxRun/8+1, file("-Y 2 +X 8", codedRow+codedRow), file("-X 1 +Y 2", "12345678"))
}
