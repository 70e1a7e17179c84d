package calibrate_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

func TestObeysAndReportsWrongFlags(t *testing.T) {
	s := render(t, furnished(60), 240, 135)
	truth := s.blender()
	f := s.write(truth)
	lens := func(change func(*camera.Camera)) calibrate.Known {
		c := truth.Lens
		change(&c)
		return calibrate.Known{Lens: &c}
	}
	for name, c := range map[string]struct {
		known calibrate.Known
		want  calibrate.Parts
	}{
		"a lens twice as long": {lens(func(c *camera.Camera) { c.FX, c.FY = 2*c.FX, 2*c.FY }), calibrate.Parts{Lens: true}},
		"a lens 10% off":       {lens(func(c *camera.Camera) { c.FX, c.FY = 0.9*c.FX, 0.9*c.FY }), calibrate.Parts{Lens: true}},
		"a lens 1% off":        {lens(func(c *camera.Camera) { c.FX, c.FY = 1.01*c.FX, 1.01*c.FY }), calibrate.Parts{}},
		"a shift":              {lens(func(c *camera.Camera) { c.CX += 40 }), calibrate.Parts{Lens: true}},
		"orthographic":         {lens(func(c *camera.Camera) { c.Orthographic, c.FX, c.FY = true, 30, 30 }), calibrate.Parts{Lens: true}},
		"radial":               {calibrate.Known{Depth: calibrate.Radial}, calibrate.Parts{Depth: true}},
		"inverse":              {calibrate.Known{Depth: calibrate.Inverse, Lens: &truth.Lens}, calibrate.Parts{Depth: true}},
		"view space":           {calibrate.Known{Space: &calibrate.Space{ViewFromStored: camera.Identity()}}, calibrate.Parts{Space: true}},
		"unsigned":             {calibrate.Known{Encoding: calibrate.Unsigned}, calibrate.Parts{Encoding: true}},
	} {
		t.Run(name, func(t *testing.T) {
			got, k := calibrate.Fit(f, c.known), c.known
			if got.Contradicted != c.want || got.Disagree {
				t.Errorf("contradicted %+v, disagree %v; want %+v", got.Contradicted, got.Disagree, c.want)
			}
			want := truth
			if k.Lens != nil && got.Lens != *k.Lens || k.Space != nil && got.Space != *k.Space {
				t.Errorf("not obeyed: %+v", got.Model)
			}
			if k.Depth != 0 {
				want.Depth = k.Depth
			}
			if k.Encoding != 0 {
				want.Encoding = k.Encoding
			}
			if got.Depth != want.Depth || got.Encoding != want.Encoding || got.Space.PerRay {
				t.Errorf("got %+v; want %+v", got.Model, want)
			}
			if c.want != (calibrate.Parts{}) {
				s.expect(t, calibrate.Result{Model: got.Suggested}, truth, 0.1)
			}
		})
	}
}

func TestReportsNormalsThatDoNotBelong(t *testing.T) {
	s := render(t, furnished(60), 240, 135)
	r := rand.New(rand.NewPCG(5, 6))
	other := furnished(40)
	other.View.Eye = vec{-4, -3, 1.5}
	elsewhere := render(t, other, 240, 135)
	upsideDown := s.write(s.blender()).Normal
	for _, plane := range upsideDown {
		slices.Reverse(plane)
	}
	for name, normals := range map[string][3][]float32{
		"noise":        s.pass(func(int) vec { return vec{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}.Unit() }),
		"another shot": elsewhere.write(elsewhere.blender()).Normal,
		"upside down":  upsideDown,
		"constant":     s.pass(func(int) vec { return vec{0, 0, 1} }),
	} {
		f := s.write(s.blender())
		f.Normal = normals
		if got := calibrate.Fit(f, calibrate.Known{}); !got.Disagree || got.Depth != calibrate.Planar {
			t.Errorf("%s: disagree %v, assumed %+v, depth type %v", name, got.Disagree, got.Assumed, got.Depth)
		}
	}
	f := s.write(s.blender())
	apply(func(c float32) float32 { return 3 * c }, f.Normal[:]...)
	if got := calibrate.Fit(f, calibrate.Known{}); !got.NotUnit || got.Encoding != calibrate.Signed || lensError(got.Lens, s.Camera, s.w) > 0.1 {
		t.Errorf("long normals: got %+v", got)
	}
}

func TestPositiveNormalsNeedNotBeUnsigned(t *testing.T) {
	s := render(t, set(50).Floor(0), 64, 36)
	for _, encoding := range []calibrate.Encoding{calibrate.Signed, calibrate.Unsigned} {
		want := s.blender()
		want.Encoding = encoding
		if got := calibrate.Fit(s.write(want), calibrate.Known{}); got.Encoding != encoding || got.Assumed.Encoding {
			t.Errorf("encoding = %v, assumed %v; want %v", got.Encoding, got.Assumed.Encoding, encoding)
		}
	}
}

func TestASequenceKeepsItsFirstFramesModel(t *testing.T) {
	frame := func(s shot) calibrate.Frame {
		m := s.blender()
		m.Depth = calibrate.Radial
		f := s.write(m)
		apply(toHalf, f.Depth)
		return f
	}
	first := render(t, furnished(50), 320, 180)
	prior := calibrate.Fit(frame(first), calibrate.Known{}).Model
	next := func(s shot) calibrate.Result {
		got := calibrate.Fit(frame(s), calibrate.Known{Prior: &prior})
		expectNoWarning(t, got)
		if got.Depth != calibrate.Radial || s.normalError(got.Model, s.blender()) > 0.5 {
			t.Errorf("got %+v", got)
		}
		return got
	}
	if got := next(first); got.Model != prior {
		t.Errorf("the same frame gives %+v; want %+v", got.Model, prior)
	}
	moved, bare := furnished(50), set(50).Floor(0)
	moved.View.Eye = vec{-2, -7, 2}
	for _, s := range []shot{render(t, moved, 320, 180), render(t, bare, 320, 180)} {
		if got := next(s); got.Lens != prior.Lens {
			t.Errorf("lens = %+v; want %+v", got.Lens, prior.Lens)
		}
	}
	zoomed := render(t, furnished(48), 320, 180)
	if got := next(zoomed); lensError(got.Lens, zoomed.Camera, 320) > 0.2 {
		t.Errorf("after a zoom, lens = %+v; want %+v", got.Lens, zoomed.Camera)
	}
}

func TestAShiftThatIsLeftOutIsFittedOnceForASequence(t *testing.T) {
	shifted := func(scene *raytrace.Scene) shot {
		scene.View.ShiftY = 0.1
		return render(t, scene, 240, 135)
	}
	s, lens := shifted(furnished(50)), camera.Perspective(camera.Frame{Width: 240, Height: 135}, 50)
	known := calibrate.Known{Lens: &lens, ShiftUnknown: true}
	first := calibrate.Fit(s.write(s.blender()), known)
	s.expect(t, first, s.blender(), 0.05)
	s, known.Prior = shifted(set(50).Floor(0)), &first.Model
	if got := calibrate.Fit(s.write(s.blender()), known); got.Lens != first.Lens {
		t.Errorf("on a bare floor the lens is %+v, want %+v", got.Lens, first.Lens)
	}
}
