package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestDrawsThePicturesThatTheManualHolds(t *testing.T) {
	if testing.Short() {
		t.Skip("renders every scene")
	}
	dir := t.TempDir()
	if err := draw(t.Context(), dir, 16); err != nil {
		t.Fatal(err)
	}
	for _, figure := range figures {
		for _, folder := range []string{dir, "../../../docs/images"} {
			if _, err := os.Stat(filepath.Join(folder, figure.name+".png")); err != nil {
				t.Error(err)
			}
		}
	}
}
