package mend_test

import (
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func subject() *raytrace.Scene {
	s := &raytrace.Scene{View: raytrace.View{Eye: vec{0, -5, 1.5}, Target: vec{0, 0, .6}, FOV: fov}}
	return s.Box(vec{0, 0, -.1}, vec{4, 4, .2}).Sphere(vec{0, 0, .7}, .7)
}

func farPlane(f frame, depth float32) frame {
	f.Depth = &gbuffer.Plane{Pix: slices.Clone(f.Depth.Pix), W: width, H: height}
	for i, z := range f.Depth.Pix {
		if z == 0 {
			f.Depth.Pix[i] = depth
		}
	}
	return f
}

func TestOnlyAFarPlaneOrDomeIsBackground(t *testing.T) {
	alone := expose(t, subject(), raytrace.Flaws{})
	rimmed := farPlane(alone, 100)
	for i := range rimmed.Depth.Pix {
		rimmed.Depth.Pix[i] = 100
	}
	copy(rimmed.Depth.Pix, slices.Repeat([]float32{3}, 20))
	card := farPlane(alone, 0)
	copy(card.Depth.Pix, slices.Repeat([]float32{1000}, 10*width))
	for name, c := range map[string]struct {
		frame
		background bool
	}{
		"far plane":                         {farPlane(alone, 1000), true},
		"dome":                              {expose(t, subject(), raytrace.Flaws{Dome: 300}), true},
		"off-centre dome":                   {expose(t, subject().Sphere(vec{40, 60, 0}, 300), raytrace.Flaws{}), true},
		"lone wall with a few stray pixels": {rimmed, false},
		"far card before the sky":           {card, false},
		"near wall":                         {farPlane(alone, 12), false},
		"far, aslant wall":                  {expose(t, subject().Wall(vec{0, 100, 0}, vec{.5, -1, 0}), raytrace.Flaws{}), false},
		"--no-mend":                         {farPlane(alone, 1000).unmended(), false},
	} {
		want := c.Depth
		if c.background {
			want = alone.Depth
		}
		if g, _ := c.load(t); !slices.Equal(g.Depth.Pix, want.Pix) {
			t.Errorf("%s: want background to be %t", name, c.background)
		}
	}
}

func TestAShotKeepsItsBackdrop(t *testing.T) {
	alone := expose(t, subject(), raytrace.Flaws{})
	_, first := farPlane(alone, 70).load(t)
	nearer := farPlane(alone, 30)
	if g, _ := nearer.load(t); slices.Contains(g.Depth.Pix, 0) {
		t.Fatal("the later frame finds its backdrop unaided")
	}
	nearer.source.Like = first
	if g, _ := nearer.load(t); !slices.Equal(g.Depth.Pix, alone.Depth.Pix) {
		t.Error("the later frame lost its backdrop")
	}
}

func TestTheLargestIntegerIsBackgroundUnlessItIsNear(t *testing.T) {
	depth, picture := expose(t, subject(), raytrace.Flaws{}).Depth, image.NewGray16(image.Rect(0, 0, width, height))
	for i, z := range depth.Pix {
		value := uint16(math.MaxUint16)
		if z > 0 {
			value = uint16(z * 7000) // too near the top to be a far plane
		}
		picture.SetGray16(i%width, i/width, color.Gray16{Y: value})
	}
	path := filepath.Join(t.TempDir(), "depth.png")
	file, err := os.Create(path)
	if err == nil {
		err = errors.Join(png.Encode(file, picture), file.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	for kind, background := range map[gbuffer.DepthType]bool{"": true, gbuffer.DepthRadial: true, gbuffer.DepthInverse: false} {
		g, _, err := gbuffer.Load(t.Context(), gbuffer.Source{Depth: path, DepthType: kind, FOV: fov})
		if err != nil {
			t.Fatal(err)
		}
		for i, z := range g.Depth.Pix {
			if (z == 0) != (background && depth.Pix[i] == 0) {
				t.Fatalf("%q depth: pixel %d is at %g", kind, i, z)
			}
		}
	}
}
