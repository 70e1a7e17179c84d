package horizon

import (
	"math"
	"testing"

	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func TestSilhouetteDistances(t *testing.T) {
	scene := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{0, -8, 0}, FOV: 30}}
	scene.Wall(raytrace.Vec{}, raytrace.Vec{0, -1, 0}).Box(raytrace.Vec{0, -.7, 0}, raytrace.Vec{1, .02, 1})
	g, err := scene.Render(t.Context(), 96, 96, 0)
	if err != nil {
		t.Fatal(err)
	}
	s := &horizon{Frame: frame.New(g, frame.Settings{Radius: 1}), Options: Options{Model: Fitted()}}
	rows, y := frame.NewRows(3, s.Width), s.Height/2
	s.measureRow(g.Layer, y, rows[0], rows[1], rows[2])
	for x, depth := range g.Depth.Row(y) {
		for side, move := range []int{-1, 1} {
			want, at := float32(.5), x+move
			for ; at >= 0 && at < s.Width && math.Abs(float64(g.Depth.Row(y)[at]-depth)) < .1; at += move {
				want++
			}
			if at < 0 || at == s.Width || g.Depth.Row(y)[at] < depth {
				want = -want
			}
			if got := rows[side][x]; got != want {
				t.Fatalf("column %d, going %d: got %g, want %g", x, move, got, want)
			}
		}
	}
}
