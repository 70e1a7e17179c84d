package tiff

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	xtiff "golang.org/x/image/tiff"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

var codec = flattest.Opener(Open)

func randomSpecs(n int) []spec {
	random := rand.New(rand.NewPCG(3, 4))
	pick := func(choices ...int) int { return choices[random.IntN(len(choices))] }
	specs := make([]spec, n)
	for i := range specs {
		s := spec{
			channels: pick(1, 1, 2, 3, 3, 4, 5), bits: pick(8, 16, 16, 32, 64), format: pick(formatUnsigned, formatUnsigned, formatSigned),
			compression: pick(compressNone, compressPackBits, compressLZW, compressZIP, compressOldZIP, compressZstd),
			bigEndian:   pick(0, 1) == 1, big: pick(0, 0, 1) == 1, planar: pick(0, 0, 1) == 1, tiled: pick(0, 1) == 1,
		}
		if s.compression == compressLZW {
			s.channels, s.bits, s.tiled = min(s.channels, 2), min(s.bits, 16), false
		}
		s.predictor = pick(predictNone, predictIntegers)
		if s.bits > 8 && pick(0, 1) == 1 {
			s.format, s.predictor = formatFloat, pick(predictNone, predictIntegers, predictFloats)
		}
		if s.compression == compressNone || s.compression == compressPackBits {
			s.predictor = predictNone
		}
		if s.channels == 4 {
			s.extra = map[int][]int{tagExtraSamples: {pick(0, 1, 2)}}
		}
		specs[i] = s
	}
	return specs
}

func TestLayouts(t *testing.T) {
	n := 500
	if testing.Short() {
		n = 100
	}
	for _, s := range randomSpecs(n) {
		t.Run(fmt.Sprint(s), func(t *testing.T) { codec.Reads(t, s.file(t), specWidth, s.want()...) })
	}
}

func with(tag int, values ...int) spec {
	return spec{channels: 1, bits: 8, format: formatUnsigned, extra: map[int][]int{tag: values}}
}

func TestGreyIsNeverInverted(t *testing.T) {
	for _, s := range []spec{with(tagPhotometric, whiteIsZero), with(tagPhotometric)} {
		codec.Reads(t, s.file(t), specWidth, s.want()...)
	}
}

func TestPaletteIsExpanded(t *testing.T) {
	const tagColorMap = 320
	s, want := with(tagPhotometric, palette), make([][]float32, 3)
	for i := range 3 * 128 {
		s.extra[tagColorMap] = append(s.extra[tagColorMap], (i%128+i/128)*257)
	}
	for c := range want {
		for _, index := range s.want()[0] {
			want[c] = append(want[c], index+float32(c))
		}
	}
	codec.Reads(t, s.file(t), specWidth, want...)
}

func TestOrientations(t *testing.T) {
	const right, bottom = specWidth - 1, specHeight - 1
	// Each gives the stored pixel that shows at (x, y).
	for orientation, source := range map[int]func(x, y int) (int, int){
		2: func(x, y int) (int, int) { return right - x, y },
		3: func(x, y int) (int, int) { return right - x, bottom - y },
		4: func(x, y int) (int, int) { return x, bottom - y },
		5: func(x, y int) (int, int) { return y, x },
		6: func(x, y int) (int, int) { return y, bottom - x },
		7: func(x, y int) (int, int) { return right - y, bottom - x },
		8: func(x, y int) (int, int) { return right - y, x },
	} {
		width, want := specWidth, make([]float32, specWidth*specHeight)
		if orientation >= 5 {
			width = specHeight
		}
		for i := range want {
			x, y := source(i%width, i/width)
			want[i] = float32(value(x, y, 0))
		}
		codec.Reads(t, with(tagOrientation, orientation).file(t), width, want)
	}
}

func TestRefusals(t *testing.T) {
	for words, s := range map[string]spec{
		"JPEG compression": with(tagCompression, 7), "number 999": with(tagCompression, 999), "CMYK": with(tagPhotometric, 5),
		"12-bit": with(tagBitsPerSample, 12), "complex": with(tagSampleFormat, 6), "thumbnail": with(tagSubfileType, 1),
		"read differently": with(tagPredictor, 2), "reversed bits": with(tagFillOrder, 2), "limit": with(tagWidth, 1<<30),
		"different types": {channels: 2, bits: 8, format: 1, extra: map[int][]int{tagBitsPerSample: {8, 16}}},
	} {
		codec.Refuses(t, s.file(t), raster.ErrUnsupported, words)
	}
	codec.Refuses(t, with(tagHeight, 16000).file(t), raster.ErrDamaged, "fewer")
	codec.Refuses(t, with(tagRowsPerStrip, 0).file(t), raster.ErrDamaged, "19x0")
	for _, compression := range []int{compressNone, compressPackBits, compressLZW, compressZIP, compressZstd} {
		s := with(tagWidth, 1<<20)
		s.compression = compression
		codec.RefusesHeader(t, s.file(t))
	}
	codec.RefusesEveryPrefix(t, with(tagOrientation, 1).file(t))
}

func TestSwappedFloatsAreRefused(t *testing.T) {
	s := spec{channels: 1, bits: 32, format: formatFloat, compression: compressZIP, predictor: predictFloats, bigEndian: true, swapped: true}
	codec.Refuses(t, s.file(t), raster.ErrDamaged, "bytes swapped")
}

func TestChecksumsAreVerifiedPastATilesPadding(t *testing.T) {
	for _, compression := range []int{compressZIP, compressZstd} {
		s := spec{channels: 1, bits: 32, format: formatFloat, compression: compression, tiled: true}
		data, blocks := s.file(t), s.blocks(t)
		data[16+len(slices.Concat(blocks...))-1]++
		codec.Refuses(t, data, raster.ErrDamaged, "do not decode")
	}
}

func TestTheLibraryReadsWhatEncodeWrites(t *testing.T) {
	for _, channels := range []int{1, 3, 4} {
		for _, kind := range []raster.Kind{raster.Uint8, raster.Uint16} {
			img := flattest.Image(33, 9, channels)
			var out bytes.Buffer
			if err := Encode(t.Context(), &out, img, Options{Kind: kind, Compress: true}); err != nil {
				t.Fatal(err)
			}
			codec.RefusesEveryPrefix(t, out.Bytes())
			decoded, err := xtiff.Decode(&out)
			if err != nil {
				t.Fatal(err)
			}
			got := flattest.Image(33, 9, channels).Planes
			if err := flat.UnpackImage(t.Context(), got, decoded, 1); err != nil {
				t.Fatal(err)
			}
			flattest.Equal(t, got, flattest.Stored(img.Planes, kind), 0)
		}
	}
}

func FuzzOpen(f *testing.F) {
	var seeds [][]byte
	for _, s := range randomSpecs(24) {
		seeds = append(seeds, s.file(f))
	}
	codec.Fuzz(f, 4*int(compressions[compressZstd].maxRatio), seeds...)
}
