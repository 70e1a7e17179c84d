package ssao

import (
	"strings"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestPassesInARenderersConventionsAreRefused(t *testing.T) {
	negated := func(background float32) func(float32) float32 {
		return func(z float32) float32 {
			if z == 0 {
				return background
			}
			return -z
		}
	}
	for name, c := range map[string]struct {
		depth, normal func(float32) float32
		naming        string
	}{
		"negative depth":        {depth: negated(0), naming: "negative"},
		"with a far background": {depth: negated(1e10), naming: "negative"},
		"zero normals":          {normal: func(float32) float32 { return 0 }, naming: "unit length"},
		"normals in 0..1":       {normal: func(n float32) float32 { return n/2 + 0.5 }, naming: "unit length"},
		"a background of -1":    {depth: func(z float32) float32 { return -negated(1)(z) }},
	} {
		g := rendered(t, scenes.StillLife(), 64, 36)
		change := func(by func(float32) float32, planes ...*gbuffer.Plane) {
			for _, p := range planes {
				for i := 0; i < len(p.Pix) && by != nil; i++ {
					p.Pix[i] = by(p.Pix[i])
				}
			}
		}
		change(c.depth, g.Depth)
		change(c.normal, g.Normal[:]...)
		if _, err := Compute(t.Context(), g, DefaultOptions()); (err == nil) != (c.naming == "") || err != nil && !strings.Contains(err.Error(), c.naming) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
