package gbuffer_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/truth/scenes"
)

func TestWindows(t *testing.T) {
	s := render(t, yard(), width, height)
	t.Run("overscan", func(t *testing.T) {
		img := s.picture(layered, s.plainDepth(), s.viewNormals())
		img.Data, img.Display = img.Data.Sub(image.Pt(14, 6)), image.Rect(0, 0, width-28, height-12)
		g, _ := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, img), FOV: math.Atan((width-28)/2/s.Camera.FX) * 360 / math.Pi})
		s.check(t, g, 1e-6, 0.01)
		if g.Window.Data != img.Data || g.Window.Display != img.Display {
			t.Errorf("the windows are %+v", g.Window)
		}
	})
	t.Run("cropped differently", func(t *testing.T) {
		crop := image.Rect(20, 10, 120, 70)
		g, _ := loadQuietly(t, gbuffer.Source{
			Depth:  saveEXR(t, cropped(s.picture("Z", s.plainDepth()), crop)),
			Normal: saveEXR(t, cropped(s.picture("R G B", s.viewNormals()), image.Rect(0, 15, 110, 72))),
		})
		part := cropped(s.picture(layered, [][]float32{s.Depth.Pix}, s.viewNormals()), crop).Planes
		want := shot{&gbuffer.GBuffer{Camera: s.Camera}}
		want.Camera.CX, want.Camera.CY = s.Camera.CX-20, s.Camera.CY-10
		want.Depth = planeOf(crop.Dx(), part[0]...)
		for axis := range want.Normal {
			want.Normal[axis] = planeOf(crop.Dx(), part[1+axis]...)
		}
		want.check(t, g, 0.005, 5)
	})
	t.Run("tall pixels", func(t *testing.T) {
		img := s.picture(layered, s.plainDepth(), s.viewNormals())
		img.Data.Max.Y, img.Display.Max.Y, img.PixelAspect = height/3, height/3, 1.0/3
		for c, plane := range img.Planes {
			img.Planes[c] = nil
			for y := 1; y < height; y += 3 {
				img.Planes[c] = append(img.Planes[c], plane[y*width:][:width]...)
			}
		}
		g, _ := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, img), FOVY: math.Atan(height/2/s.Camera.FY) * 360 / math.Pi})
		if math.Abs(g.Camera.FX-s.Camera.FX)+math.Abs(3*g.Camera.FY-s.Camera.FY) > 1e-3 {
			t.Errorf("the lens is %+v, want %+v with a third of its FY", g.Camera, s.Camera)
		}
	})
}

func TestFlipYTurnsTheFilesThatAreUpsideDown(t *testing.T) {
	s := render(t, yard(), width, height)
	upsideDown := func(planes [][]float32) (flipped [][]float32) {
		for _, plane := range planes {
			rows := slices.Collect(slices.Chunk(plane, width))
			slices.Reverse(rows)
			flipped = append(flipped, slices.Concat(rows...))
		}
		return flipped
	}
	for name, normals := range map[string][][]float32{"both": upsideDown(s.worldNormals()), "depth alone": s.worldNormals()} {
		t.Run(name, func(t *testing.T) {
			source := gbuffer.Source{
				Depth: saveEXR(t, s.picture("Z", upsideDown(s.plainDepth()))), Normal: saveEXR(t, s.picture("R G B", normals)), FlipY: true,
			}
			for range 2 {
				var g *gbuffer.GBuffer
				g, source.Like = loadQuietly(t, source)
				s.check(t, g, 0.005, 0.5)
			}
		})
	}
}

func TestDepthSavedAsAPicture(t *testing.T) {
	s := render(t, yard(), width, height)
	depth, black := s.plainDepth(), [][]float32{make([]float32, width*height)}
	for name, img := range map[string]*raster.Image{
		"grey":     s.picture("R G B", depth, depth, depth),
		"in red":   s.picture("R G B", depth, black, black),
		"in alpha": s.picture("R G B A", black, black, black, depth),
	} {
		t.Run(name, func(t *testing.T) {
			g, _ := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, img), FOV: 55})
			s.check(t, g, 1e-6, 10)
		})
	}
}

func TestColorIsLinearAndFinite(t *testing.T) {
	s := render(t, yard(), 4, 1)
	grey := [][]float32{{0, 10.0 / 255, 188.0 / 255, 1}}
	depth := saveEXR(t, s.picture("Z", s.plainDepth()))
	g, report := load(t, gbuffer.Source{Depth: depth, Color: save(t, "c.png", 8, s.picture("R G B A", grey, grey, grey, grey)), WantColor: true})
	for i, want := range []float64{0, 0.003035, 0.502886, 1} {
		if math.Abs(float64(g.Color[1].Pix[i])-want) > 1e-6 || math.Abs(float64(g.Alpha.Pix[i]-grey[0][i])) > 1e-6 {
			t.Errorf("pixel %d has green %g and alpha %g, want %g and %g", i, g.Color[1].Pix[i], g.Alpha.Pix[i], want, grey[0][i])
		}
	}
	if !report.Color.SRGB || !g.StraightAlpha {
		t.Error("PNG colour is not marked as sRGB with straight alpha")
	}
	wild := [][]float32{{40, float32(math.NaN()), float32(math.Inf(1)), -0.5}}
	g, _ = load(t, gbuffer.Source{Depth: saveEXR(t, s.picture("Z R G B", s.plainDepth(), wild, wild, wild)), WantColor: true})
	if !slices.Equal(g.Color[2].Pix, []float32{40, 0, 0, -0.5}) || g.Alpha != nil {
		t.Errorf("the file's own colour is %v, with alpha %v", g.Color[2].Pix, g.Alpha)
	}
}

