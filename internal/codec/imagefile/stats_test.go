package imagefile

import (
	"hash/crc32"
	"math"
	"testing"
)

func TestMeasure(t *testing.T) {
	nan := math.Float32frombits(0xffc00001)
	got := measure([]float32{1, nan, -4, float32(math.Inf(1))})
	want := crc32.ChecksumIEEE([]byte("\x00\x00\x80\x3f" + "\x00\x00\xc0\x7f" + "\x00\x00\x80\xc0" + "\x00\x00\x80\x7f"))
	if *got.Min != -4 || *got.Max != 1 || *got.Mean != -1.5 || got.NonFinite != 2 || got.CRC32 != want {
		t.Errorf("got %v to %v, mean %v, in %+v", *got.Min, *got.Max, *got.Mean, got)
	}
	if got := measure([]float32{nan}); got.Mean != nil {
		t.Errorf("NaN alone has the mean %v", *got.Mean)
	}
}
