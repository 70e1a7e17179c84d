package horizon

import (
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// A post is as thick as it is wide, however it stands on the pixels, and a wall is thick.
func TestThicknessFollowsWidthSmoothly(t *testing.T) {
	const side, radius = 128, 1
	var last float32
	for step := range 12 {
		width := .2 + .02*float64(step)
		scene := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{0, -8, 0}, OrthoWidth: 3}}
		scene.Wall(raytrace.Vec{}, raytrace.Vec{0, -1, 0}).Box(raytrace.Vec{0, -1, 0}, raytrace.Vec{width, .02, 9})
		g, err := scene.Render(t.Context(), side, side, 0)
		if err != nil {
			t.Fatal(err)
		}
		h, err := newHorizon(t.Context(), frame.New(g, frame.Settings{Radius: radius, CPU: cpu.Default}), Options{Model: Fitted(), Quality: Normal})
		if err != nil {
			t.Fatal(err)
		}
		row, rule, pixel := make([]float32, side), h.Model.Rule.Thickness, float32(3.0/side)
		h.fields[0].Thickness(side/2, row, cpu.Default)
		post, wall := row[side/2], row[side/4]
		if want := rule.PerWidth * float32(width); geom.Abs(post-want) > 2*pixel*rule.PerWidth || post < last || wall != rule.Max*radius {
			t.Errorf("a post %.2f wide is %.3f thick, want %.3f, and the wall is %.3f", width, post, want, wall)
		}
		last = post
	}
}
