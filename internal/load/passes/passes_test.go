package passes

import (
	"errors"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/codec/raster"
)

// partsOf reads "name@view: channel, channel | ...". A channel that ends in * stands for X, Y and Z,
// and one that ends in + for R, G and B. Several views make a multiView attribute.
func partsOf(spec string) []raster.Part {
	var parts []raster.Part
	for text := range strings.SplitSeq(spec, " | ") {
		var part raster.Part
		if head, rest, ok := strings.Cut(text, ": "); ok {
			name, views, _ := strings.Cut(head, "@")
			part.Name, text = name, rest
			if strings.Contains(views, "/") {
				part.Attributes = []raster.Attribute{{Name: "multiView", Text: strings.Split(views, "/")}}
			} else if views != "" {
				part.Attributes = []raster.Attribute{{Name: "view", Text: []string{views}}}
			}
		}
		for name := range strings.SplitSeq(text, ", ") {
			last := len(name) - 1
			suffixes, ok := map[byte]string{'*': "XYZ", '+': "RGB"}[name[last]]
			if !ok {
				suffixes = name[last:]
			}
			for _, suffix := range suffixes {
				part.Channels = append(part.Channels, raster.Channel{Name: name[:last] + string(suffix)})
			}
		}
		parts = append(parts, part)
	}
	return parts
}

