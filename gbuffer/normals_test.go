package gbuffer_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
)

func TestNormalsInTwoChannels(t *testing.T) {
	scene := yard()
	scene.View.Eye[2], scene.View.Target[2] = 1.2, 1.9 // so that the floor's z is negative
	s := render(t, scene, width, height)
	depth := saveEXR(t, s.picture("Z", s.plainDepth()))
	for encoding, pack := range map[gbuffer.NormalEncoding]func(_, n camera.Vec3) camera.Vec3{
		gbuffer.EncodingXY: func(_, n camera.Vec3) camera.Vec3 { return camera.Vec3{n[0], n[1]} },
		gbuffer.EncodingOctahedral: func(_, n camera.Vec3) camera.Vec3 {
			if n = n.Scale(1 / (math.Abs(n[0]) + math.Abs(n[1]) + math.Abs(n[2]))); n[2] < 0 {
				return camera.Vec3{math.Copysign(1-math.Abs(n[1]), n[0]), math.Copysign(1-math.Abs(n[0]), n[1])}
			}
			return camera.Vec3{n[0], n[1]}
		},
	} {
		stored := s.vectors(pack, 0)
		for name, source := range map[string]gbuffer.Source{
			"two channels": {Depth: saveEXR(t, s.picture("Z N.X N.Y", s.plainDepth(), stored[:2]))},
			"black blue":   {Depth: depth, Normal: save(t, "n.png", 16, s.picture("R G B", unsigned(stored[:2]), stored[2:]))},
			"declared":     {Depth: saveEXR(t, s.picture("Z u v", s.plainDepth(), stored[:2])), NormalChannel: "u,v", NormalEncoding: encoding},
		} {
			t.Run(string(encoding)+"/"+name, func(t *testing.T) {
				g, report := loadQuietly(t, source)
				if s.check(t, g, 0.005, 1); report.Normal.Encoding != encoding {
					t.Errorf("read as %s", report.Normal.Encoding)
				}
			})
		}
	}
}

func TestEverySpaceThatIsReportedCanBeDeclared(t *testing.T) {
	s := render(t, yard(), width, height)
	perRay := s.vectors(func(p, n camera.Vec3) camera.Vec3 {
		right := p.Cross(camera.Vec3{0, 1, 0}).Unit()
		return camera.Vec3{n.Dot(right), n.Dot(p.Unit().Cross(right)), n.Dot(p.Unit())}
	}, 0)
	for space, normals := range map[gbuffer.NormalSpace][][]float32{
		gbuffer.SpaceRay: perRay, gbuffer.SpaceMirrored: s.normalsIn(scaling(-1, 1, 1)), "-x,y,z": s.normalsIn(scaling(-1, 1, 1)),
		"x, -z, +y": s.vectors(func(_, n camera.Vec3) camera.Vec3 { return camera.Vec3{n[0], -n[2], n[1]} }, 0),
	} {
		g, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, s.plainDepth(), normals)), NormalSpace: space})
		if s.check(t, g, 0.005, 0.5); report.Normal.Space != space || space == gbuffer.SpaceMirrored && report.Normal.Axes != "-x,y,z" {
			t.Errorf("%s is reported as %+v", space, report.Normal)
		}
	}
	_, report := loadQuietly(t, gbuffer.Source{Depth: saveEXR(t, s.picture(layered, s.plainDepth(), perRay)), NormalSpace: gbuffer.SpaceRebuilt})
	if report.Normal.Space != gbuffer.SpaceRebuilt {
		t.Errorf("rebuilt is reported as %+v", report.Normal)
	}
	for _, wrong := range []gbuffer.NormalSpace{"x,x,z", "x,y", "xy,z,", "--x,y,z"} {
		if (gbuffer.Source{Depth: "a.exr", NormalSpace: wrong}).Validate() == nil {
			t.Errorf("%q is accepted", wrong)
		}
	}
}

func TestStretchedDepthIsReadInProportion(t *testing.T) {
	s := render(t, yard(), width, height)
	solid := slices.DeleteFunc(slices.Clone(s.Depth.Pix), func(z float32) bool { return z == 0 })
	near, far := 0.99*float64(slices.Min(solid)), 1.01*float64(slices.Max(solid))
	disparity := func(p camera.Vec3) float64 { return (1/planar(p) - 1/far) / (1/near - 1/far) }
	for name, c := range map[string]struct {
		spell    func(camera.Vec3) float64
		declared gbuffer.DepthType
	}{
		"linear":           {spell: func(p camera.Vec3) float64 { return (planar(p) - near) / (far - near) }},
		"white is near":    {spell: func(p camera.Vec3) float64 { return (far - planar(p)) / (far - near) }},
		"inverse":          {spell: disparity},
		"declared inverse": {disparity, gbuffer.DepthInverse},
	} {
		t.Run(name, func(t *testing.T) {
			source := gbuffer.Source{Depth: saveEXR(t, s.picture(layered, s.depths(0, c.spell), s.viewNormals())), DepthType: c.declared}
			g, report := loadQuietly(t, source)
			if !strings.Contains(strings.Join(report.Notes, " "), "--depth-offset") {
				t.Errorf("the notes are %q", report.Notes)
			}
			source.DepthType, source.DepthOffset = report.Depth.Type, report.Depth.Offset
			if report.Depth.Reversed {
				source.DepthScale = -1
			}
			declared, _ := loadQuietly(t, source)
			middle := len(g.Depth.Pix)/2 + width/2
			scale := s.Depth.Pix[middle] / g.Depth.Pix[middle]
			for _, g := range []*gbuffer.GBuffer{g, declared} {
				g.Depth.Pix = mapped([][]float32{g.Depth.Pix}, func(z float32) float32 { return z * scale })[0]
				s.check(t, g, 0.01, 0.5)
			}
		})
	}
}
