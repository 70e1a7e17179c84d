package block

import "testing"

func TestFloat24(t *testing.T) {
	for bits, want := range map[uint32]uint32{
		0x3f80007f: 0x3f8000, 0x3f800080: 0x3f8001, 0xbfffffff: 0xc00000, // to the nearest
		0x7f7fffff: 0x7f7fff, 0xff800000: 0xff8000, 0x7f800001: 0x7f8001, 0xffffffff: 0xffffff, // keeping the class
	} {
		if got := float24(bits); got != want {
			t.Errorf("%#x became %#x, want %#x", bits, got, want)
		}
	}
}
