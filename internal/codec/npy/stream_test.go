package npy

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/ssao/ssao/internal/codec/raster"
)

func streamed(order, shape string, values int) []byte {
	dict := fmt.Sprintf("{'descr': '<f4', 'fortran_order': %s, 'shape': %s}", order, shape)
	data := append([]byte(magic+"\x01\x00"), byte(len(dict)), 0)
	data = append(data, dict...)
	for i := range 4 * values {
		data = append(data, byte(i*i/7))
	}
	return data
}

// FuzzDrain holds a stream to what the same bytes give as a file.
func FuzzDrain(f *testing.F) {
	for _, order := range []string{"False", "True"} {
		f.Add(streamed(order, "(300, 250, 3)", 300*250*3))
		f.Add(streamed(order, "(3, 6, 5)", 90))
		f.Add(streamed(order, "(1, 1)", 1))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Open(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		stream, streamErr := Drain(iotest.HalfReader(bytes.NewReader(data)))
		channels := []int{0, 1, 2, 3}[:file.Channels]
		want, err := file.Read(t.Context(), 0, channels, 0)
		if (err == nil) != (streamErr == nil) {
			t.Fatalf("the file gives %v, and the stream %v", err, streamErr)
		} else if err != nil {
			return
		}
		got, err := stream.Read(t.Context(), 0, channels, 0)
		same := func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }
		if err != nil || !slices.EqualFunc(got, want, func(a, b []float32) bool { return slices.EqualFunc(a, b, same) }) {
			t.Errorf("the stream's values differ (%v)", err)
		}
		if _, err := stream.Read(t.Context(), 0, channels, 0); err == nil {
			t.Error("planes that their reader may have changed were given again")
		}
	})
}

func TestDrainRefusesACutOffStream(t *testing.T) {
	whole := streamed("False", "(6, 5)", 30)
	for length := range len(whole) {
		if _, err := Drain(bytes.NewReader(whole[:length])); !errors.Is(err, raster.ErrDamaged) {
			t.Errorf("%d bytes: %v", length, err)
		}
	}
}
