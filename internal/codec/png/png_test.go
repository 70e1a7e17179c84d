package png

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/adler32"
	"testing"

	"pgregory.net/rapid"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

var codec = flattest.Opener(Open)

// A spec is a PNG by hand. Each row of its data starts with a filter byte.
type spec struct {
	width, height               uint32
	bits, colorType, interlaced byte
	chunks                      [][2]string
	data                        string
}

func (s spec) file(t testing.TB) []byte {
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, s.width), s.height)
	out := appendChunk([]byte(signature), "IHDR", append(header, s.bits, s.colorType, 0, 0, s.interlaced))
	for _, chunk := range s.chunks {
		out = appendChunk(out, chunk[0], []byte(chunk[1]))
	}
	var deflated bytes.Buffer
	z := zlib.NewWriter(&deflated)
	if _, err := z.Write([]byte(s.data)); err != nil || z.Close() != nil {
		t.Fatal("cannot deflate", err)
	}
	return appendChunk(appendChunk(out, "IDAT", deflated.Bytes()), "IEND", nil)
}

var cases = map[string]struct {
	spec
	want [][]float32
}{
	"gamma is ignored":       {spec{2, 1, 16, grey, 0, [][2]string{{"gAMA", "\x00\x00\xb1\x8f"}, {"sRGB", "\x00"}}, "\x00\x01\x02\xff\xff"}, [][]float32{{258, 65535}}},
	"RGB":                    {spec{1, 1, 8, rgb, 0, nil, "\x00\x01\x02\x03"}, [][]float32{{1}, {2}, {3}}},
	"16-bit RGB":             {spec{1, 1, 16, rgb, 0, nil, "\x00\x01\x00\x00\x02\x00\x03"}, [][]float32{{256}, {2}, {3}}},
	"colour under no alpha":  {spec{1, 1, 8, rgbAlpha, 0, nil, "\x00\x09\x08\x07\x00"}, [][]float32{{9}, {8}, {7}, {0}}},
	"16-bit RGBA":            {spec{1, 1, 16, rgbAlpha, 0, nil, "\x00\xff\xff\x00\x02\x00\x03\x00\x04"}, [][]float32{{65535}, {2}, {3}, {4}}},
	"grey and alpha":         {spec{1, 1, 8, greyAlpha, 0, nil, "\x00\xc8\x01"}, [][]float32{{200}, {1}}},
	"16-bit grey and alpha":  {spec{1, 1, 16, greyAlpha, 0, nil, "\x00\x01\x01\x00\x00"}, [][]float32{{257}, {0}}},
	"a transparent grey":     {spec{2, 1, 16, grey, 0, [][2]string{{"tRNS", "\x00\x07"}}, "\x00\x00\x07\x00\x08"}, [][]float32{{7, 8}}},
	"a transparent colour":   {spec{1, 1, 8, rgb, 0, [][2]string{{"tRNS", "\x00\x01\x00\x02\x00\x03"}}, "\x00\x01\x02\x03"}, [][]float32{{1}, {2}, {3}}},
	"two bits are stretched": {spec{4, 1, 2, grey, 0, nil, "\x00\x1b"}, [][]float32{{0, 85, 170, 255}}},
	"interlaced":             {spec{2, 2, 8, grey, 1, nil, "\x00\x01" + "\x00\x02" + "\x00\x03\x04"}, [][]float32{{1, 2, 3, 4}}},
	"a grey palette":         {spec{2, 1, 1, indexed, 0, [][2]string{{"PLTE", "\x05\x05\x05\x09\x09\x09"}}, "\x00\x80"}, [][]float32{{9, 5}}},
	"a palette with alpha": {
		spec{2, 1, 8, indexed, 0, [][2]string{{"PLTE", "\x01\x02\x03\x04\x05\x06"}, {"tRNS", "\x00"}}, "\x00\x01\x00"},
		[][]float32{{4, 1}, {5, 2}, {6, 3}, {255, 0}},
	},
}

func TestValuesAreData(t *testing.T) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { codec.Reads(t, c.file(t), int(c.width), c.want...) })
	}
}

func TestRefusals(t *testing.T) {
	good := cases["RGB"].file(t)
	codec.RefusesEveryPrefix(t, good)
	codec.RefusesHeader(t, spec{16000, 16000, 16, rgb, 0, nil, "\x00"}.file(t))
	codec.Refuses(t, bytes.Replace(good, []byte("\r\n"), []byte("\n"), 1), raster.ErrDamaged, "text mode")
	for at := range good {
		flipped := bytes.Clone(good)
		flipped[at] ^= 0x10
		codec.Refuses(t, flipped, raster.ErrDamaged, "")
	}
}

func TestJoinAdler(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := rapid.SliceOf(rapid.Byte()).Draw(t, "first")
		second := bytes.Repeat(rapid.SliceOfN(rapid.Byte(), 0, 4).Draw(t, "second"), rapid.IntRange(0, 40000).Draw(t, "times"))
		got, want := joinAdler(adler32.Checksum(first), adler32.Checksum(second), len(second)), adler32.Checksum(append(first, second...))
		if got != want {
			t.Fatalf("got %x, want %x", got, want)
		}
	})
}

func FuzzOpen(f *testing.F) {
	var seeds [][]byte
	for _, c := range cases {
		seeds = append(seeds, c.file(f))
	}
	codec.Fuzz(f, 4*8*flat.MaxDeflateRatio, seeds...) // a bit may pick four values from a palette
}
