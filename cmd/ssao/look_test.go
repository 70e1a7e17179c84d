package main

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/spf13/cobra"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
)

// ballName is awkward for a shell and for a page.
const ballName = `<b>it's "a" $ball`

// saveWithObjects writes renderFrame's picture, with an alpha of ½ and with the ball in a Cryptomatte.
func saveWithObjects(t testing.TB, path string, width, height int) {
	t.Helper()
	g, err := renderFrame(t.Context(), width, height)
	must(t, err)
	ball, alpha := gbuffer.NewPlane(width, height), gbuffer.NewPlane(width, height)
	for i, z := range g.Depth.Pix {
		p := g.Camera.WorldFromView.Point(g.Camera.Unproject(float64(i%width)+.5, float64(i/width)+.5, float64(z)))
		if alpha.Pix[i] = .5; p.Sub(camera.Vec3{0, 0, 1}).Length() < 1.001 {
			ball.Pix[i] = 1 // both its ID and its coverage
		}
	}
	manifest, err := json.Marshal(map[string]string{ballName: "3f800000"})
	must(t, err)
	must(t, gbuffer.Save(t.Context(), path, gbuffer.Output{
		BitDepth: 32, Names: strings.Fields("Z N.X N.Y N.Z R G B A id00.R id00.G"),
		Metadata: map[string]string{"cryptomatte/0/name": "id", "cryptomatte/0/manifest": string(manifest)},
	}, slices.Concat([]*gbuffer.Plane{g.Depth}, g.Normal[:], g.Color[:], []*gbuffer.Plane{alpha, ball, ball})...))
}

func succeed(t *testing.T, args ...string) (stderr string) {
	t.Helper()
	code, _, stderr := execute(t, args...)
	if code != exitDone {
		t.Fatalf("ssao %q: exit %d with %s", args, code, stderr)
	}
	return stderr
}

func channelOf(t testing.TB, path, name string) []float32 {
	t.Helper()
	file, err := imagefile.Open(path)
	must(t, err)
	defer func() { must(t, file.Close()) }()
	for i, c := range file.Parts()[0].Channels {
		if c.Name == name {
			planes, err := file.Read(t.Context(), 0, []int{i}, 0)
			must(t, err)
			return planes[0]
		}
	}
	t.Fatalf("%s has no channel %s", path, name)
	return nil
}

func maskOf(t *testing.T, args ...string) []float32 {
	t.Helper()
	succeed(t, append(args, "-o", "mask.exr")...)
	return channelOf(t, "mask.exr", "Y")
}

func TestTintAndChannels(t *testing.T) {
	t.Chdir(t.TempDir())
	saveWithObjects(t, "r.exr", 96, 54)
	mask, green := maskOf(t, "r.exr"), channelOf(t, "r.exr", "G")
	succeed(t, "r.exr", "--tint", "0,.25,0", "--channels", "rgba", "-o", "rgba.exr")
	succeed(t, "r.exr", "--tint", "0,.25,0", "--invert", "--composite", "comp.exr")
	tinted, alpha, composite := channelOf(t, "rgba.exr", "G"), channelOf(t, "rgba.exr", "A"), channelOf(t, "comp.exr", "G")
	for i, m := range mask {
		light := m + .25*(1-m)
		if math.Abs(float64(tinted[i]-light))+math.Abs(float64(composite[i]-light*green[i])) > 2e-3 || alpha[i] != .5 {
			t.Fatalf("pixel %d: the mask %g gives green %g, alpha %g and the composite %g", i, m, tinted[i], alpha[i], composite[i])
		}
	}
	if stderr := succeed(t, "r.exr", "--tint", "0,.25,0"); !strings.Contains(stderr, "--tint has no effect") {
		t.Errorf("no warning in %q", stderr)
	}
}

func TestEachFrameHasItsOwnMatte(t *testing.T) {
	t.Chdir(t.TempDir())
	for number, share := range map[string]float32{"1": 0, "2": 1} {
		saveWithObjects(t, "r."+number+".exr", 96, 54)
		matte := &gbuffer.Plane{Pix: slices.Repeat([]float32{share}, 96*54), W: 96, H: 54}
		must(t, gbuffer.Save(t.Context(), "m."+number+".png", gbuffer.Output{}, matte))
	}
	succeed(t, "r.#.exr", "--matte", "m.#.png")
	if none, all := slices.Min(channelOf(t, "r.ao.1.exr", "Y")), slices.Min(channelOf(t, "r.ao.2.exr", "Y")); none != 1 || all > .8 {
		t.Errorf("the darkest pixels are %g and %g", none, all)
	}
	if code, _, stderr := execute(t, "r.1.exr", "--exclude", "m.1.png", "-o", "m.1.png"); code != exitUsage {
		t.Errorf("writing over a matte: exit %d with %q", code, stderr)
	}
}

