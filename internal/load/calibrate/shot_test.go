package calibrate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/x448/float16"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

type vec = camera.Vec3

// shot is a render, to be written out as various renderers would.
type shot struct {
	*gbuffer.GBuffer
	w, h int
}

func render(t testing.TB, scene *raytrace.Scene, w, h int) shot {
	t.Helper()
	g, err := scene.Render(t.Context(), w, h, 1)
	if err != nil {
		t.Fatal(err)
	}
	return shot{g, w, h}
}

// set is an empty scene, seen from the front and a little above.
func set(fov float64) *raytrace.Scene {
	return &raytrace.Scene{View: raytrace.View{Eye: vec{3, -6, 3}, Target: vec{0, 0, 0.7}, FOV: fov}}
}

// furnished has enough in it to decide everything.
func furnished(fov float64) *raytrace.Scene {
	tilted := raytrace.Cuboid(vec{1, 1.2, 0.8}).Turn(vec{20, 35, 10}).Move(vec{0.5, -1.5, 0.8})
	return set(fov).Floor(0).Sphere(vec{-1.2, 0, 1}, 1).Box(vec{1.2, 1, 0.8}, vec{1.5, 1.5, 1.6}).Solid(tilted)
}

func (s shot) viewFromWorld() camera.Mat4 {
	inverse, _ := s.Camera.WorldFromView.Inverse()
	return inverse
}

func (s shot) point(i int, depth float64) vec {
	return s.Camera.Unproject(float64(i%s.w)+0.5, float64(i/s.w)+0.5, depth)
}

func (s shot) normal(i int) vec { return at(s.planes(), i) }

func (s shot) planes() [3][]float32 {
	return [3][]float32{s.Normal[0].Pix, s.Normal[1].Pix, s.Normal[2].Pix}
}

func at(planes [3][]float32, i int) vec {
	return vec{float64(planes[0][i]), float64(planes[1][i]), float64(planes[2][i])}
}

// pass evaluates a vector at every foreground pixel.
func (s shot) pass(value func(i int) vec) (planes [3][]float32) {
	for axis := range planes {
		planes[axis] = make([]float32, s.w*s.h)
	}
	for i, z := range s.Depth.Pix {
		if z > 0 {
			for axis, c := range value(i) {
				planes[axis][i] = float32(c)
			}
		}
	}
	return planes
}

// viewFromStored is the plain definition of a space at a pixel.
func (s shot) viewFromStored(space calibrate.Space, i int) camera.Mat4 {
	if !space.PerRay {
		return space.ViewFromStored
	}
	ray := s.point(i, 1).Unit()
	x := ray.Cross(vec{0, 1, 0}).Unit()
	y := x.Cross(ray)
	return camera.Mat4{{x[0], y[0], -ray[0]}, {x[1], y[1], -ray[1]}, {x[2], y[2], -ray[2]}, {3: 1}}.Mul(space.ViewFromStored)
}

// write stores the shot as a model says.
func (s shot) write(m calibrate.Model) calibrate.Frame {
	f := calibrate.Frame{Grid: calibrate.Grid{W: s.w, H: s.h}, Depth: slices.Clone(s.Depth.Pix)}
	for i, z := range f.Depth {
		if z > 0 && m.Depth == calibrate.Inverse {
			f.Depth[i] = 1 / z
		} else if m.Depth == calibrate.Radial {
			f.Depth[i] = float32(s.point(i, float64(z)).Length())
		}
	}
	f.Normal = s.pass(func(i int) vec {
		n := s.viewFromStored(m.Space, i).Transpose().Direction(s.normal(i))
		if m.Encoding == calibrate.Unsigned {
			return n.Scale(0.5).Add(vec{0.5, 0.5, 0.5})
		}
		return n
	})
	return f
}

// blender is planar depth and signed world-space normals.
func (s shot) blender() calibrate.Model {
	rotation := s.viewFromWorld()
	rotation[0][3], rotation[1][3], rotation[2][3] = 0, 0, 0
	lens := s.Camera
	lens.WorldFromView = nil
	return calibrate.Model{Lens: lens, Depth: calibrate.Planar, Space: calibrate.Space{ViewFromStored: rotation}, Encoding: calibrate.Signed}
}

