package gbuffer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// inRayFrames spells normals as V-Ray does.
func inRayFrames(p, n camera.Vec3) camera.Vec3 {
	forward := p.Unit()
	right := forward.Cross(camera.Vec3{0, 1, 0}).Unit()
	return camera.Vec3{n.Dot(right), n.Dot(forward.Cross(right)), n.Dot(forward)}
}

func TestLoadRecoversRandomCamerasAndConventions(t *testing.T) {
	seeds := uint64(12)
	if testing.Short() {
		seeds = 3
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 5))
			s := render(t, scenes.Random(seed), 192, 108)
			types := []gbuffer.DepthType{gbuffer.DepthPlanar, gbuffer.DepthPlanar, gbuffer.DepthInverse, gbuffer.DepthRadial}
			spells := []func(camera.Vec3) float64{
				planar, func(p camera.Vec3) float64 { return p[2] }, func(p camera.Vec3) float64 { return -1 / p[2] }, camera.Vec3.Length,
			}
			spaces := [][][]float32{
				s.viewNormals(), s.worldNormals(), s.normalsIn(camera.Mat4{{1}, {0, -1}, {0, 0, 1}}.Mul(*s.Camera.WorldFromView)),
				s.vectors(inRayFrames, 0),
			}
			choices := 4
			if s.Camera.Orthographic {
				choices = 3
			}
			depth, normals := random.IntN(choices), spaces[random.IntN(choices)]
			if random.IntN(2) == 0 {
				normals = unsigned(normals)
			}
			background := []float64{0, 65504, 1e10, -1e30, math.Inf(1), math.NaN()}[random.IntN(6)]
			g, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, s.depths(background, spells[depth]), normals))})
			if report.Depth.Type != types[depth] || report.Camera.Source != gbuffer.FromFit {
				t.Errorf("%s depth was read as: %s", types[depth], report.Summary())
			}
			s.check(t, g, 0.02, 1.5)
		})
	}
}

func TestDeclaredDepthAndItsStep(t *testing.T) {
	s := render(t, yard(), width, height)
	ndc := func(p camera.Vec3) float64 { return (1/planar(p) - 1/0.5) / (1.0/50 - 1/0.5) }
	for name, test := range map[string]struct {
		file       string
		bits       int
		background float64
		spell      func(p camera.Vec3) float64
		source     gbuffer.Source
	}{
		"half":        {"d.exr", 16, 65504, planar, gbuffer.Source{}},
		"millimetres": {"d.png", 16, 0, func(p camera.Vec3) float64 { return planar(p) * 1000 / 65535 }, gbuffer.Source{DepthScale: 0.001}},
		"whole numbers as floats": {
			"d.pfm", 32, 0, func(p camera.Vec3) float64 { return math.Round(planar(p) * 1000) }, gbuffer.Source{DepthScale: 0.001},
		},
		"halves as floats": {
			"d.pfm", 32, 0, func(p camera.Vec3) float64 {
				return float64(math.Float32frombits((math.Float32bits(float32(planar(p))) + 1<<12) &^ (1<<13 - 1)))
			}, gbuffer.Source{},
		},
		"radial":           {"d.exr", 16, 0, camera.Vec3.Length, gbuffer.Source{DepthType: gbuffer.DepthRadial}},
		"inverse, by fit":  {"d.exr", 16, 0, func(p camera.Vec3) float64 { return 3 / planar(p) }, gbuffer.Source{DepthScale: 3}},
		"offset disparity": {"d.exr", 16, math.Inf(1), func(p camera.Vec3) float64 { return 200/planar(p) - 3 }, gbuffer.Source{DepthType: gbuffer.DepthInverse, DepthScale: 200, DepthOffset: 3}},
		"near black":       {"d.png", 16, 1, func(p camera.Vec3) float64 { return planar(p) / 20 }, gbuffer.Source{DepthType: gbuffer.DepthNormalized, Far: 20}},
		"near white":       {"d.png", 16, 0, func(p camera.Vec3) float64 { return (20 - planar(p)) / 19 }, gbuffer.Source{DepthType: gbuffer.DepthNormalized, Near: 20, Far: 1}},
		"ndc":              {"d.png", 16, 1, ndc, gbuffer.Source{DepthType: gbuffer.DepthNDC, Near: 0.5, Far: 50}},
		"ndc in floats":    {"d.exr", 32, 1, ndc, gbuffer.Source{DepthType: gbuffer.DepthNDC, Near: 0.5, Far: 50}},
		"reversed":         {"d.exr", 16, 0, func(p camera.Vec3) float64 { return 1 - ndc(p) }, gbuffer.Source{DepthType: gbuffer.DepthNDCReversed, Near: 0.5, Far: 50}},
		"reversed, no end": {"d.exr", 16, 0, func(p camera.Vec3) float64 { return 0.5 / planar(p) }, gbuffer.Source{DepthType: gbuffer.DepthNDCReversed, Near: 0.5, Far: math.Inf(1)}},
	} {
		t.Run(name, func(t *testing.T) {
			source := test.source
			source.Depth = save(t, test.file, test.bits, s.picture("Y", s.depths(test.background, test.spell)))
			source.Normal, source.FOV = saveEXR(t, s.picture("R G B", s.viewNormals())), 55
			g, _ := loadQuietly(t, source)
			s.check(t, g, 1e-3, 1)
			worst := 0.0
			for i, z := range s.Depth.Pix {
				if step := g.DepthStep; z > 0 {
					gap := step.Constant + z*(step.Linear+z*step.Quadratic)
					worst = max(worst, math.Abs(float64((g.Depth.Pix[i]-z)/gap)))
				}
			}
			// Rounding is off by up to half a step.
			if worst < 0.1 || worst > 0.6 {
				t.Errorf("the worst error is %.3g of the step %+v", worst, g.DepthStep)
			}
		})
	}
}

