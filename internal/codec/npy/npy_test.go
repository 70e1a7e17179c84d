package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

var codec = flattest.Opener(Open)

func withDict(dict string, values []byte) []byte {
	head := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dict)))
	return append(append(head, dict...), values...)
}

func file(dtype, shape string, values []byte) []byte {
	return withDict(fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }\n", dtype, shape), values)
}

func TestTypes(t *testing.T) {
	for dtype, stored := range map[string]string{
		"|u1": "\x03", "|i1": "\x03", "<u2": "\x03\x00", ">u2": "\x00\x03", "<i2": "\x03\x00", "<u4": "\x03\x00\x00\x00", ">i4": "\x00\x00\x00\x03",
		"<i8": "\x03\x00\x00\x00\x00\x00\x00\x00", ">u8": "\x00\x00\x00\x00\x00\x00\x00\x03",
		"<f2": "\x00\x42", ">f2": "\x42\x00", "<f4": "\x00\x00\x40\x40", ">f4": "\x40\x40\x00\x00",
		"<f8": "\x00\x00\x00\x00\x00\x00\x08\x40", ">f8": "\x40\x08\x00\x00\x00\x00\x00\x00",
	} {
		t.Run(dtype, func(t *testing.T) {
			codec.Reads(t, file(dtype, "(1, 2)", append(make([]byte, len(stored)), stored...)), 2, []float32{0, 3})
		})
	}
}

func TestShapesInBothOrders(t *testing.T) {
	const width, height = 7, 5
	counting := make([]byte, 3*width*height)
	for i := range counting {
		counting[i] = byte(i)
	}
	for _, c := range []struct {
		shape, fortran string
		channels       int
		y, x, c        int // the strides
	}{
		{"5, 7", "False", 1, 7, 1, 0}, {"5, 7", "True", 1, 1, 5, 0},
		{"5, 7, 1", "False", 1, 7, 1, 0}, {"1, 5, 7", "False", 1, 7, 1, 0},
		{"5, 7, 3", "False", 3, 21, 3, 1}, {"5, 7, 3", "True", 3, 1, 5, 35},
		{"3, 5, 7", "False", 3, 7, 1, 35}, {"3, 5, 7", "True", 3, 3, 15, 1},
		{"1, 3, 5, 7", "False", 3, 7, 1, 35}, {"1, 1, 5, 7", "False", 1, 7, 1, 0}, {"1L, 5L, 7L, 3L", "True", 3, 1, 5, 35},
	} {
		t.Run(c.shape+" "+c.fortran, func(t *testing.T) {
			want := make([][]float32, c.channels)
			for channel := range want {
				for i := range width * height {
					want[channel] = append(want[channel], float32(i/width*c.y+i%width*c.x+channel*c.c))
				}
			}
			dict := fmt.Sprintf(`{"shape":(%s),"fortran_order":%s,"descr":"|u1"}`, c.shape, c.fortran)
			codec.Reads(t, withDict(dict, counting[:c.channels*width*height]), width, want...)
		})
	}
	codec.Reads(t, file("|u1", "(1, 1, 3)", []byte{1, 2, 3}), 1, []float32{1}, []float32{2}, []float32{3})
}

func TestLaterVersionsHaveALongerLength(t *testing.T) {
	first := file("|u1", "(1, 1)", []byte{9})
	for _, version := range []string{"\x02\x00", "\x03\x00"} {
		codec.Reads(t, []byte(magic+version+string(first[8:10])+"\x00\x00"+string(first[10:])), 1, []float32{9})
	}
}

func TestRefusals(t *testing.T) {
	values := bytes.Repeat([]byte{0xff}, 400)
	for words, data := range map[string][]byte{
		"could be HxWxC or CxHxW": file("|u1", "(3, 9, 3)", values),
		"(5, 6, 7) is not one":    file("|u1", "(5, 6, 7)", values),
		"(2, 3, 6, 7) is not one": file("|u1", "(2, 3, 6, 7)", values),
		"(8,) is not one":         file("|u1", "(8,)", values),
		"empty":                   file("|u1", "(0, 8)", nil),
		"pickled":                 file("|O", "()", values),
		`"<c8"`:                   file("<c8", "(2, 2)", values),
		"negative":                file("<i8", "(2, 2)", values),
		"signed":                  file("|i1", "(2, 2)", values),
		"named fields":            withDict("{'descr': [('z', '<f4')], 'fortran_order': False, 'shape': (2, 2)}", values),
	} {
		codec.Refuses(t, data, raster.ErrUnsupported, words)
	}
	codec.RefusesHeader(t, file("<f4", "(16000, 16000)", values))
	codec.RefusesEveryPrefix(t, file("<u2", "(2, 2)", values[:8]))
}

func TestEncodeAlignsTheValues(t *testing.T) {
	img := flattest.Image(2, 1, 1)
	img.Planes[0] = []float32{0, 3}
	var out bytes.Buffer
	if err := Encode(t.Context(), &out, img, raster.Half); err != nil {
		t.Fatal(err)
	}
	want := withDict(fmt.Sprintf("%-117s\n", "{'descr': '<f2', 'fortran_order': False, 'shape': (1, 2), }"), []byte{0, 0, 0, 0x42})
	if !bytes.Equal(out.Bytes(), want) {
		t.Errorf("got %q, want %q", out.Bytes(), want)
	}
}

func FuzzOpen(f *testing.F) {
	codec.Fuzz(f, 1, file("<f4", "(2, 3)", make([]byte, 24)), file(">i2", "(1, 3, 1, 5)", make([]byte, 30)),
		withDict("{'descr': '<f8', 'fortran_order': True, 'shape': (5, 1, 2)}", make([]byte, 80)))
}
