package camera_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/ssao/ssao/camera"
)

var frame = camera.Frame{Width: 200, Height: 100}

func sameLens(a, b camera.Camera) bool {
	return a.Orthographic == b.Orthographic &&
		math.Abs(a.FX-b.FX)+math.Abs(a.FY-b.FY)+math.Abs(a.CX-b.CX)+math.Abs(a.CY-b.CY) < 1e-9
}

func TestProjectionPutsPointsWhereOpenGLDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 50 {
		sx, sy, dx, dy := 0.2+3*random.Float64(), 0.2+3*random.Float64(), random.Float64()-0.5, random.Float64()-0.5
		m := camera.Mat4{{sx, 0, dx, 0}, {0, sy, dy, 0}, {0, 0, -1.002, -0.2}, {0, 0, -1, 0}}
		if n%2 == 1 {
			m = camera.Mat4{{sx, 0, 0, dx}, {0, sy, 0, dy}, {0, 0, -0.02, -1}, {0, 0, 0, 1}}
		}
		c, err := camera.FromProjection(frame, m)
		if err != nil {
			t.Fatal(err)
		}
		p := camera.Vec3{random.NormFloat64(), random.NormFloat64(), -1 - 9*random.Float64()}
		clip, w := m.Point(p), m[3][2]*p[2]+m[3][3]
		x, y := c.Project(p)
		if wantX, wantY := (1+clip[0]/w)*100, (1-clip[1]/w)*50; math.Hypot(x-wantX, y-wantY) > 1e-9 {
			t.Fatalf("%v puts %v at (%g, %g), want (%g, %g)", m, p, x, y, wantX, wantY)
		}
		if back := c.Unproject(x, y, -p[2]); back.Sub(p).Length() > 1e-9 {
			t.Fatalf("%v came back as %v", p, back)
		}
	}
}

func TestFieldOfViewAllowsForPixelAspect(t *testing.T) {
	tall := camera.Frame{Width: 200, Height: 100, PixelAspect: 0.5}
	if x, y := camera.Perspective(tall, 70).FOV(tall); math.Abs(x-70)+math.Abs(y-70) > 1e-9 {
		t.Errorf("a square picture spans %g° by %g°, want 70° both ways", x, y)
	}
}

func TestInverseUndoesAMatrix(t *testing.T) {
	m := camera.Mat4{{0, 2, 0, 1}, {1, 0, 3, 2}, {0, 1, 1, 3}, {0, 0, 0, 1}}
	inverse, ok := m.Inverse()
	if p := (camera.Vec3{4, 5, 6}); !ok || inverse.Point(m.Point(p)).Sub(p).Length() > 1e-12 {
		t.Errorf("the inverse is %v, %v", inverse, ok)
	}
	if _, ok := (camera.Mat4{{1, 2}, {2, 4}, {0, 0, 1}, {0, 0, 0, 1}}).Inverse(); ok {
		t.Error("a singular matrix has an inverse")
	}
}

const (
	nested = `{"projection": [[1,0,0,0],[0,2,0,0],[0,0,-1.002,-0.2],[0,0,-1,0]],
		"camera_to_world": [[1,0,0,4],[0,0,-1,5],[0,1,0,6],[0,0,0,1]]}`
	pose = `"camera_to_world": [1,0,0,4, 0,0,-1,5, 0,1,0,6, 0,0,0,1]`
)

func TestParseReadsEverySpellingOfOneCamera(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(nested)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, data := range map[string]string{
		"nested":        nested,
		"BOM and CRLF":  "\ufeff" + strings.ReplaceAll(nested, "\n", "\r\n"),
		"UTF-16":        string(wide),
		"flat":          `{"projection": [1,0,0,0, 0,2,0,0, 0,0,0,0.1, 0,0,-1,0], ` + pose + `}`,
		"field of view": `{"fov_x_deg": 90, ` + pose + `}`,
		"intrinsics":    `{"fx": 100, "fy": 100, "cx": 100, "cy": 50, ` + pose + `}`,
		"vertical":      `{"fov_y_deg": 53.13010235415598, ` + pose + `}`,
		"both angles":   `{"fov_x_deg": 90, "fov_y_deg": 53.13010235415598, ` + pose + `}`,
		"three rows":    `{"fov_x_deg": 90, "camera_to_world": [[1,0,0,4],[0,0,-1,5],[0,1,0,6]]}`,
		"NeRF":          `{"camera_angle_x": 1.5707963267948966, "transform_matrix": [1,0,0,4, 0,0,-1,5, 0,1,0,6, 0,0,0,1]}`,
		"after NeRF":    `{"camera_angle_x": 1.57, "fl_x": 100, "fl_y": 100, "cx": 100, "cy": 50, "w": 200, "h": 100, ` + pose + `}`,
		"resized":       `{"fx": 300, "fy": 300, "cx": 300, "cy": 150, "width": 600, "height": 300, ` + pose + `}`,
		"scaled pose":   `{"fov_x_deg": 90, "camera_to_world": [2,0,0,4, 0,0,-2,5, 0,2,0,6, 0,0,0,1]}`,
	} {
		c, err := camera.Parse([]byte(data), frame)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !sameLens(c, camera.Camera{FX: 100, FY: 100, CX: 100, CY: 50}) ||
			c.WorldFromView.Point(camera.Vec3{0, 0, -1}) != (camera.Vec3{4, 6, 6}) {
			t.Errorf("%s gives %+v at %v", name, c, c.WorldFromView)
		}
	}
}

