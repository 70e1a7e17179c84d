package png

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/codec/icc/icctest"
	"github.com/ssao/ssao/internal/codec/raster"
)

func TestColorChunksOverrideInOrder(t *testing.T) {
	chunk := func(name, data string) []byte { return appendChunk(nil, name, []byte(data)) }
	linear, srgb := chunk("gAMA", "\x00\x01\x86\xa0"), chunk("sRGB", "\x00")
	profile := appendColor(nil, raster.Color{ICC: icctest.Profile(icctest.SRGB, icctest.Parametric(0, 1.8))})[len(linear):]
	for name, c := range map[string]struct {
		chunks [][]byte
		gamma  float64
	}{
		"none":              {nil, 0},
		"gAMA 1":            {[][]byte{chunk("tEXt", "a\x00b"), linear}, 1},
		"gAMA 0.45455":      {[][]byte{chunk("gAMA", "\x00\x00\xb1\x8f")}, 0},
		"gAMA 0":            {[][]byte{chunk("gAMA", "\x00\x00\x00\x00")}, 0},
		"sRGB":              {[][]byte{srgb, linear}, 0},
		"iCCP":              {[][]byte{profile, srgb, linear}, 1.8},
		"a damaged iCCP":    {[][]byte{chunk("iCCP", "p\x00\x00junk"), linear}, 1},
		"cICP":              {[][]byte{chunk("cICP", "\x01\x08\x00\x01"), profile}, 1},
		"after the picture": {[][]byte{chunk("IDAT", ""), linear}, 0},
	} {
		if got := readColor(bytes.NewReader(slices.Concat(c.chunks...))); got.Gamma != c.gamma {
			t.Errorf("%s: gamma %g, want %g", name, got.Gamma, c.gamma)
		}
	}
}

func FuzzColor(f *testing.F) {
	f.Add(appendColor(nil, raster.Color{Gamma: 1, Chromaticities: []float64{.7, .3, .2, .8, .1, 0, .3, .3}, CICP: []byte{9, 8, 0, 1}}))
	f.Add(appendColor(nil, raster.Color{ICC: icctest.Profile(icctest.Adobe, icctest.Table(563))}))
	f.Fuzz(func(t *testing.T, chunks []byte) {
		first := readColor(bytes.NewReader(chunks))
		second := readColor(bytes.NewReader(appendColor(nil, first)))
		if first.Gamma, second.Gamma = 0, 0; !reflect.DeepEqual(first, second) { // a power near 2.2 may become sRGB
			t.Errorf("%+v is written as %+v", first, second)
		}
	})
}
