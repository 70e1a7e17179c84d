package gbuffer_test

import (
	"image"
	"math"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func TestASequenceKeepsItsLensUntilItZooms(t *testing.T) {
	for name, spell := range map[string]func(shot) *raster.Image{
		"fit": func(s shot) *raster.Image {
			return s.picture(layered, s.depths(0, camera.Vec3.Length), s.worldNormals())
		},
		"position": func(s shot) *raster.Image {
			return s.picture("P.X P.Y P.Z N.X N.Y N.Z", s.positionsIn(*s.Camera.WorldFromView), s.worldNormals())
		},
	} {
		t.Run(name, func(t *testing.T) {
			scene := yard()
			first, like := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, spell(render(t, scene, width, height)))})

			scene.View.Eye = raytrace.Vec{1, -6, 3}
			s := render(t, scene, width, height)
			g, _ := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, spell(s)), Like: like})
			s.check(t, g, 0.005, 0.5)
			if g.Camera.FX != first.Camera.FX || g.Camera.CX != first.Camera.CX {
				t.Errorf("a move changed the lens from %+v to %+v", first.Camera, g.Camera)
			}

			g, _ = loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, cropped(spell(s), image.Rect(10, 5, width, height))), Like: like})
			if g.Camera.FX != first.Camera.FX || g.Camera.CX != first.Camera.CX-10 {
				t.Errorf("a crop changed the lens from %+v to %+v", first.Camera, g.Camera)
			}

			scene.View.FOV = 45
			s = render(t, scene, width, height)
			g, _ = loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, spell(s)), Like: like})
			s.check(t, g, 0.005, 0.5)
		})
	}
}

func TestAFrameThatShowsNothingFollowsTheFirst(t *testing.T) {
	radial := func(s shot) string {
		return saveEXR(t, s.picture(layered, s.depths(0, camera.Vec3.Length), unsigned(s.viewNormals())))
	}
	_, like := loadQuietly(t, gbuffer.Source{Depth: radial(render(t, yard(), width, height))})
	wall := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{0, -3, 0}, FOV: 55}}
	s := render(t, wall.Wall(raytrace.Vec{}, raytrace.Vec{0, -1, 0}), width, height)
	g, report := loadQuietly(t, gbuffer.Source{Depth: radial(s), Like: like})
	s.check(t, g, 0.005, 0.5)
	if report.Depth.Source != gbuffer.FromFirstFrame || report.Camera.Source != gbuffer.FromFirstFrame {
		t.Error(report.Summary())
	}
}

func TestAGuessStaysAGuessThroughASequence(t *testing.T) {
	s := render(t, yard(), width, height)
	source := gbuffer.Source{Depth: saveEXR(t, s.picture("Z", s.plainDepth()))}
	_, source.Like = load(t, source)
	if _, report := load(t, source); report.Summary() != source.Like.Summary() || len(report.Notes) != 1 {
		t.Errorf("%s, with notes %q", report.Summary(), report.Notes)
	}
}

func TestDefaultRadiusFollowsTheSubject(t *testing.T) {
	s := render(t, yard(), width, height)
	radius := s.DefaultRadius()
	if radius < 0.25 || radius > 0.75 {
		t.Errorf("the radius for objects 1 to 2 units across is %g", radius)
	}
	if large := render(t, yard(), 3*width, 3*height).DefaultRadius(); math.Abs(large/radius-1) > 0.03 {
		t.Errorf("more pixels change the radius from %g to %g", radius, large)
	}
	if endless := render(t, yard().Floor(-0.1), width, height).DefaultRadius(); math.Abs(endless/radius-1) > 0.3 {
		t.Errorf("a floor out to the horizon changes the radius from %g to %g", radius, endless)
	}
	s.Depth.Pix = mapped([][]float32{s.Depth.Pix}, func(z float32) float32 { return 100 * z })[0]
	if centimetres := s.DefaultRadius(); math.Abs(centimetres/radius-100) > 1e-6 {
		t.Errorf("in centimetres the radius %g becomes %g", radius, centimetres)
	}
}
