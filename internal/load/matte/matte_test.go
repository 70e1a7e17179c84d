package matte

import (
	"bytes"
	"fmt"
	"image"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type channels map[string][]float32

func row(pix ...float32) *gbuffer.Plane { return &gbuffer.Plane{Pix: pix, W: len(pix), H: 1} }

func save(t testing.TB, path string, as gbuffer.Output, c channels) {
	t.Helper()
	var planes []*gbuffer.Plane
	for _, name := range slices.Sorted(maps.Keys(c)) {
		as.Names, planes = append(as.Names, name), append(planes, row(c[name]...))
	}
	must(t, gbuffer.Save(t.Context(), path, as, planes...))
}

// readerOf reads for a frame of 4 × 1 pixels.
func readerOf(t testing.TB, s gbuffer.Source) *Reader {
	r := NewReader(s, &gbuffer.GBuffer{Layer: gbuffer.Layer{Depth: row(1, 1, 1, 1)}})
	t.Cleanup(func() { must(t, r.Close()) })
	return r
}

func checkUnion(t *testing.T, render string, names []string, want ...float32) {
	t.Helper()
	if got, err := readerOf(t, gbuffer.Source{Depth: render}).Union(t.Context(), names); err != nil || !slices.Equal(got.Pix, want) {
		t.Errorf("%q: got %v, %v; want %v", names, got, err, want)
	}
}

func checkRefused(t *testing.T, render, name, want string) {
	t.Helper()
	if _, err := readerOf(t, gbuffer.Source{Depth: render}).Union(t.Context(), []string{name}); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got %v, want %q", name, err, want)
	}
}

func TestFilesAndChannels(t *testing.T) {
	t.Chdir(t.TempDir())
	shape, flat, none := []float32{0, 1, 1, 0}, []float32{1, 1, 1, 1}, []float32{0, 0, 0, 0}
	for path, c := range map[string]channels{
		"grey.png":   {"Y": shape},
		"array.npy":  {"Y": {float32(math.NaN()), 7, 1, -1}},
		"roto.exr":   {"R": flat, "G": flat, "B": none, "A": shape},
		"opaque.exr": {"R": none, "G": shape, "B": none, "A": flat},
		"layer.exr":  {"roto.red": none, "roto.alpha": shape},
	} {
		save(t, path, gbuffer.Output{}, c)
		checkUnion(t, "", []string{path}, shape...)
	}
	save(t, "cropped.exr", gbuffer.Output{Window: gbuffer.Window{Data: image.Rect(1, 0, 3, 1), Display: image.Rect(0, 0, 4, 1)}},
		channels{"Y": {0, 0}, "A": {1, 1}})
	checkUnion(t, "", []string{"cropped.exr"}, shape...)

	save(t, "render.exr", gbuffer.Output{}, channels{"Z": flat, "hero.A": {.5, .5, 0, 0}, "N.X": none, "N.Y": none})
	checkUnion(t, "render.exr", []string{"channel:hero", "grey.png"}, .5, 1, 1, 0)
	checkUnion(t, "render.exr", []string{"channel:hero.A"}, .5, .5, 0, 0)
	checkRefused(t, "render.exr", "channel:heor.A", `nearest are "hero.A"`)
	checkRefused(t, "render.exr", "channel:N", "no single channel")
	checkRefused(t, "render.exr", "object:a", "no Cryptomatte")
	save(t, "small.png", gbuffer.Output{}, channels{"Y": {1, 1}})
	checkRefused(t, "", "small.png", "small.png: this matte is 2x1, but the render is 4x1")
}

func TestFlippedPassesHaveFlippedMattes(t *testing.T) {
	path, column := t.TempDir()+"/m.exr", &gbuffer.Plane{Pix: []float32{1, 0}, W: 1, H: 2}
	must(t, gbuffer.Save(t.Context(), path, gbuffer.Output{}, column))
	got, err := NewReader(gbuffer.Source{FlipY: true}, &gbuffer.GBuffer{Layer: gbuffer.Layer{Depth: column}}).Union(t.Context(), []string{path})
	if must(t, err); !slices.Equal(got.Pix, []float32{0, 1}) {
		t.Errorf("got %v", got.Pix)
	}
}

