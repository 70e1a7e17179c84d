package pfm

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"github.com/ssao/ssao/internal/codec/flat/flattest"
	"github.com/ssao/ssao/internal/codec/raster"
)

var codec = flattest.Opener(Open)

func file(header string, order binary.AppendByteOrder, values ...float32) []byte {
	data := []byte(header)
	for _, v := range values {
		data = order.AppendUint32(data, math.Float32bits(v))
	}
	return data
}

func TestHeadersAsWritersSpellThem(t *testing.T) {
	for _, header := range []string{
		"Pf\n2 2\n-1.0\n", "Pf\r\n2 2\r\n-1.0\r\n", "Pf \n2 2 \n-1.000000\n", "Pf 2 2 -1 ", "Pf\n2\n2\n-1\n", "Pf\r2 2\r-1\r",
		"Pf\t2\t2\t-1e0 \n", "Pf\n# depth\n2 2\n-1\n", "Pf\n2 2\n-0.003922\n", "Pf\n2 2\n-1\n\n",
	} {
		for _, lowByte := range []byte{0, '\n', '\r', ' ', '\t'} { // the first pixel may look like white space
			first := math.Float32frombits(0x40400000 | uint32(lowByte))
			codec.Reads(t, file(header, binary.LittleEndian, first, 4, 1, 2), 2, []float32{1, 2, first, 4})
		}
	}
}

func TestBigEndianColorKeepsEveryValue(t *testing.T) {
	inf, nan := float32(math.Inf(1)), float32(math.NaN())
	codec.Reads(t, file("PF\n1 2\n2.5\n", binary.BigEndian, 1, -2, 3, inf, nan, 6), 1,
		[]float32{inf, 1}, []float32{nan, -2}, []float32{6, 3})
}

func TestLineBreakAfterThePixels(t *testing.T) {
	for _, newline := range []string{"\n", "\r\n"} {
		for _, lowByte := range []byte{0, ' '} {
			v := math.Float32frombits(0x40400000 | uint32(lowByte))
			codec.Reads(t, append(file("Pf\n1 1\n-1"+newline, binary.LittleEndian, v), newline...), 1, []float32{v})
		}
	}
}

func TestRefusals(t *testing.T) {
	codec.Refuses(t, file("Pf\n1 1\n0\n", binary.BigEndian, 1), raster.ErrDamaged, "byte order")
	codec.Refuses(t, file("Pf\n0 1\n1\n", binary.BigEndian, 1), raster.ErrDamaged, "0x1")
	codec.Refuses(t, file("Pf\n1 1\n1\n", binary.BigEndian, 1, 2, 3), raster.ErrDamaged, "8 bytes longer")
	codec.Refuses(t, []byte("Pf\n999999 999999\n1\n"), raster.ErrUnsupported, "limit")
	codec.RefusesHeader(t, file("PF\n16000 16000\n-1.0\n", binary.BigEndian, 1))
	codec.RefusesEveryPrefix(t, file("Pf\n2 1\n1\n", binary.BigEndian, 1, 2))
	codec.RefusesEveryPrefix(t, file("Pf\r\n2 1\r\n1\r\n", binary.BigEndian, 1, 2))
}

func TestEncodeWritesTheBottomRowFirst(t *testing.T) {
	img := flattest.Image(1, 2, 1)
	var out bytes.Buffer
	if err := Encode(t.Context(), &out, img); err != nil {
		t.Fatal(err)
	}
	if want := file("Pf\n1 2\n-1.0\n", binary.LittleEndian, img.Planes[0][1], img.Planes[0][0]); !bytes.Equal(out.Bytes(), want) {
		t.Errorf("got %q, want %q", out.Bytes(), want)
	}
	if Encode(t.Context(), &out, flattest.Image(1, 1, 4)) == nil {
		t.Error("four planes were written")
	}
}

func FuzzOpen(f *testing.F) {
	codec.Fuzz(f, 1, file("Pf\n2 2\n-1.0\n", binary.LittleEndian, 1, 2, 3, 4), file("PF\r\n#\n1 1\r\n1\r\n", binary.BigEndian, 1, 2, 3))
}
