package gbuffer_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
)

func scaling(x, y, z float64) camera.Mat4 { return camera.Mat4{{0: x}, {1: y}, {2: z}, {3: 1}} }

func TestAPoseThatTheNormalsContradictIsDoubted(t *testing.T) {
	s := render(t, yard(), width, height)
	pose := *s.Camera.WorldFromView
	inverse := func(m camera.Mat4) camera.Mat4 { m, _ = m.Inverse(); return m }
	doubt := func(normals [][]float32, pose camera.Mat4) string {
		data, _ := json.Marshal(map[string]camera.Mat4{"camera_to_world": pose})
		_, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, s.plainDepth(), normals)), Camera: saveBytes(t, "c.json", data)})
		return report.Camera.PoseDoubt
	}
	for want, wrong := range map[string]camera.Mat4{
		"OpenCV's axes": pose.Mul(scaling(1, -1, -1)), "so invert it": inverse(pose), "extrinsic": inverse(pose.Mul(scaling(1, -1, -1))),
		"this frame's": camera.Identity(),
	} {
		if got := doubt(s.worldNormals(), wrong); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	for _, normals := range [][][]float32{s.worldNormals(), s.viewNormals(), s.normalsIn(scaling(-1, -1, -1).Mul(pose))} {
		if got := doubt(normals, pose); got != "" {
			t.Errorf("the right pose gives %q", got)
		}
	}
}

func TestTheNormalsChooseHowAHeaderIsRead(t *testing.T) {
	number := func(name string, v float64) raster.Attribute {
		return raster.Attribute{Name: name, Type: "float", Numbers: []float64{v}}
	}
	matrix := func(name string, m camera.Mat4) raster.Attribute {
		m = m.Transpose()
		return raster.Attribute{Name: name, Type: "m44f", Numbers: slices.Concat(m[0][:], m[1][:], m[2][:], m[3][:])}
	}
	plain, shifted, distant := yard(), yard(), yard()
	shifted.View.ShiftX, shifted.View.ShiftY = 0.05, 0.1
	distant.View.FOV, distant.View.Eye = 3, distant.View.Eye.Scale(20)
	s, far := render(t, plain, width, height), render(t, distant, width, height)
	pose, downY := *s.Camera.WorldFromView, camera.Mat4{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}, {0, 0, 0, 1}}
	for name, c := range map[string]struct {
		shot
		header []raster.Attribute
	}{
		"V-Ray, down -y":      {s, []raster.Attribute{number("cameraFov", 55), matrix("cameraTransform", pose.Mul(downY))}},
		"V-Ray, down -z":      {s, []raster.Attribute{number("cameraFov", 55), matrix("cameraTransform", pose)}},
		"Redshift, radians":   {s, []raster.Attribute{number("rs/camera/fov", 55*math.Pi/180), matrix("rs/camera/transform", pose)}},
		"Redshift, 3 degrees": {far, []raster.Attribute{number("rs/camera/fov", 3)}},
		"a shift left out":    {render(t, shifted, width, height), []raster.Attribute{number("CameraFov", 55)}},
	} {
		t.Run(name, func(t *testing.T) {
			img := c.picture(layered, c.plainDepth(), c.worldNormals())
			img.Attributes = c.header
			g, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, img)})
			c.check(t, g, 0.003, 0.5)
			probe := camera.Vec3{1, 2, 3}
			if report.Camera.Source != gbuffer.FromHeader || report.Camera.PoseDoubt != "" ||
				len(c.header) > 1 && g.Camera.WorldFromView.Point(probe).Sub(pose.Point(probe)).Length() > 1e-4 {
				t.Errorf("%+v at %v", report.Camera, g.Camera.WorldFromView)
			}
		})
	}
}

func TestAReportServesAsLikeAfterJSON(t *testing.T) {
	radial := func(s shot) string {
		return saveEXR(t, s.picture(layered, s.depths(0, camera.Vec3.Length), unsigned(s.viewNormals())))
	}
	_, first := loadQuietly(t, gbuffer.Source{Depth: radial(render(t, yard(), width, height))})
	data, err := json.Marshal(first)
	var like gbuffer.Report
	if err != nil || json.Unmarshal(data, &like) != nil {
		t.Fatal(err)
	}
	scene := yard()
	scene.View.Eye = camera.Vec3{1, -6, 3}
	next := radial(render(t, scene, width, height))
	want, _ := loadQuietly(t, gbuffer.Source{Depth: next, Like: first})
	got, report := loadQuietly(t, gbuffer.Source{Depth: next, Like: &like})
	if got.Camera != want.Camera || !slices.Equal(got.Depth.Pix, want.Depth.Pix) || report.Depth.Source != gbuffer.FromFirstFrame {
		t.Error(report.Summary())
	}
	like.Conventions = []byte(`{"Depth": 9}`)
	if _, report := load(t, gbuffer.Source{Depth: next, Like: &like}); len(report.Warnings) != 1 {
		t.Errorf("a damaged report gives the warnings %q", report.Warnings)
	}
}