func TestHashesAreThoseOfOtherPrograms(t *testing.T) {
	// From manifests that Blender and Arnold wrote. They have every length of tail.
	for name, want := range map[string]objectID{
		"Cube": 0xa8fce865, "bunny": 0x13851a76, "ball_asset": 0x79b62f5e, "default": 0x42c9679f, "равнина": 0x9623511e,
	} {
		if got := idOfName(name); got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	if low, high := idOfHash(0x80000001), idOfHash(0x7f800001); low != 0x80800001 || high != 0x7f000001 {
		t.Errorf("a denormal becomes %v, and a NaN %v", low, high)
	}
}

var objectNames = []string{"/set/tree[1]", "/set/tree1", "Cube"}

func manifestJSON() string {
	var entries []string
	for _, name := range objectNames {
		entries = append(entries, fmt.Sprintf(`%q: "%08x"`, name, uint32(idOfName(name))))
	}
	return "{" + strings.Join(entries, ",") + "}"
}

// saveObjects writes three ranks. Pixel 0 is the first object, 1 the second, 2 a mix of all three, and 3 empty.
func saveObjects(t testing.TB, path, layer string, suffixes []string, bits int, header map[string]string) {
	id := func(n int) float32 { return math.Float32frombits(uint32(idOfName(objectNames[n]))) }
	metadata := map[string]string{"cryptomatte/1234567/name": "View Layer.CryptoObject"}
	for key, value := range header {
		metadata["cryptomatte/1234567/"+key] = value
	}
	save(t, path, gbuffer.Output{BitDepth: bits, Metadata: metadata}, channels{
		layer + "00." + suffixes[0]: {id(0), id(1), id(1), 0}, layer + "00." + suffixes[1]: {1, 1, .5, 0},
		layer + "00." + suffixes[2]: {0, 0, id(0), 0}, layer + "00." + suffixes[3]: {0, 0, .375, 0},
		layer + "01." + suffixes[0]: {0, 0, id(2), 0}, layer + "01." + suffixes[1]: {0, 0, .125, 0},
	})
}

func saveUsualObjects(t testing.TB, path string, header map[string]string) {
	saveObjects(t, path, "View Layer.CryptoObject", strings.Fields("r g b a"), 32, header)
}

func TestObjects(t *testing.T) {
	t.Chdir(t.TempDir())
	header := map[string]string{"manifest": manifestJSON()}
	saveUsualObjects(t, "header.exr", header)
	saveObjects(t, "nuke.exr", "View_Layer_CryptoObject", strings.Fields("red green blue alpha"), 32, header)
	saveUsualObjects(t, "sidecar.exr", map[string]string{"manif_file": "names/objects.json"})
	must(t, os.Mkdir("names", 0o777))
	must(t, os.WriteFile("names/objects.json", []byte("\ufeff"+manifestJSON()), 0o666))
	for _, render := range []string{"header.exr", "nuke.exr", "sidecar.exr"} {
		checkUnion(t, render, []string{"object:Cube"}, 0, 0, .125, 0)
		checkUnion(t, render, []string{"object:/set/tree[1]"}, 1, 0, .375, 0)
		checkUnion(t, render, []string{"object:*tree[!2]"}, 0, 1, .5, 0)
		checkUnion(t, render, []string{"object:*tree*", "object:/set/tree1", "object:C?be"}, 1, 1, 1, 0)
		checkRefused(t, render, "object:Cueb", `nearest names are "Cube"`)
		checkRefused(t, render, "object:tree", `nearest names are "/set/tree`)
	}
	for x, want := range []string{"object:/set/tree[1]", "object:/set/tree1", "object:/set/tree1", "", ""} {
		if got, err := readerOf(t, gbuffer.Source{Depth: "header.exr"}).ObjectAt(t.Context(), image.Pt(x, 0)); got != want || err != nil {
			t.Errorf("pixel %d: got %q, %v; want %q", x, got, err, want)
		}
	}
	saveObjects(t, "half.exr", "View Layer.CryptoObject", strings.Fields("R G B A"), 16, header)
	checkRefused(t, "half.exr", "object:Cube", "32-bit float")
}

func TestObjectsWithoutAManifest(t *testing.T) {
	t.Chdir(t.TempDir())
	saveUsualObjects(t, "r.exr", nil)
	checkUnion(t, "r.exr", []string{"object:Cube"}, 0, 0, .125, 0)
	checkUnion(t, "r.exr", []string{"object:<a8fce865>"}, 0, 0, .125, 0)
	checkRefused(t, "r.exr", "object:Cu*", "no manifest")
	checkRefused(t, "r.exr", "object:bunny", "use 'object:<13851a76>'")
	checkUnion(t, "r.exr", []string{"object:<13851a76>"}, 0, 0, 0, 0)
}

func TestAManifestStaysInTheImagesFolder(t *testing.T) {
	top := t.TempDir()
	t.Chdir(top)
	must(t, os.WriteFile("outside.json", []byte(manifestJSON()), 0o666))
	must(t, os.MkdirAll("shot/folder", 0o777))
	paths := []string{"../outside.json", "folder/../../outside.json", top + "/outside.json", "folder"}
	if os.Symlink("../outside.json", "shot/link.json") == nil {
		paths = append(paths, "link.json")
	}
	for _, path := range paths {
		saveUsualObjects(t, "shot/r.exr", map[string]string{"manif_file": path})
		checkRefused(t, "shot/r.exr", "object:Cu*", "cannot be read")
	}
}

func TestAnOutlinePixelGoesWithTheSurfaceWhoseDepthItHas(t *testing.T) {
	for _, c := range []struct{ matte, depth, want []float32 }{
		{[]float32{1, .2, 0}, []float32{2, 2.1, 9}, []float32{0, 0, 9}},
		{[]float32{1, .8, 0}, []float32{2, 9.1, 9}, []float32{0, 9.1, 9}},
		{[]float32{1, .3, 0}, []float32{2, 3, 3.1}, []float32{0, 0, 3.1}}, // a floor at the foot of a wall
		{[]float32{.7, .6, .4}, []float32{2, 3, 3}, []float32{0, 0, 3}},   // a soft matte
	} {
		// The first pixel's surface recedes by 1 a pixel, and the last one's faces the camera.
		layer := gbuffer.Layer{Depth: row(c.depth...), Normal: [3]*gbuffer.Plane{row(math.Sqrt2/2, 0, 0), row(0, 0, 0), row(math.Sqrt2/2, 1, 1)}}
		g := &gbuffer.GBuffer{Layer: layer, Behind: []gbuffer.Layer{layer}, Camera: camera.Camera{Orthographic: true, FX: 1, FY: 1}}
		rest, err := Without(t.Context(), g, row(c.matte...), 0)
		must(t, err)
		if !slices.Equal(rest.Depth.Pix, c.want) || !slices.Equal(rest.Behind[0].Depth.Pix, c.want) || g.Behind[0].Depth.Pix[0] != 2 {
			t.Errorf("%v: got %v and %v", c, rest.Depth.Pix, rest.Behind[0].Depth.Pix)
		}
	}
}

func FuzzManifest(f *testing.F) {
	f.Add([]byte(manifestJSON()), `*[!a-\]`)
	f.Fuzz(func(t *testing.T, data []byte, glob string) {
		m, _ := parseManifest(data)
		for _, id := range m.matching(glob) {
			if name := m.nameOf(id); name != id.String() && !slices.Equal(m.matching(name), []objectID{id}) {
				t.Errorf("%q does not lead back to %v", name, id)
			}
		}
		nearest(glob, m.names())
	})
}

func FuzzRender(f *testing.F) {
	path := f.TempDir() + "/r.exr"
	saveUsualObjects(f, path, map[string]string{"manifest": manifestJSON()})
	seed, err := os.ReadFile(path)
	must(f, err)
	f.Add(seed, "Cu*")
	f.Add(seed, "View Layer.CryptoObject00.g")
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		r := readerOf(t, gbuffer.Source{Depth: "-", Stdin: bytes.NewReader(data), MaxMemory: 1 << 24})
		for _, prefix := range []string{ObjectPrefix, ChannelPrefix} {
			union, err := r.Union(t.Context(), []string{prefix + name})
			if err == nil && !(slices.Min(union.Pix) >= 0 && slices.Max(union.Pix) <= 1) {
				t.Errorf("the matte is %v", union.Pix)
			}
		}
	})
}
