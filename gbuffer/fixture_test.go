package gbuffer_test

import (
	"bytes"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

const width, height = 128, 72

// yard has walls, curves and background, so that its pixels decide every convention.
func yard() *raytrace.Scene {
	s := &raytrace.Scene{View: raytrace.View{Eye: raytrace.Vec{3, -5, 2.5}, Target: raytrace.Vec{0, 0, 0.7}, FOV: 55}, BackDepth: true}
	return s.Box(raytrace.Vec{0, 0, -0.1}, raytrace.Vec{7, 7, 0.2}).Sphere(raytrace.Vec{0, 0, 1}, 1).
		Box(raytrace.Vec{2, 0.5, 0.6}, raytrace.Vec{1.2, 1.2, 1.2}).Box(raytrace.Vec{-2, -1, 1}, raytrace.Vec{1, 1, 2})
}

// shot is a render whose passes can be spelled in many ways.
type shot struct{ *gbuffer.GBuffer }

func render(t testing.TB, s *raytrace.Scene, w, h int) shot {
	t.Helper()
	g, err := s.Render(t.Context(), w, h, 0)
	if err != nil {
		t.Fatal(err)
	}
	return shot{g}
}

func (s shot) point(i int) camera.Vec3 {
	return s.Camera.Unproject(float64(i%s.Depth.W)+0.5, float64(i/s.Depth.W)+0.5, float64(s.Depth.Pix[i]))
}

func (s shot) normal(i int) camera.Vec3 {
	return camera.Vec3{float64(s.Normal[0].Pix[i]), float64(s.Normal[1].Pix[i]), float64(s.Normal[2].Pix[i])}
}

// depths spells each view-space point as one value.
func (s shot) depths(background float64, spell func(p camera.Vec3) float64) [][]float32 {
	return s.vectors(func(p, _ camera.Vec3) camera.Vec3 { return camera.Vec3{spell(p)} }, background)[:1]
}

// vectors spells each view-space point and normal as three values.
func (s shot) vectors(spell func(p, n camera.Vec3) camera.Vec3, background float64) [][]float32 {
	planes := make([][]float32, 3)
	for i, z := range s.Depth.Pix {
		v := camera.Vec3{background, background, background}
		if z > 0 {
			v = spell(s.point(i), s.normal(i))
		}
		for axis := range planes {
			planes[axis] = append(planes[axis], float32(v[axis]))
		}
	}
	return planes
}

func planar(p camera.Vec3) float64 { return -p[2] }

func (s shot) plainDepth() [][]float32 { return s.depths(1e10, planar) }

func (s shot) normalsIn(storedFromView camera.Mat4) [][]float32 {
	return s.vectors(func(_, n camera.Vec3) camera.Vec3 { return storedFromView.Direction(n) }, 0)
}

func (s shot) viewNormals() [][]float32  { return s.normalsIn(camera.Identity()) }
func (s shot) worldNormals() [][]float32 { return s.normalsIn(*s.Camera.WorldFromView) }

func (s shot) positionsIn(storedFromView camera.Mat4) [][]float32 {
	return s.vectors(func(p, _ camera.Vec3) camera.Vec3 { return storedFromView.Point(p) }, 0)
}

func mapped(planes [][]float32, f func(float32) float32) [][]float32 {
	result := make([][]float32, len(planes))
	for c, plane := range planes {
		for _, v := range plane {
			result[c] = append(result[c], f(v))
		}
	}
	return result
}

func unsigned(planes [][]float32) [][]float32 {
	return mapped(planes, func(v float32) float32 { return v/2 + 0.5 })
}

// picture is planes of the shot's size, under names with spaces between them.
func (s shot) picture(names string, planes ...[][]float32) *raster.Image {
	return &raster.Image{Data: s.Depth.Bounds(), Display: s.Depth.Bounds(), Names: strings.Fields(names), Planes: slices.Concat(planes...)}
}

const layered = "Z N.X N.Y N.Z"

// save writes an image with the given bits a value, in the format of the name's extension.
func save(t testing.TB, name string, bits int, img *raster.Image) string {
	t.Helper()
	format, err := imagefile.FormatOf(name)
	var data bytes.Buffer
	if err == nil {
		err = imagefile.Encode(t.Context(), &data, img, imagefile.Options{Format: format, BitDepth: bits})
	}
	if err != nil {
		t.Fatal(err)
	}
	return saveBytes(t, name, data.Bytes())
}

func saveEXR(t testing.TB, img *raster.Image) string { return save(t, "pass.exr", 32, img) }

func saveBytes(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// cropped keeps the part of an image that lies in r.
func cropped(img *raster.Image, r image.Rectangle) *raster.Image {
	part := *img
	part.Data, part.Planes = r, make([][]float32, len(img.Planes))
	for c, plane := range img.Planes {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			part.Planes[c] = append(part.Planes[c], plane[y*img.Data.Dx():][r.Min.X:r.Max.X]...)
		}
	}
	return &part
}

func load(t testing.TB, s gbuffer.Source) (*gbuffer.GBuffer, *gbuffer.Report) {
	t.Helper()
	g, report, err := gbuffer.Load(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return g, report
}

// loadQuietly is load for a right run, which draws no warning.
func loadQuietly(t testing.TB, s gbuffer.Source) (*gbuffer.GBuffer, *gbuffer.Report) {
	t.Helper()
	g, report := load(t, s)
	if len(report.Warnings) > 0 {
		t.Errorf("warnings: %q", report.Warnings)
	}
	return g, report
}

func degreesBetween(a, b camera.Vec3) float64 {
	return math.Atan2(a.Cross(b).Length(), a.Dot(b)) * 180 / math.Pi
}

// check requires the same background, every point within a share of its distance of the truth, and
// all but one in fifty normals within some degrees.
func (s shot) check(t testing.TB, g *gbuffer.GBuffer, share, degrees float64) {
	t.Helper()
	if g.Depth.Bounds() != s.Depth.Bounds() {
		t.Fatalf("the planes cover %v, want %v", g.Depth.Bounds(), s.Depth.Bounds())
	}
	got, solid, turned := shot{g}, 0, 0
	for i, z := range s.Depth.Pix {
		if length := got.normal(i).Length(); !(math.Abs(length-1) < 1e-5) {
			t.Fatalf("normal %d has length %g", i, length)
		}
		if want := s.point(i); (z == 0) != (g.Depth.Pix[i] == 0) || z > 0 && !(got.point(i).Sub(want).Length() <= share*want.Length()) {
			t.Fatalf("pixel %d is at %v, want %v", i, got.point(i), want)
		}
		if z > 0 {
			solid++
			if degreesBetween(got.normal(i), s.normal(i)) > degrees {
				turned++
			}
		}
	}
	if 50*turned > solid {
		t.Errorf("%d of %d normals are more than %g° off", turned, solid, degrees)
	}
}