func TestBackDepthSharesTheConventionsOfDepth(t *testing.T) {
	s := render(t, yard(), width, height)
	depth, back := s.depths(0, camera.Vec3.Length), s.depths(0, func(p camera.Vec3) float64 { return 1.5 * p.Length() })
	const endless, inFront = width*40 + 64, width*40 + 65
	back[0][endless], back[0][inFront] = 1e10, 1
	g, _ := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, depth, s.viewNormals())), BackDepth: saveEXR(t, s.picture("Y", back))})
	for i, z := range g.Depth.Pix {
		want, special := map[int]float32{endless: math.MaxFloat32, inFront: 0}[i]
		if !special {
			want = 1.5 * z
		}
		if math.Abs(float64(g.Back.Pix[i]-want)) > 1e-5 {
			t.Fatalf("pixel %d at depth %g ends at %g, want %g", i, z, g.Back.Pix[i], want)
		}
	}
}

func TestTinyAndEmptyImagesLoad(t *testing.T) {
	for _, depth := range []*gbuffer.Plane{planeOf(1, 3), planeOf(1, 3, 4, 5), planeOf(3, 3, 4, 5), gbuffer.NewPlane(20, 20)} {
		s := render(t, yard(), depth.W, depth.H)
		s.Depth = depth
		for _, img := range []*raster.Image{s.picture("Z", s.plainDepth()), s.picture(layered, s.plainDepth(), s.viewNormals())} {
			g, _ := load(t, gbuffer.Source{Depth: saveEXR(t, img), FOV: 55})
			s.check(t, g, 1e-6, 180)
			if radius := g.DefaultRadius(); !(radius > 0 && radius < 10) {
				t.Errorf("the radius for %v is %g", depth, radius)
			}
		}
	}
}

func TestWildPixelsLeaveAValidGBuffer(t *testing.T) {
	odd := []float32{0, -1, 1e-38, 1e-12, 3e8, 3e38, 65504, float32(math.Inf(-1)), float32(math.NaN())}
	sources := []gbuffer.Source{
		{}, {FOV: 179.9}, {FOV: 1e-3}, {OrthoWidth: 1e-6}, {DepthType: gbuffer.DepthInverse, DepthScale: 1e-30},
		{DepthType: gbuffer.DepthNDC, Near: 1e-6, Far: 1e9}, {DepthType: gbuffer.DepthRadial, DepthOffset: -5, FlipY: true},
	}
	s, random := render(t, yard(), 41, 23), rand.New(rand.NewPCG(8, 9))
	for n := range 4 * len(sources) {
		planes := [][][]float32{s.plainDepth(), s.worldNormals(), s.positionsIn(*s.Camera.WorldFromView)}
		img := []*raster.Image{
			s.picture("Z", planes[0]), s.picture(layered, planes[:2]...), s.picture("N.X N.Y N.Z P.X P.Y P.Z", planes[1:]...),
			s.picture(layered+" P.X P.Y P.Z", planes...),
		}[n%4]
		share := random.Float64() / 4
		img.Planes = mapped(img.Planes, func(v float32) float32 {
			if random.Float64() < share {
				return odd[random.IntN(len(odd))]
			}
			return v
		})
		source := sources[n/4]
		source.Depth = saveEXR(t, img)
		g, _, err := gbuffer.Load(t.Context(), source)
		if err != nil && strings.Contains(err.Error(), "where the camera is") {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		for i, z := range g.Depth.Pix {
			if normal := (shot{g}).normal(i); !(z >= 0 && z < 1e10 && math.Abs(normal.Length()-1) < 1e-4) {
				t.Fatalf("case %d: pixel %d has depth %g and normal %v", n, i, z, normal)
			}
		}
		if step, radius := g.DepthStep, g.DefaultRadius(); !(radius > 0 && float64(step.Constant+step.Linear+step.Quadratic)+radius < math.MaxFloat32) {
			t.Errorf("case %d: the radius is %g and the step %+v", n, radius, step)
		}
	}
}

func TestStandardInputAndThreadsChangeNothing(t *testing.T) {
	s := render(t, yard(), width, height)
	path := saveEXR(t, s.picture(layered, s.depths(0, camera.Vec3.Length), s.worldNormals()))
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, _ := load(t, gbuffer.Source{Depth: path, Threads: 1})
	if got, _ := load(t, gbuffer.Source{Depth: "-", Normal: "-", Stdin: bytes.NewReader(data), Threads: 5}); !reflect.DeepEqual(got, want) {
		t.Error("the G-buffers differ")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := gbuffer.Load(ctx, gbuffer.Source{Depth: path}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled load gives %v", err)
	}
}

func BenchmarkLoad(b *testing.B) {
	s := render(b, scenes.StillLife(), 1920, 1080)
	depth, normal := saveEXR(b, s.picture("Z", s.plainDepth())), save(b, "n.exr", 16, s.picture("R G B", s.worldNormals()))
	for _, test := range []struct {
		name   string
		source gbuffer.Source
	}{
		{"passes", gbuffer.Source{Depth: depth, Normal: normal}},
		{"depth", gbuffer.Source{Depth: depth}},
		{"half depth", gbuffer.Source{Depth: save(b, "d.exr", 16, s.picture("Z", s.depths(0, planar)))}},
	} {
		b.Run(test.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				load(b, test.source)
			}
		})
	}
}
