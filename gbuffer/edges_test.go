package gbuffer_test

import (
	"math"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func TestNormalsAreRebuiltFromDepth(t *testing.T) {
	for _, orthoWidth := range []float64{0, 7} {
		scene := yard()
		scene.View.OrthoWidth = orthoWidth
		s := render(t, scene, 2*width, 2*height)
		source := gbuffer.Source{OrthoWidth: orthoWidth}
		if orthoWidth == 0 {
			source.FOV = 55
		}
		for bits, degrees := range map[int]float64{32: 3, 16: 8} {
			source.Depth = save(t, "d.exr", bits, s.picture("Z", s.depths(0, planar)))
			g, _ := loadQuietly(t, source)
			s.check(t, g, 1e-3, degrees)
		}
	}
}

// A plate in front of a wall has only flat surfaces, so every normal has one right value.
func plateAndWall() *raytrace.Scene {
	s := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{1, -6, 0.5}, FOV: 55}}
	plate := raytrace.Polygon(raytrace.Vec{-1, 0, -0.8}, raytrace.Vec{1, 0, -0.8}, raytrace.Vec{1, 0, 0.8}, raytrace.Vec{-1, 0, 0.8})
	return s.Sheet(plate.Turn(raytrace.Vec{30, 0, 35}).Move(raytrace.Vec{0, -1.5, 0})).Wall(raytrace.Vec{0, 3, 0}, raytrace.Vec{0, -1, 0})
}

// strays counts the pixels that lie on neither of two planes, or whose normal is not that plane's.
func strays(truth shot, g *gbuffer.GBuffer) (count int) {
	plate, wall := len(g.Depth.Pix)/2+g.Depth.W/2, 0
	for i := range g.Depth.Pix {
		on := func(reference int) bool {
			n := truth.normal(reference)
			return math.Abs(shot{g}.point(i).Sub(truth.point(reference)).Dot(n)) < 0.05 && degreesBetween(shot{g}.normal(i), n) < 5
		}
		if !on(plate) && !on(wall) {
			count++
		}
	}
	return count
}

func TestEdgesAndBordersHaveNoRim(t *testing.T) {
	const w, h, fine = 2 * width, 2 * height, 3
	s, large := render(t, plateAndWall(), w, h), render(t, plateAndWall(), fine*w, fine*h)
	filtered := func(planes [][]float32) [][]float32 {
		means := make([][]float32, len(planes))
		for c, plane := range planes {
			means[c] = make([]float32, w*h)
			for i, v := range plane {
				means[c][i/(fine*w)/fine*w+i%(fine*w)/fine] += v / (fine * fine)
			}
		}
		return means
	}
	short := filtered(large.viewNormals())
	renormalised, holed, reversed := filtered(large.viewNormals()), s.viewNormals(), s.viewNormals()
	for i := range w * h {
		n := camera.Vec3{float64(short[0][i]), float64(short[1][i]), float64(short[2][i])}.Unit()
		for axis := range n {
			renormalised[axis][i] = float32(n[axis])
			if i%7 < 2 {
				holed[axis][i] = []float32{0, float32(math.NaN())}[i%7]
			}
			if s.Depth.Pix[i] < 6 {
				reversed[axis][i] *= -1
			}
		}
	}
	for name, planes := range map[string][][][]float32{
		"no normals":           {s.plainDepth(), mapped(short, func(float32) float32 { return 0 })},
		"zero and NaN":         {s.plainDepth(), holed},
		"seen from behind":     {s.plainDepth(), reversed},
		"filtered normals":     {s.plainDepth(), short},
		"renormalised normals": {s.plainDepth(), renormalised},
		"filtered depth too":   {filtered(large.plainDepth()), short},
	} {
		g, _ := load(t, gbuffer.Source{
			Depth: saveEXR(t, s.picture(layered, planes...)), FOV: 55, DepthType: gbuffer.DepthPlanar, NormalSpace: gbuffer.SpaceView,
		})
		// The outline is some 400 pixels long. Its corners may be too thin to judge.
		if count := strays(s, g); count > 8 {
			t.Errorf("%s: %d pixels are on neither surface", name, count)
		}
	}
}
