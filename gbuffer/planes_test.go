package gbuffer_test

import (
	"context"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
)

func TestPlanesLoadAsTheirFileDoes(t *testing.T) {
	s := render(t, yard(), width, height)
	stored := slices.Concat(s.depths(1e10, camera.Vec3.Length), unsigned(s.worldNormals()))
	want, _ := load(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, stored))})
	var given []*gbuffer.Plane
	for _, pix := range stored {
		given = append(given, planeOf(width, slices.Clone(pix)...))
	}
	planes := gbuffer.Planes{Depth: given[0], Normal: [3]*gbuffer.Plane(given[1:]), Color: [3]*gbuffer.Plane(given[1:]), Alpha: given[1]}
	got, report, err := gbuffer.LoadPlanes(t.Context(), planes, gbuffer.Source{})
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got.Layer, want.Layer) || got.Camera != want.Camera || report.Depth.Type != gbuffer.DepthRadial {
		t.Errorf("the planes load otherwise than their file: %s", report.Summary())
	}
	if !slices.Equal(got.Color[2].Pix, stored[3]) || !slices.Equal(got.Alpha.Pix, stored[1]) {
		t.Error("the colour differs")
	}
	for i, plane := range given {
		if !slices.Equal(plane.Pix, stored[i]) {
			t.Errorf("plane %d was changed", i)
		}
	}
}

func TestWrongPlanesAreNamed(t *testing.T) {
	two, three := gbuffer.NewPlane(2, 2), gbuffer.NewPlane(3, 3)
	for naming, planes := range map[string]gbuffer.Planes{
		"no depth":                       {},
		"Planes.Depth is 0x0":            {Depth: &gbuffer.Plane{}},
		"2x2 with 0 values":              {Depth: &gbuffer.Plane{W: 2, H: 2}},
		"Planes.Color lacks":             {Depth: two, Alpha: two},
		"Planes.Normal has":              {Depth: two, Normal: [3]*gbuffer.Plane{two, two, three}},
		"Planes.Normal: its size is 3x3": {Depth: two, Normal: [3]*gbuffer.Plane{three, three, three}},
	} {
		if _, _, err := gbuffer.LoadPlanes(t.Context(), planes, gbuffer.Source{}); err == nil || !strings.Contains(err.Error(), naming) {
			t.Errorf("got %v, want %q", err, naming)
		}
	}
}

func TestLoadLeavesASilentStdinAtItsDeadline(t *testing.T) {
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, _, err := gbuffer.Load(ctx, gbuffer.Source{Depth: "-", Stdin: silent}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestAFrameIsRefusedJustPastItsNeed(t *testing.T) {
	s := render(t, yard(), width, height)
	flat := s.picture("Y", s.plainDepth())
	for _, path := range []string{saveEXR(t, s.picture(layered, s.plainDepth(), s.viewNormals())), save(t, "d.png", 16, flat), save(t, "d.tif", 32, flat)} {
		source := gbuffer.Source{Depth: path, FOV: 55, Threads: 1, MaxMemory: 1}
		_, _, err := gbuffer.Load(t.Context(), source)
		refusal, ok := errors.AsType[*memory.LimitError](err)
		if !ok || !strings.Contains(err.Error(), path) {
			t.Fatalf("got %v", err)
		}
		if perPixel := refusal.Need / (width * height); perPixel < 20 || perPixel > 60 {
			t.Errorf("%s needs %d bytes a pixel", path, perPixel)
		}
		source.MaxMemory = refusal.Need
		load(t, source)
	}
}

func TestUnrealsDepthMayHoldOtherDataInGreenAndBlue(t *testing.T) {
	s := render(t, yard(), width, height)
	other := unsigned(s.worldNormals())
	centimetres := s.picture("R G B", s.depths(1e10, func(p camera.Vec3) float64 { return -100 * p[2] }), other[:2])
	source := gbuffer.Source{Depth: save(t, "shot.FinalImageMovieRenderQueue_WorldDepth.0001.exr", 32, centimetres), FOV: 55, DepthScale: 0.01}
	g, _ := load(t, source)
	s.check(t, g, 1e-5, 180)

	beauty := s.picture("R G B", other)
	beauty.Attributes = []raster.Attribute{{Name: "unreal/camera/FinalImage/fov", Text: []string{"55"}}}
	centimetres.Attributes = beauty.Attributes
	source.Depth = saveEXR(t, centimetres)
	g, _ = load(t, source)
	s.check(t, g, 1e-5, 180)
	source.Depth = saveEXR(t, beauty)
	if _, _, err := gbuffer.Load(t.Context(), source); err == nil || !strings.Contains(err.Error(), "colour picture") {
		t.Errorf("Unreal's beauty: %v", err)
	}
}