func TestHardwareDepthOfAnOrthographicCameraIsLinear(t *testing.T) {
	scene := yard()
	scene.View.OrthoWidth = 7
	s := render(t, scene, width, height)
	depth := s.depths(1, func(p camera.Vec3) float64 { return (planar(p) - 0.5) / 19.5 })
	g, _ := loadQuietly(t, gbuffer.Source{
		Depth: saveEXR(t, s.picture(layered, depth, s.viewNormals())), OrthoWidth: 7, DepthType: gbuffer.DepthNDC, Near: 0.5, Far: 20,
	})
	s.check(t, g, 1e-5, 0.01)
}

func TestEachWayToGiveTheLens(t *testing.T) {
	s := render(t, yard(), width, height)
	path, focal := saveEXR(t, s.picture(layered, s.plainDepth(), s.viewNormals())), s.Camera.FX
	for name, source := range map[string]gbuffer.Source{
		"fov":        {FOV: 55},
		"fov-y":      {FOVY: math.Atan(height/2/focal) * 360 / math.Pi},
		"focal":      {Focal: 36 * focal / width},
		"sensor":     {Focal: 24 * focal / width, Sensor: 24},
		"intrinsics": {Intrinsics: [4]float64{focal, focal, width / 2, height / 2}},
	} {
		t.Run(name, func(t *testing.T) {
			source.Depth = path
			g, _ := loadQuietly(t, source)
			s.check(t, g, 1e-6, 0.01)
		})
	}
}

func TestOrderOfTrust(t *testing.T) {
	s := render(t, yard(), width, height)
	img := s.picture(layered, s.plainDepth(), s.worldNormals())
	source := gbuffer.Source{}
	expect := func(from gbuffer.Origin, fov float64) {
		t.Helper()
		source.Depth = saveEXR(t, img)
		if _, r := load(t, source); r.Camera.Source != from || math.Abs(r.Camera.FOVX-fov) > 0.2 {
			t.Errorf("want fov %g from the %s, got: %s", fov, from, r.Summary())
		}
	}
	expect(gbuffer.FromFit, 55)
	img = s.picture(layered+" P.X P.Y P.Z", img.Planes, s.positionsIn(*s.Camera.WorldFromView))
	expect(gbuffer.FromPosition, 55)
	img.Attributes = []raster.Attribute{{Name: "CameraFov", Numbers: []float64{40}}}
	expect(gbuffer.FromHeader, 40)
	source.Camera = saveBytes(t, "camera.json", []byte(`{"fov_x_deg": 30}`))
	expect(gbuffer.FromCameraFile, 30)
	source.FOV = 20
	expect(gbuffer.FromFlags, 20)
}

func TestPositionPass(t *testing.T) {
	s := render(t, yard(), width, height)
	pose := *s.Camera.WorldFromView
	world := s.positionsIn(pose)
	for name, test := range map[string]struct {
		img   *raster.Image
		posed bool
	}{
		"alone":               {s.picture("P.X P.Y P.Z N.X N.Y N.Z", world, s.worldNormals()), true},
		"in view space":       {s.picture("P.X P.Y P.Z N.X N.Y N.Z", s.positionsIn(camera.Mat4{{1}, {0, 1}, {0, 0, -1}}), s.viewNormals()), false},
		"beside radial depth": {s.picture("Z P.X P.Y P.Z", s.depths(0, camera.Vec3.Length), world), true},
		"in other units":      {s.picture("Z P.X P.Y P.Z", s.plainDepth(), mapped(world, func(v float32) float32 { return 100 * v })), true},
	} {
		t.Run(name, func(t *testing.T) {
			g, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, test.img)})
			s.check(t, g, 1e-3, 10)
			corner := camera.Vec3{1, 2, -3}
			if got := g.Camera.WorldFromView; test.posed != (got != nil) || test.posed && got.Point(corner).Sub(pose.Point(corner)).Length() > 1e-2 {
				t.Errorf("the pose is %v, want %v: %s", got, pose, report.Summary())
			}
		})
	}
}

func TestDeclaredNormalSpaces(t *testing.T) {
	s := render(t, yard(), width, height)
	pose := strings.ReplaceAll(fmt.Sprint(*s.Camera.WorldFromView), " ", ",")
	file := saveBytes(t, "camera.json", []byte(`{"fov_x_deg": 55, "camera_to_world": `+pose+`}`))
	for space, storedFromView := range map[gbuffer.NormalSpace]camera.Mat4{
		gbuffer.SpaceView: camera.Identity(), gbuffer.SpaceWorld: *s.Camera.WorldFromView,
		gbuffer.SpaceOpenCV: {{1}, {0, -1}, {0, 0, -1}}, gbuffer.SpaceDirectX: {{1}, {0, 1}, {0, 0, -1}},
	} {
		for _, declared := range []gbuffer.NormalSpace{space, "auto"} {
			g, report := loadQuietly(t, gbuffer.Source{
				Depth:  saveEXR(t, s.picture("Z", s.plainDepth())),
				Normal: save(t, "n.png", 16, s.picture("R G B", unsigned(s.normalsIn(storedFromView)))),
				Camera: file, NormalSpace: declared,
			})
			s.check(t, g, 1e-6, 0.01)
			if report.Normal.Space != space || report.Normal.Encoding != gbuffer.EncodingUnsigned {
				t.Errorf("%s normals were reported as %+v", space, report.Normal)
			}
		}
	}
}
