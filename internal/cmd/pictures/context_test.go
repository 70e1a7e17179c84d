package main

import (
	"bytes"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestTheAnimationIsCurrent(t *testing.T) {
	if testing.Short() {
		t.Skip("renders a shot")
	}
	dir := t.TempDir()
	if err := drawContext(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	var films [2]*gif.GIF
	for i, folder := range []string{dir, "../../../docs/images"} {
		data, err := os.ReadFile(filepath.Join(folder, "context.gif"))
		if err == nil {
			films[i], err = gif.DecodeAll(bytes.NewReader(data))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	drawn, committed := films[0].Image[filmFrames/2].Pix, films[1].Image[filmFrames/2].Pix
	var sum float64
	for i, grey := range drawn {
		sum += math.Pow((float64(grey)-float64(committed[i]))/filmGreys, 2)
	}
	if rms := math.Sqrt(sum / float64(len(drawn))); rms > 0.01 {
		t.Errorf("context.gif is off by %.3f; run go generate ./internal/cmd/pictures", rms)
	}
}
