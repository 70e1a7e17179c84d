package tune

import (
	"context"
	"errors"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

func stillLife(t *testing.T) *gbuffer.GBuffer {
	g, err := scenes.StillLife().Render(t.Context(), 67, 41, 0)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAReducedFrameKeepsItsPointsInPlace(t *testing.T) {
	g := stillLife(t)
	point := func(g *gbuffer.GBuffer, x, y int) [3]float64 {
		return g.Camera.Unproject(float64(x)+.5, float64(y)+.5, float64(g.Depth.Row(y)[x]))
	}
	for step := 2; step <= 5; step++ {
		small := reduce(g, step)
		for i := range small.Depth.Pix {
			x, y := i%small.Depth.W, i/small.Depth.W
			got, want := point(small, x, y), point(g, x*step+step/2, y*step+step/2)
			for axis := range got {
				if d := got[axis] - want[axis]; d*d > 1e-12 {
					t.Fatalf("step %d, pixel %d, %d: got %v, want %v", step, x, y, got, want)
				}
			}
		}
	}
}

func TestTheMethodRunsAgainOnlyWhenItMust(t *testing.T) {
	l, o := &level{step: 1, g: stillLife(t)}, ssao.DefaultOptions()
	if _, err := l.result(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	if o.Power, o.Invert = 2, true; !l.holds(o) {
		t.Error("the look alone needs the method again")
	}
	stale, cancel := context.WithCancel(t.Context())
	cancel()
	o.Falloff = .5
	if _, err := l.result(stale, o); !errors.Is(err, context.Canceled) || l.holds(o) {
		t.Errorf("cancelled work ends with %v, or is kept", err)
	}
}
