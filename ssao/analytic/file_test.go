package analytic_test

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/ssao/analytic"
)

const sample = `{"version": 1, "occluders": [
  {"type": "sphere", "center": [0, 0, 1], "radius": 1},
  {"type": "box", "center": [2, 0, 0.5], "size": [1, 1, 1], "rotation_deg": [0, 0, 30]},
  {"type": "box", "center": [0, 3, 0], "size": [1, 2, 3]},
  {"type": "polygon", "vertices": [[0, 0, 2], [1, 0, 2], [0, 1, 2]]}]}`

func TestFileReadsTheSameHoweverSaved(t *testing.T) {
	want := newScene(t,
		analytic.Sphere{Center: up, Radius: 1},
		analytic.Box{Center: vec{2, 0, 0.5}, Size: vec{1, 1, 1}, RotationDeg: vec{0, 0, 30}},
		analytic.Box{Center: vec{0, 3, 0}, Size: vec{1, 2, 3}},
		analytic.Triangle(vec{0, 0, 2}, vec{1, 0, 2}, vec{0, 1, 2}))
	wide := func(order binary.AppendByteOrder) (data []byte) {
		for _, unit := range utf16.Encode([]rune("\ufeff" + sample)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	written, err := want.MarshalJSON()
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{
		"plain": []byte(sample), "BOM": []byte("\ufeff" + sample), "CRLF": []byte(strings.ReplaceAll(sample, "\n", "\r\n")),
		"UTF-16LE": wide(binary.LittleEndian), "UTF-16BE": wide(binary.BigEndian), "written by us": written,
	} {
		if got, err := analytic.Parse(data); err != nil || !reflect.DeepEqual(got.Shapes(), want.Shapes()) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	if got := want.String(); got != "1 sphere, 2 boxes, 1 polygon" {
		t.Errorf("it is described as %q", got)
	}
}

func withEntry(entry string) []byte {
	return []byte(`{"version": 1, "occluders": [{"type": "sphere", "center": [0, 0, 1], "radius": 1}, ` + entry + `]}`)
}

func withVertices(vertices string) string {
	return `{"type": "polygon", "vertices": [` + vertices + `]}`
}

func TestBadEntriesAreNamed(t *testing.T) {
	for entry, want := range map[string]string{
		`{"type": "sphere", "center": [0, 0, 1], "radios": 1}`: `unknown key "radios"; did you mean "radius"?`,
		`{"type": "Sphere"}`:              `unknown type "Sphere"; did you mean "sphere"?`,
		`{"type": "torus\u001b"}`:         `unknown type "torus\x1b"`,
		`{"type": "quad"}`:                `use "polygon"`,
		`{"radius": 1}`:                   `no "type"`,
		`{"type": "sphere", "radius": 1}`: `a sphere needs "center"`,
		`{"type": "sphere", "center": [0, 0, 1], "size": [1, 1, 1]}`:         `a sphere takes no "size"`,
		`{"type": "sphere", "center": [0, 1], "radius": 1}`:                  "expected 3 values, found 2",
		`{"type": "sphere", "center": [0, 0, 1], "radius": -1}`:              "radius holds -1, but cannot be negative",
		`{"type": "sphere", "center": [0, 0, 1e20], "radius": 1}`:            "center holds 1e+20",
		`{"type": "box", "center": [0, 0, 1], "size": [1, -2, 1]}`:           "size holds -2, but cannot be negative",
		withVertices(`[0,0,0], [1,0,0]`):                                     "it has 2 vertices",
		withVertices(`[0,0,0], [1,0,0], [2,0,0]`):                            "no area",
		withVertices(`[0,0,0], [1,0,0], [0,1,0], [1,1,0]`):                   "edges cross",
		withVertices(`[0,0,0], [1,0,0], [1,1,0.1], [0,1,0]`):                 "not flat",
		withVertices(`[0,0,0], [2,0,0], [0.5,0.5,0], [0,2,0]`):               "not convex",
		withVertices(`[0,0,0], [1,0,0], [0,1,0], [0,0,0], [1,0,0], [0,1,0]`): "more than once",
	} {
		if _, err := analytic.Parse(withEntry(entry)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "occluders[1]") {
			t.Errorf("%s: got %v, want %q about occluders[1]", entry, err, want)
		}
	}
}

func TestLoosePolygonsAreAccepted(t *testing.T) {
	want := analytic.Quad(vec{0, 0, 1}, vec{1, 0, 1}, vec{1, 1, 1}, vec{0, 1, 1}).Occlusion(vec{}, up)
	for name, vertices := range map[string]string{
		"clockwise":         `[0,1,1], [1,1,1], [1,0,1], [0,0,1]`,
		"closed":            `[0,0,1], [1,0,1], [1,1,1], [0,1,1], [0,0,1]`,
		"a vertex mid-edge": `[0,0,1], [0.5,0,1], [1,0,1], [1,1,1], [0,1,1]`,
		"rounded":           `[0,0,1], [0.5,0.0001,1], [1,0,1.0004], [1,1,1], [0,1,1]`,
	} {
		scene, err := analytic.Parse(withEntry(withVertices(vertices)))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := scene.Shapes()[1].Occlusion(vec{}, up); got < want-1e-3 || got > want+1e-3 {
			t.Errorf("%s: it occludes %g, want %g", name, got, want)
		}
	}
}

func TestLoadNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "scene.json")
	if _, err := analytic.Load(path); err == nil || strings.Count(err.Error(), path) != 1 {
		t.Errorf("a missing file gives %v", err)
	}
	for content, want := range map[string]string{
		`{"version": 2, "occluders": []}`: "version is 2", `{"version": 1}`: `no "occluders" list`, ``: "empty", `[]`: "expected an object",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := analytic.Load(path); err == nil || !strings.HasPrefix(err.Error(), path+": ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		scene, err := analytic.Parse(data)
		if err != nil {
			return
		}
		if v := scene.Visibility(vec{}, up); !(v >= 0 && v <= 1) {
			t.Errorf("visibility is %g", v)
		}
	})
}

func TestSceneSurvivesEncodingJSON(t *testing.T) {
	scene, err := analytic.Parse([]byte(`{"occluders": [{"type": "sphere", "name": "a \"ball\", [red]", "center": [0, 0, 2], "radius": 1}]}`))
	if err != nil {
		t.Fatal(err)
	}
	var sent, got struct {
		Pointer *analytic.Scene
		Value   analytic.Scene
	}
	sent.Pointer, sent.Value = scene, *scene
	data, err := json.Marshal(sent)
	if err == nil {
		err = json.Unmarshal(data, &got)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []*analytic.Scene{got.Pointer, &got.Value} {
		if v := s.Visibility(camera.Vec3{}, camera.Vec3{0, 0, 1}); math.Abs(v-0.75) > 1e-9 {
			t.Errorf("%v leaves %g open, want 0.75", s, v)
		}
	}
}

func TestNamesAndLongListsInMessages(t *testing.T) {
	for file, want := range map[string]string{
		`{"occluders": [{"type": "sphere", "name": "ball", "center": [0, 0, 2], "radius": -1}]}`: `occluders[0] ("ball"): radius`,
		`{"occluders": [` + strings.Repeat("{},", analytic.MaxShapes) + `{}]}`:                   "a list of 100001 entries",
		`{"occluders": [{"name": "` + strings.Repeat(`\",`, analytic.MaxShapes+1) + `"}]}`:       `no "type"`,
	} {
		if _, err := analytic.Parse([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
