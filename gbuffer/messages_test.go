package gbuffer_test

import (
	"errors"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
)

func TestValidateNamesTheFlag(t *testing.T) {
	for want, s := range map[string]gbuffer.Source{
		"--fov is 180":            {FOV: 180},
		"--fov-y is NaN":          {FOVY: math.NaN()},
		"--ortho-width is -1":     {OrthoWidth: -1},
		"--fov and --focal":       {FOV: 50, Focal: 35},
		"--sensor needs":          {Sensor: 24},
		"--intrinsics":            {Intrinsics: [4]float64{0, 1, 1, 1}},
		"--depth-type is":         {DepthType: "linear"},
		"--normal-space is":       {NormalSpace: "tangent"},
		"--normal-encoding is":    {NormalEncoding: "packed"},
		"--normal-channel":        {NormalChannel: "X,Y,Z,W"},
		"--depth-scale is +Inf":   {DepthScale: math.Inf(1)},
		"--near and --far need":   {Far: 10},
		"normalized needs --near": {DepthType: gbuffer.DepthNormalized},
		"0 < near < far":          {DepthType: gbuffer.DepthNDC, Near: 10, Far: 1},
	} {
		s.Depth = "absent.exr"
		_, _, err := gbuffer.Load(t.Context(), s)
		if _, usage := errors.AsType[gbuffer.UsageError](err); !usage || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a usage error with %q", err, want)
		}
	}
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	s := render(t, yard(), width, height)
	depth, colour := s.plainDepth(), unsigned(s.viewNormals())
	good := saveEXR(t, s.picture("Z", depth))
	small := cropped(s.picture("R G B", colour), image.Rect(0, 0, 31, 17))
	small.Display = small.Data
	other := save(t, "small.png", 16, small)
	speck := render(t, yard(), 1, 1)
	for _, test := range []struct {
		source gbuffer.Source
		want   string
	}{
		{gbuffer.Source{Depth: good, Normal: other}, "small.png: its size is 31x17"},
		{gbuffer.Source{Depth: good, BackDepth: other}, "small.png: its size is 31x17"},
		{gbuffer.Source{Depth: good, Color: other, WantColor: true}, "small.png: its size is 31x17"},
		{gbuffer.Source{Depth: good, WantColor: true}, "pass.exr: it has no colour pass; give one with --color"},
		{gbuffer.Source{Depth: good, Normal: good}, "pass.exr: found no normal pass among the channels Z"},
		{gbuffer.Source{Depth: good, View: "left"}, "pass.exr: it has no views"},
		{gbuffer.Source{Depth: good, NormalChannel: "N"}, `pass.exr: no normal pass is called "N"`},
		{gbuffer.Source{Depth: good, Camera: saveBytes(t, "cam.json", []byte(`{"fov": 1}`))}, "cam.json: line 1"},
		{gbuffer.Source{Depth: saveEXR(t, s.picture("R G B", colour))}, "pass.exr: it holds a colour picture"},
		{gbuffer.Source{Depth: saveEXR(t, s.picture("a.Depth.Z b.Depth.Z", depth, depth))}, "a.Depth.Z, b.Depth.Z; choose one with --depth-channel"},
		{gbuffer.Source{Position: saveEXR(t, speck.picture("X Y Z", speck.positionsIn(*speck.Camera.WorldFromView)))}, "does not show where the camera is"},
	} {
		if _, _, err := gbuffer.Load(t.Context(), test.source); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
}

func TestWarningsNameTheFlagThatHelps(t *testing.T) {
	s := render(t, yard(), width, height)
	depth, normals := s.plainDepth(), s.worldNormals()
	both := saveEXR(t, s.picture(layered, depth, normals))
	withNormals := func(normals [][]float32) string { return saveEXR(t, s.picture(layered, depth, normals)) }
	swirl := func(p, _ camera.Vec3) camera.Vec3 {
		return camera.Vec3{math.Sin(2 * p[0]), math.Cos(2 * p[2]), 0.5}.Unit()
	}
	normalised := s.picture("Y", s.depths(1, func(p camera.Vec3) float64 { return (planar(p) - 2) / 12 }))
	for want, source := range map[string]gbuffer.Source{
		"check --fov":                  {Depth: both, FOV: 30},
		"check --intrinsics":           {Depth: both, Intrinsics: [4]float64{s.Camera.FX, 2 * s.Camera.FY, s.Camera.CX, s.Camera.CY}},
		"check --depth-type":           {Depth: both, FOV: 55, DepthType: gbuffer.DepthRadial},
		"leave out --normal-space":     {Depth: both, NormalSpace: gbuffer.SpaceView},
		"check --normal-encoding":      {Depth: withNormals(unsigned(normals)), NormalEncoding: gbuffer.EncodingSigned},
		"are not unit vectors":         {Depth: withNormals(mapped(normals, func(v float32) float32 { return 3 * v }))},
		"disagree with the depth":      {Depth: withNormals(s.vectors(swirl, 0))},
		"8-bit depth":                  {Depth: save(t, "d.png", 8, normalised), DepthType: gbuffer.DepthNormalized, Near: 2, Far: 14},
		"pass.exr looks normalised":    {Depth: saveEXR(t, normalised)},
		"d.png looks normalised":       {Depth: save(t, "d.png", 16, normalised)},
		"position pass does not match": {Depth: both, Position: saveEXR(t, s.picture("X Y Z", s.vectors(func(p, _ camera.Vec3) camera.Vec3 { return p.Scale(p[2]) }, 0)))},
	} {
		_, report := load(t, source)
		if !slices.ContainsFunc(report.Warnings, func(w string) bool { return strings.Contains(w, want) }) {
			t.Errorf("%s: the warnings are %q, want one with %q", report.Summary(), report.Warnings, want)
		}
	}
}

func TestASmallSceneIsNotTakenForNormalised(t *testing.T) {
	s := render(t, yard(), width, height)
	loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, s.depths(0, func(p camera.Vec3) float64 { return planar(p) / 50 }), s.worldNormals()))})
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	s := render(t, yard(), width, height)
	_, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture("Z", s.plainDepth()))})
	if len(report.Notes) != 1 || !strings.Contains(report.Notes[0], "--fov") || !strings.Contains(report.Notes[0], "--depth-type") {
		t.Errorf("the notes are %q", report.Notes)
	}
	if want := "128x72, planar depth (assumed), normals rebuilt from depth, fov 60° (assumed)"; report.Summary() != want {
		t.Errorf("the summary is %q, want %q", report.Summary(), want)
	}
}
