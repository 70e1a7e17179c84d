package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/truth/raytrace"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// positions writes a position pass and normals in the given space.
func (s shot) positions(storedFromView camera.Mat4) calibrate.Positions {
	return calibrate.Positions{
		Grid:     calibrate.Grid{W: s.w, H: s.h},
		Position: s.pass(func(i int) vec { return storedFromView.Point(s.point(i, float64(s.Depth.Pix[i]))) }),
		Normal:   s.pass(func(i int) vec { return storedFromView.Direction(s.normal(i)) }),
	}
}

// expectPlacement checks the lens, and that the pose gives the positions their depth back.
func (s shot) expectPlacement(t *testing.T, p calibrate.Positions, viewSpace bool, tolerance float64) {
	t.Helper()
	got, ok := calibrate.FromPositions(p)
	if !ok {
		t.Fatal("no camera found")
	}
	if e := lensError(got.Camera, s.Camera, s.w); e > tolerance || got.ViewSpace != viewSpace {
		t.Fatalf("got %+v, off by %.3f°; want %+v", got, e, s.Camera)
	}
	viewFromWorld, _ := got.Camera.WorldFromView.Inverse()
	offset := math.NaN()
	for i, z := range s.Depth.Pix {
		if z == 0 {
			continue
		}
		depth := -viewFromWorld.Point(at(p.Position, i))[2]
		if math.IsNaN(offset) {
			// Only a depth pass tells where an orthographic camera stands.
			if offset = 0; s.Camera.Orthographic && p.Depth == nil {
				offset = depth - float64(z)
			}
		}
		if depth <= 0 || math.Abs(depth-offset-float64(z)) > tolerance/5*float64(z) {
			t.Fatalf("pixel %d has depth %g; want %g", i, depth, float64(z)+offset)
		}
	}
}

func TestPositionsGiveTheWholeCamera(t *testing.T) {
	for seed := range min(seeds(), 5) {
		scene := scenes.Random(seed)
		if seed == 1 {
			scene = furnished(0)
			scene.View.OrthoWidth, scene.View.Eye = 5, vec{3, -6, 5}
		}
		s := render(t, scene, 160, 90)
		world := *s.Camera.WorldFromView
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := s.positions(world)
			s.expectPlacement(t, p, false, 0.005)
			p.Depth, p.Normal = s.Depth.Pix, [3][]float32{}
			s.expectPlacement(t, p, false, 0.005)
			apply(toHalf, p.Position[:]...)
			s.expectPlacement(t, p, false, 0.1)
			s.expectPlacement(t, s.positions(flip(100, -100, 100).Mul(world).Mul(flip(0.01, 0.01, 0.01))), false, 0.005)
			s.expectPlacement(t, s.positions(flip(1, 1, 1)), true, 0.005)
			s.expectPlacement(t, s.positions(flip(1, 1, -1)), true, 0.005)
		})
	}
}

func TestPositionsOfOnePlane(t *testing.T) {
	s := render(t, set(45).Floor(0), 160, 90)
	s.expectPlacement(t, s.positions(*s.Camera.WorldFromView), false, 0.01)
	wall := render(t, (&raytrace.Scene{View: raytrace.View{Eye: vec{1, -6, 2}, Target: vec{1, 0, 2}}}).Wall(vec{}, vec{0, -1, 0}), 160, 90)
	wall.expectPlacement(t, wall.positions(camera.Identity()), true, 0.01)
	if got, ok := calibrate.FromPositions(wall.positions(*wall.Camera.WorldFromView)); ok {
		t.Errorf("a wall seen square on gives %+v", got)
	}
}

func TestPositionsWithStrayPixels(t *testing.T) {
	s := render(t, furnished(45), 160, 90)
	p := s.positions(*s.Camera.WorldFromView)
	r := rand.New(rand.NewPCG(7, 8))
	for range len(s.Depth.Pix) / 10 {
		// A filter fades an edge toward the background's zeros.
		i, coverage := r.IntN(len(s.Depth.Pix)), r.Float32()
		for _, plane := range p.Position {
			plane[i] *= coverage
		}
	}
	if got, ok := calibrate.FromPositions(p); !ok || lensError(got.Camera, s.Camera, s.w) > 0.02 {
		t.Errorf("got %+v, %v; want %+v", got, ok, s.Camera)
	}
}

func TestOtherPassesAreNotPositions(t *testing.T) {
	s := render(t, furnished(45), 160, 90)
	r := rand.New(rand.NewPCG(9, 10))
	for name, planes := range map[string][3][]float32{
		"normals":  s.planes(),
		"noise":    s.pass(func(int) vec { return vec{r.Float64(), r.Float64(), r.Float64()} }),
		"constant": s.pass(func(int) vec { return vec{1, 2, 3} }),
		"empty":    s.pass(func(int) vec { return vec{} }),
	} {
		if got, ok := calibrate.FromPositions(calibrate.Positions{Grid: calibrate.Grid{W: s.w, H: s.h}, Position: planes}); ok {
			t.Errorf("%s give %+v", name, got)
		}
	}
}

func BenchmarkFromPositions(b *testing.B) {
	s := render(b, scenes.Interior(), 1920, 1080)
	p := s.positions(*s.Camera.WorldFromView)
	for b.Loop() {
		calibrate.FromPositions(p)
	}
}
