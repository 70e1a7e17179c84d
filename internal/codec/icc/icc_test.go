package icc

import (
	"testing"

	"github.com/ssao/ssao/internal/codec/icc/icctest"
)

func TestCurvesAndPrimaries(t *testing.T) {
	for name, c := range map[string]struct {
		curve []byte
		want  float64
	}{
		"identity":       {icctest.Table(), 1},
		"a power":        {icctest.Table(563), 2.2},
		"a linear table": {icctest.Table(0, 21845, 43690, 65535), 1},
		"an sRGB table":  {icctest.Table(0, 3334, 14027, 34243, 65535), 0},
		"ProPhoto":       {icctest.Parametric(0, 1.8), 1.8},
		"sRGB":           {icctest.Parametric(3, 2.4, 1/1.055, 0.055/1.055, 1/12.92, 0.04045), 0},
		"an offset":      {icctest.Parametric(2, 2, 1, 0, 0.25), 1},
		"cut short":      {icctest.Parametric(4, 2), 0},
	} {
		if p := Profile(icctest.Profile(icctest.SRGB, c.curve)); p.Gamma() != c.want || !p.IsRGB() || !p.HasSRGBPrimaries() {
			t.Errorf("%s: gamma %g, want %g; sRGB's primaries: %t", name, p.Gamma(), c.want, p.HasSRGBPrimaries())
		}
	}
	if Profile(icctest.Profile(icctest.Adobe, icctest.Table())).HasSRGBPrimaries() {
		t.Error("Adobe RGB passes for sRGB")
	}
}

func FuzzProfile(f *testing.F) {
	f.Add(icctest.Profile(icctest.SRGB, icctest.Table(0, 9, 65535)))
	f.Add(icctest.Profile(icctest.Adobe, icctest.Parametric(4, 2, 1, 0, 1, 0, 0, 0)))
	f.Fuzz(func(t *testing.T, data []byte) {
		Profile(data).HasSRGBPrimaries()
		if gamma := Profile(data).Gamma(); !(gamma >= 0 && gamma < 7) {
			t.Errorf("gamma %g", gamma)
		}
	})
}