func catalog(t *testing.T, spec, view string) *Catalog {
	t.Helper()
	c, err := New(partsOf(spec), view)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// first names a pass's first channel: "-" if it was not found, and the message for any other error.
func (c *Catalog) first(pass Pass, err error) string {
	switch {
	case errors.Is(err, ErrNotFound):
		return "-"
	case err != nil:
		return err.Error()
	}
	return c.fullName(pass.Part, pass.Channels[0])
}

func TestFindKnowsEachProducer(t *testing.T) {
	const unreal = "FinalImageMovieRenderQueue_World"
	for spec, want := range map[string][4]string{
		"V L.AO.+, V L.Combined.+, V L.Depth.Z, V L.Mist.Z, V L.Normal.*, V L.Position.*, V L.Denoising Depth.Z, V L.Denoising Normal.*": {
			"V L.Depth.Z", "V L.Normal.X", "V L.Position.X", "V L.Combined.R",
		},
		"L.Combined: L.Combined.+ | L.Depth: L.Depth.Z | L.Normal: L.Normal.*": {"L.Depth.Z", "L.Normal.X", "-", "L.Combined.R"},
		"Color.+, Depth.V, Normal.+":                        {"Depth.V", "Normal.R", "-", "Color.R"},
		"+, A, Z, N.*, P.*, diffuse.+":                      {"Z", "N.X", "P.X", "R"},
		"+, normals.*":                                      {"-", "normals.X", "-", "R"},
		"z, __depth.r, __depth.g, __Nworld.+, __Pworld.+":   {"z", "__Nworld.R", "__Pworld.R", "-"},
		"C: + | albedo: albedo.+ | depth: depth.depth":      {"depth.depth", "-", "-", "C.R"},
		"Pz, N.x, N.y, N.z":                                 {"Pz", "N.x", "-", "-"},
		"Px, Py, Pz, Nx, Ny, Nz":                            {"-", "Nx", "Px", "-"},
		"+, " + unreal + "Depth.+, " + unreal + "Normal.+":  {unreal + "Depth.R", unreal + "Normal.R", "-", "R"},
		"rgba.main: + | depth.main: Z | normal.main: *":     {"depth.main.Z", "normal.main.X", "-", "rgba.main.R"},
		"depth.Z, NORMAL.red, NORMAL.green, NORMAL.blue":    {"depth.Z", "NORMAL.red", "-", "-"},
		"+, Albedo.+, P.*, dzdx, dzdy, N.*, Ns.*, u, v":     {"-", "N.X", "P.X", "R"},
		"+, dd.y.T, sh_normal.*":                            {"dd.y.T", "sh_normal.X", "-", "R"},
		"Z-Depth.Y, Geometric Normals.+, Shading Normals.+": {"Z-Depth.Y", "Shading Normals.R", "-", "-"},
		"Z Depth: + | Normal: +":                            {"Z Depth.R", "Normal.R", "-", "-"},
		"+, A, Z, ZBack":                                    {"Z", "-", "-", "R"},
		"mist: Z | ao: Z":                                   {"-", "-", "-", "-"},
	} {
		c := catalog(t, spec, "")
		depth, _ := c.Find(Depth, "")
		for k, name := range want {
			if got := c.first(c.Find(Kind(k), depth.Scope)); got != name {
				t.Errorf("%s: %s is %s, want %s", spec, Kind(k), got, name)
			}
		}
	}
}

func TestFindAloneTakesOnlyWhatCouldBeThePass(t *testing.T) {
	for _, test := range []struct {
		spec string
		kind Kind
		want string
	}{
		{"Y", Depth, "Y"}, {"A", Depth, "A"}, {"Y, A", Depth, "Y"}, {"Image.V", Depth, "Image.V"}, {"+, A", Depth, "R"},
		{"*", Normal, "X"}, {"Image.+", Normal, "Image.R"}, {"Y", Color, "Y"},
		{"N.*", Depth, "-"}, {"L.AO.R", Depth, "-"}, {"L.Mist.Z", Depth, "-"}, {"P.*", Normal, "-"},
		{"diffuse.R, sheen.R", Depth, "-"}, {"Y", Normal, "-"}, {"L.Combined.+", Depth, "-"},
	} {
		c := catalog(t, test.spec, "")
		if got := c.first(c.FindAlone(test.kind, "")); got != test.want {
			t.Errorf("%s: %s is %s, want %s", test.spec, test.kind, got, test.want)
		}
	}
}

func TestTwoViewLayersNeedAChoiceThatTheOtherPassesFollow(t *testing.T) {
	c := catalog(t, "Fore.Depth.Z, Fore.Normal.*, Back.Depth.Z, Back.Normal.*, Bare.Depth.Z", "")
	const listed = "several depth passes fit: Fore.Depth.Z, Back.Depth.Z, Bare.Depth.Z; choose one with --depth-channel"
	if got := c.first(c.Find(Depth, "")); got != listed {
		t.Errorf("got %s", got)
	}
	for name, want := range map[string]string{
		"Back.Depth.Z": "Back.Normal.X", "back.depth": "Back.Normal.X", "Fore": "Fore.Normal.X", "Bare": "-",
	} {
		depth, err := c.Named(Depth, name)
		if got := c.first(c.Find(Normal, depth.Scope)); err != nil || got != want {
			t.Errorf("with depth %s (%v), the normals are %s, want %s", name, err, got, want)
		}
	}
}

func TestNamedTakesLayersChannelsAndParts(t *testing.T) {
	c := catalog(t, "a: Z, n.*, u, v, w | b: Z, z\x1b[2J", "")
	for _, test := range []struct {
		kind       Kind
		name, want string
	}{
		{Depth, "b.Z", "b.Z"}, {Depth, "n.y", "a.n.Y"}, {Normal, "N", "a.n.X"}, {Normal, "v, u, w", "a.v"},
		{Depth, "Z", "several depth passes fit: a.Z, b.Z"},
		{Normal, "u,v,b.Z", "different parts"},
		{Normal, "u,v,q", `no channel is called "q"`},
		{Depth, "absent", `b.z\x1b[2J`},
	} {
		if got := c.first(c.Named(test.kind, test.name)); !strings.Contains(got, test.want) {
			t.Errorf("%s %q gives %s, want %s", test.kind, test.name, got, test.want)
		}
	}
}

func TestStereoUsesTheDefaultViewOrTheOneNamed(t *testing.T) {
	for spec, want := range map[string][2]string{
		"@right/left: +, Z, left.+, left.Z":                               {"Z", "left.Z"},
		"@right/left: L.Depth.left.Z, L.Depth.right.Z":                    {"L.Depth.right.Z", "L.Depth.left.Z"},
		"rgba_right@right: + | depth_left@left: Z | depth_right@right: Z": {"depth_right.Z", "depth_left.Z"},
	} {
		for i, view := range []string{"", "LEFT"} {
			c := catalog(t, spec, view)
			if got := c.first(c.Find(Depth, "")); got != want[i] {
				t.Errorf("%s, view %q: depth is %s, want %s", spec, view, got, want[i])
			}
		}
		if _, err := New(partsOf(spec), "top"); err == nil || !strings.Contains(err.Error(), "--view can be right, left") {
			t.Errorf("%s: an unknown view gives %v", spec, err)
		}
	}
}

func TestDepthIsNotFoundInLookalikes(t *testing.T) {
	for spec, want := range map[string]string{
		"rgba.main: +, A | character.main: Z, red, alpha | depth.main: Z": "depth.main.Z",
		"rgba: +, Z | depth: depth.Z":                                     "depth.Z",
		"rgba: +, Z | focusdepth: Y":                                      "rgba.Z",
	} {
		if c := catalog(t, spec, ""); c.first(c.Find(Depth, "")) != want {
			t.Errorf("%s gives %s, want %s", spec, c.first(c.Find(Depth, "")), want)
		}
	}
	photograph := []raster.Part{{Channels: []raster.Channel{{Name: "BY", Subsampled: true}, {Name: "RY", Subsampled: true}, {Name: "Y"}}}}
	c, _ := New(photograph, "")
	if _, err := c.FindAlone(Depth, ""); err == nil || !strings.Contains(err.Error(), "luminance and chroma") {
		t.Errorf("a photograph gives %v", err)
	}
}
