package main

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestSamplesShowTheSceneAndNeedNoFlags(t *testing.T) {
	if testing.Short() {
		t.Skip("renders two whole frames")
	}
	want, err := scenes.StillLife().Render(t.Context(), width, height, 0)
	if err != nil {
		t.Fatal(err)
	}
	fresh := t.TempDir()
	if err := write(t.Context(), fresh); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{fresh, "../../../testdata"} {
		g, report, err := gbuffer.Load(t.Context(), gbuffer.Source{Depth: filepath.Join(dir, "depth.exr"), Normal: filepath.Join(dir, "normal.exr")})
		if err != nil {
			t.Fatal(err)
		}
		if len(report.Notes)+len(report.Warnings) > 0 || math.Abs(g.Camera.FX/want.Camera.FX-1) > 0.005 {
			t.Errorf("%s: understood as %s, with %q and %q", dir, report.Summary(), report.Notes, report.Warnings)
		}
		if g.Depth.Bounds() != want.Depth.Bounds() || raytrace.RMSE(g.Normal[2], want.Normal[2], want.Depth) > 0.01 {
			t.Errorf("%s does not show the scene; run go generate in this folder", dir)
		}
	}
}