func TestSettingsFiles(t *testing.T) {
	stored, err := os.ReadFile("testdata/settings-v1.json")
	must(t, err)
	t.Chdir(t.TempDir())
	saveWithObjects(t, "r.exr", 96, 54)
	flags := append(strings.Fields("r.exr --radius .75 --fade 4,12.5 --falloff .5 --invert --method horizon --power 1.5 "+
		"--seed 18446744073709551615 --tint 0,0,0 --threads 1 --exclude"), "object:"+ballName)
	want := maskOf(t, append(flags, "--save-settings", "saved.json")...)
	var saved, wanted map[string]json.RawMessage
	written, err := os.ReadFile("saved.json")
	must(t, err)
	must(t, json.Unmarshal(written, &saved))
	must(t, json.Unmarshal(stored, &wanted))
	for key := range saved {
		if string(saved[key]) != string(wanted[key]) || len(saved) != len(wanted) {
			t.Fatalf("saved as\n%s", written)
		}
	}
	wide, err := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+strings.ReplaceAll(string(stored), "\n", "\r\n"))))
	must(t, err)
	for _, data := range [][]byte{stored, wide, []byte("\ufeff" + strings.ReplaceAll(string(stored), "\n", "\r"))} {
		must(t, os.WriteFile("look.json", data, 0o666))
		if !slices.Equal(maskOf(t, "r.exr", "--settings", "look.json"), want) {
			t.Errorf("another mask comes from %q", data)
		}
	}
}

func TestFlagsOverrideASettingsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	saveWithObjects(t, "r.exr", 96, 54)
	must(t, os.WriteFile("look.json", []byte(`{"version": 1.0, "power": 3, "invert": true, "focal": 50, "sensor": 24,
		"samples": 8.0, "matte": "channel:A", "strength": null}`), 0o666))
	flags := strings.Fields("r.exr --power 2 --invert=false --fov 40 --quality draft --matte channel:id00.G")
	if !slices.Equal(maskOf(t, append(flags, "--settings", "look.json")...), maskOf(t, flags...)) {
		t.Error("the file has left a trace")
	}
}

func TestAWrongSettingsFileIsNamedWithTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	for content, want := range map[string]string{
		``:                                       "empty",
		`[1]`:                                    "expected an object",
		`{"radius": 1}`:                          `needs "version": 1`,
		`{"version": 2, "new": 1}`:               "a later ssao",
		`{"version": 1,}`:                        "line 1, column 14",
		`{"version": 1, "power": 1, "power": 2}`: "twice",
		`{"version": 1, "cone_angle": 90}`:       `did you mean "cone-angle"`,
		`{"version": 1, "help-all": true}`:       "unknown key",
		`{"version": 1, "power": 99}`:            `"power" is 99`,
		`{"version": 1, "radius": "0,5"}`:        `"radius" is "0,5"`,
		`{"version": 1, "radius": [1]}`:          "a number or a string",
		`{"version": 1, "fade": [1, null]}`:      "2 numbers",
		`{"version": 1, "invert": "no"}`:         "true or false",
		`{"version": 1, "output": "x.exr"}`:      "no paths",
		`{"version": 1, "matte": ["m.png"]}`:     "no paths",
	} {
		must(t, os.WriteFile("look.json", []byte(content), 0o666))
		code, _, stderr := execute(t, "r.exr", "--settings", "look.json")
		if code != exitFailed || !strings.HasPrefix(stderr, "ssao: look.json: ") || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d with %q, want %q", content, code, stderr, want)
		}
	}
}

// FuzzSettings checks that what is read can be saved, and reads back the same.
func FuzzSettings(f *testing.F) {
	stored, err := os.ReadFile("testdata/settings-v1.json")
	must(f, err)
	f.Add(stored)
	f.Add([]byte(`{"version": 1, "view": 1, "far": "inf", "no-denoise": false, "frames": "1-3", "voxel-origin": "0,0,0"}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		first, second := newSettings(&cobra.Command{}), newSettings(&cobra.Command{})
		if first.parseSettings(data) != nil {
			return
		}
		saved := first.settingsJSON(1)
		if err := second.parseSettings([]byte(saved)); err != nil || second.settingsJSON(1) != saved {
			t.Errorf("%s reads back as %s, with %v", saved, second.settingsJSON(1), err)
		}
	})
}
