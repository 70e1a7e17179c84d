package shapes

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/shapes/shapetest"
	"github.com/ssao/ssao/ssao/analytic"
)

const tolerance = 0.004

// surface is 512 points round the origin: flat, curved, bumpy or in two layers, as kind counts on.
func surface(random shapetest.Source, kind int, width float64) []kernel.Points {
	up := random.Direction()
	u := up.Cross(random.Direction()).Unit()
	v, behind, curve := up.Cross(u), random.Point(2), random.Between(0, 0.6)/width
	points := make([]kernel.Points, 64)
	for i := range len(points) * kernel.BlockPoints {
		p, n := u.Scale(width*(float64(i%32)/31-0.5)).Add(v.Scale(width*(float64(i/32)/15-0.5))), up
		switch kind % 4 {
		case 1:
			p, n = p.Sub(up.Scale(curve*p.Dot(p)/2)), up.Add(p.Scale(curve))
		case 2:
			n = up.Add(random.Point(curve * width / 2))
		case 3:
			p = p.Add(behind.Scale(float64(i % 3 / 2)))
		}
		b, lane := &points[i/kernel.BlockPoints], i%kernel.BlockPoints
		for axis := range 3 {
			b.P[axis][lane], b.N[axis][lane] = float32(p[axis]), float32(n.Unit()[axis])
		}
		b.Weight[lane], b.Open[lane] = 1, 1
	}
	return points
}

func shaded(t *testing.T, scene *Scene, points []kernel.Points, tolerance float64) (open []float32) {
	points = slices.Clone(points)
	scene.NewShader(tolerance, cpu.Default).Shade(t.Context(), points)
	for _, b := range points {
		open = append(open, b.Open[:]...)
	}
	return open
}

func rounds(n int) uint64 {
	if testing.Short() || !cpu.Default.Vector() {
		n /= 20
	}
	return uint64(n)
}

// A tight cluster is the worst case, as its shapes' errors all have one sign.
func TestErrorStaysWithinTolerance(t *testing.T) {
	var worst float64
	for seed := range rounds(3000) {
		random := shapetest.New(seed)
		count, spread := []int{1, 1, 3, 10, 40}[random.IntN(5)], []float64{0.05, 0.5, 3}[random.IntN(3)]
		middle, size, kinds := random.Direction().Scale(random.Between(0.5, 6)), random.Between(0.05, 1.5)/math.Sqrt(float64(count)), 1+2*random.IntN(2)
		shapes := make([]analytic.Shape, count)
		for i := range shapes {
			shapes[i] = random.Shape(random.IntN(kinds), middle.Add(random.Point(spread)), size)
		}
		scene, points := NewScene(shapes, camera.Vec3{}), surface(random, int(seed), math.Exp(random.Between(-3.5, 0.7)))
		exact := shaded(t, scene, points, 0)
		for i, open := range shaded(t, scene, points, tolerance) {
			if worst = max(worst, math.Abs(float64(open-exact[i]))); !(worst <= tolerance) {
				t.Fatalf("seed %d: point %d is %g, and exactly %g", seed, i, open, exact[i])
			}
		}
	}
	t.Logf("the largest error is %.5f", worst)
	if worst < tolerance/20 {
		t.Errorf("the largest error is only %g, so nothing was approximated", worst)
	}
}

func TestKernelsMatchTheOnePointFunction(t *testing.T) {
	for seed := range rounds(400) {
		random := shapetest.New(seed)
		shapes := make([]analytic.Shape, 1+random.IntN(6))
		for i := range shapes {
			shapes[i] = random.Shape(random.IntN(3), random.Point(2.5), random.Between(0.2, 1.5))
		}
		plain, err := analytic.NewScene(shapes...)
		if err != nil {
			t.Fatal(err)
		}
		points := surface(random, int(seed), 3)[28:36]
		for i, open := range shaded(t, NewScene(shapes, camera.Vec3{}), points, 0) {
			var p, n camera.Vec3
			for axis := range 3 {
				p[axis], n[axis] = float64(points[i/kernel.BlockPoints].P[axis][i%kernel.BlockPoints]), float64(points[i/kernel.BlockPoints].N[axis][i%kernel.BlockPoints])
			}
			if want := plain.Visibility(p, n); !(math.Abs(float64(open)-want) < 0.0006) && !justInsideASphere(shapes, p) {
				t.Fatalf("seed %d: point %d is %g, want %g", seed, i, open, want)
			}
		}
	}
}

// justInsideASphere is where the kernels allow for a mesh that a sphere stands in for.
func justInsideASphere(shapes []analytic.Shape, p camera.Vec3) bool {
	return slices.ContainsFunc(shapes, func(shape analytic.Shape) bool {
		s, ok := shape.(analytic.Sphere)
		return ok && math.Abs(s.Center.Sub(p).Length()/s.Radius-0.992) < 0.008
	})
}

func TestFarCloudIsLumpedAndHiddenOneDropped(t *testing.T) {
	random := shapetest.New(1)
	cloud := make([]analytic.Shape, 1000)
	for i := range cloud {
		cloud[i] = random.Shape(0, camera.Vec3{0, 0, 20}.Add(random.Point(0.2)), 0.05)
	}
	for name, shapes := range map[string][]analytic.Shape{
		"far": cloud, "hidden": append(cloud[:len(cloud):len(cloud)], analytic.Sphere{Center: camera.Vec3{0, 0, 5}, Radius: 2}),
	} {
		shader := NewScene(shapes, camera.Vec3{}).NewShader(tolerance, cpu.Portable)
		var v survey
		p := patch{normal: camera.Vec3{0, 0, 1}}
		p.Radius = 0.5
		v.start(shader, p, []item{{blockers: math.MaxUint32}})
		if len(v.items) != 1 {
			t.Errorf("the %s cloud leaves %d items, want 1", name, len(v.items))
		}
	}
}

func TestShadeStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	points := surface(shapetest.New(1), 0, 1)
	NewScene([]analytic.Shape{analytic.Sphere{Radius: 5}}, camera.Vec3{}).NewShader(tolerance, cpu.Portable).Shade(ctx, points)
	if points[0].Open[0] != 1 {
		t.Error("it went on shading")
	}
}