func TestParseNamesTheFault(t *testing.T) {
	withPose := func(m string) string { return `{"fov_x_deg": 50, "camera_to_world": ` + m + `}` }
	for data, want := range map[string]string{
		`{"fov_x_dge": 50}`:      `did you mean "fov_x_deg"`,
		`{"fov": 50}`:            `did you mean "fov_x_deg"`,
		`{"fovY": 50}`:           `did you mean "fov_y_deg"`,
		`{"FX": "1"}`:            `did you mean "fx"`,
		`{"camera_angle_x": 50}`: "camera_angle_x is 50",
		`{` + pose + `}`:         "no lens",
		`{"fx":1, "fy":1, "cx":1, "cy":1, "w":9}`:          "go together",
		`{"fx":1, "fy":1, "cx":1, "cy":1, "w":90, "h":90}`: "not the shape of 200x100",
		`{}`:                                "no lens",
		`{"fov_x_deg": 50, "fx": 1}`:        "more than one lens",
		`{"fov_x_deg": 180}`:                "fov_x_deg is 180",
		`{"fx": 1, "fy": 1, "cx": 1}`:       `"cy" is missing`,
		`{"fx":-1, "fy":1, "cx":1, "cy":1}`: "fx is -1",
		`{"projection": [[1,0,0],[0,1,0]]}`: "projection: expected 4 rows",
		`{"projection": "identity"}`:        "projection: expected 4 rows",
		withPose(`[1,0,0,0,1,0,0,0,1]`):     "camera_to_world: expected 4 rows",

		`{"projection": [1,0,0,0, 0,2,0,0, 0,0,-1,-1, 0,0,-0.2,0]}`:     "projection: the matrix is transposed",
		`{"projection": [1,0,0,0, 0,2,0,0, 0.1,0.2,-1,-1, 0,0,-0.2,0]}`: "projection: the matrix is transposed",
		`{"projection": [1,0,0,0, 0,2,0,0, 0,0,0,-1, 0,0,0.1,0]}`:       "projection: the matrix is transposed",
		`{"projection": [1,0,0,0, 0,2,0,0, 0,0,-0.02,0, 0,0,-1.1,1]}`:   "projection: the matrix is transposed",
		`{"projection": [0,0,0,0, 0,2,0,0, 0,0,-1,-0.2, 0,0,-1,0]}`:     "projection: the matrix is singular",
		`{"projection": [1,0,0,0, 0,2,0,0, 0,0,-1,-0.2, 0,0,0,0]}`:      "projection: the matrix is singular",
		`{"projection": [1,0,0,0, 0,-2,0,0, 0,0,-1,-0.2, 0,0,-1,0]}`:    "flips an axis",
		`{"projection": [1,1,0,0, -1,2,0,0, 0,0,-1,-0.2, 0,0,-1,0]}`:    "not a projection alone",
		`{"projection": [1,0,0,0, 0,"2",0,0, 0,0,-1,-0.2, 0,0,-1,0]}`:   `row 2, column 2 is "2"`,
		withPose(`[1,0,0,0, 0,1,0,0, 0,0,1,null, 0,0,0,1]`):             "row 3, column 4 is null",
		withPose(`[1,0,0,0, 0,1,0,0, 0,0,1,0, 4,5,6,1]`):                "camera_to_world: the matrix is transposed",
		withPose(`[1,1,0,0, 0,0,0,0, 0,0,1,0, 0,0,0,1]`):                "camera_to_world: the matrix is singular",
		withPose(`[1,1,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]`):                "sheared",
	} {
		if _, err := camera.Parse([]byte(data), frame); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", data, err, want)
		}
	}
}

func TestAFileMayHoldAPoseAloneAndKeysOfItsOwn(t *testing.T) {
	file, err := camera.ParseFile([]byte(`{"far": 9, "tx": 1, "camera": "left", "_fov": 1, "frames": [{}], `+pose+`}`), frame)
	if err != nil || file.Lens != nil || file.WorldFromView[0][3] != 4 || strings.Join(file.Ignored, " ") != "far tx camera _fov frames" {
		t.Errorf("got %+v, %v", file, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(nested))
	f.Add([]byte(`{"fx": 100, "fy": 100, "cx": 100, "cy": 50, ` + pose + `}`))
	f.Add([]byte(`{"fov_x_deg": 1e-3}`))
	f.Add([]byte(`{"camera_angle_y": 1, "name": "a", "transform_matrix": [1,0,0,4, 0,0,-1,5, 0,1,0,6]}`))
	f.Add([]byte(`{"fl_x": 100, "fl_y": 100, "cx": 100, "cy": 50, "w": 20, "h": 10}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := camera.Parse(data, frame)
		if err != nil {
			return
		}
		p := c.Unproject(0, 0, 1)
		if c.WorldFromView != nil {
			p = c.WorldFromView.Point(p)
		}
		if !(c.FX > 0 && c.FY > 0 && p.Length() < math.MaxFloat64) {
			t.Errorf("accepted %+v", c)
		}
	})
}