func flip(x, y, z float64) camera.Mat4 { return camera.Mat4{{0: x}, {1: y}, {2: z}, {3: 1}} }

// randomModel picks conventions for the shot.
func (s shot) randomModel(r *rand.Rand) calibrate.Model {
	m := s.blender()
	m.Depth, m.Encoding = calibrate.DepthType(1+r.IntN(3)), calibrate.Encoding(1+r.IntN(2))
	if m.Lens.Orthographic && m.Depth == calibrate.Radial {
		m.Depth = calibrate.Planar
	}
	sign := func() float64 { return float64(1 - 2*r.IntN(2)) }
	mirror := flip(sign(), sign(), sign())
	switch r.IntN(4) {
	case 0:
		m.Space = calibrate.Space{ViewFromStored: mirror}
	case 1:
		m.Space = calibrate.Space{ViewFromStored: flip(1, -1, -1), PerRay: !m.Lens.Orthographic}
	default:
		m.Space.ViewFromStored = m.Space.ViewFromStored.Mul(mirror)
	}
	return m
}

func apply(change func(float32) float32, planes ...[]float32) {
	for _, plane := range planes {
		for i, v := range plane {
			plane[i] = change(v)
		}
	}
}

func toHalf(v float32) float32 { return float16.Fromfloat32(v).Float32() }

func toStep(step float64) func(float32) float32 {
	return func(v float32) float32 { return float32(math.Round(float64(v)/step) * step) }
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

// lensError is the difference in field of view, in degrees, or for orthographic lenses that of a 53° one.
func lensError(got, want camera.Camera, width int) float64 {
	if got.Orthographic != want.Orthographic {
		return math.Inf(1)
	}
	half := float64(width) / 2
	if want.Orthographic {
		half = want.FX / 2
	}
	return math.Abs(2 * degrees(math.Atan(half/got.FX)-math.Atan(half/want.FX)))
}

// normalError is the worst angle, in degrees, between the true normals and those that a model reads.
func (s shot) normalError(got, want calibrate.Model) (worst float64) {
	for i := 0; i < s.w*s.h; i += 7 {
		if s.Depth.Pix[i] > 0 {
			stored := s.viewFromStored(want.Space, i).Transpose().Direction(s.normal(i))
			worst = max(worst, s.viewFromStored(got.Space, i).Direction(stored).Sub(s.normal(i)).Length())
		}
	}
	return degrees(worst)
}

// expect checks that a result is the model, to within so many degrees, and raises no doubt.
func (s shot) expect(t *testing.T, got calibrate.Result, want calibrate.Model, tolerance float64) {
	t.Helper()
	if got.Depth != want.Depth || got.Encoding != want.Encoding || got.Space.PerRay != want.Space.PerRay {
		t.Errorf("depth, encoding, per ray = %v, %v, %v; want %v, %v, %v",
			got.Depth, got.Encoding, got.Space.PerRay, want.Depth, want.Encoding, want.Space.PerRay)
	}
	shift := degrees(math.Hypot(got.Lens.CX-want.Lens.CX, got.Lens.CY-want.Lens.CY) / want.Lens.FX)
	if e := lensError(got.Lens, want.Lens, s.w); !(e <= tolerance) || !want.Lens.Orthographic && !(shift <= 2*tolerance) {
		t.Errorf("lens = %+v; want %+v: off by %.3f°, axis by %.3f°", got.Lens, want.Lens, e, shift)
	}
	if e := s.normalError(got.Model, want); !(e <= 2*tolerance) {
		t.Errorf("normals are off by %.3f°", e)
	}
	if got.Assumed != (calibrate.Parts{}) {
		t.Errorf("assumed %+v", got.Assumed)
	}
	expectNoWarning(t, got)
}

func expectNoWarning(t *testing.T, got calibrate.Result) {
	t.Helper()
	if got.Contradicted != (calibrate.Parts{}) || got.Disagree || got.NotUnit {
		t.Errorf("contradicted %+v, disagree %v, not unit %v", got.Contradicted, got.Disagree, got.NotUnit)
	}
}

// seeds is how many random scenes a test goes through.
func seeds() uint64 {
	if testing.Short() {
		return 2
	}
	return 7
}
