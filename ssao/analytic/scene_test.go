package analytic_test

import (
	"math"
	"strings"
	"testing"

	"github.com/ssao/ssao/internal/method/shapes/shapetest"
	"github.com/ssao/ssao/ssao/analytic"
)

func newScene(t *testing.T, shapes ...analytic.Shape) *analytic.Scene {
	t.Helper()
	scene, err := analytic.NewScene(shapes...)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func TestVisibilitiesMultiplyWithinTheStatedError(t *testing.T) {
	random, shapes := shapetest.New(1), make([]analytic.Shape, 600)
	for i := range shapes {
		reach := math.Exp(random.Between(0, 7))
		shapes[i] = random.Shape(1+i%2, random.Point(reach), 0.2)
	}
	scene, skipped := newScene(t, shapes...), false
	for range rounds(100) {
		p, n, want := random.Point(3), random.Direction(), 1.0
		for _, shape := range shapes {
			want *= 1 - shape.Occlusion(p, n)
		}
		got := scene.Visibility(p, n)
		if skipped = skipped || got > want+1e-7; !(math.Abs(got-want) <= 0.0005) {
			t.Fatalf("at %v it is %g, want %g", p, got, want)
		}
	}
	if !skipped {
		t.Error("no far group was skipped")
	}
}

func TestHiddenShapesAddNothing(t *testing.T) {
	random, blocker := shapetest.New(2), analytic.Sphere{Center: vec{0, 0, 2}, Radius: 1}
	var shapes []analytic.Shape
	for i := range 90 {
		shapes = append(shapes, random.Shape(i, vec{0, 0, 8}.Add(random.Point(1.5)), 0.5))
	}
	if got := newScene(t, append(shapes, blocker)...).Visibility(vec{}, up); got != 0.75 {
		t.Errorf("visibility is %g, want the blocker's 0.75", got)
	}
}

func TestHidingLeavesNoJump(t *testing.T) {
	shapes := []analytic.Shape{analytic.Sphere{Center: vec{0, 0, 2}, Radius: 1}, analytic.Sphere{Center: vec{0, 0, 6}, Radius: 1.4}}
	scene, last := newScene(t, shapes...), 0.75
	for x := 0.0; x < 4; x += 0.02 {
		p := vec{x, 0, 0}
		got, product := scene.Visibility(p, up), (1-shapes[0].Occlusion(p, up))*(1-shapes[1].Occlusion(p, up))
		if truth := 1 - castOcclusion(p, up, 4000, shapes...); math.Abs(got-last) > 0.004 || math.Abs(got-truth) > math.Abs(product-truth)+0.003 {
			t.Fatalf("at %g visibility goes from %g to %g; the product is %g and rays give %g", x, last, got, product, truth)
		}
		last = got
	}
}

func TestEqualSpheresDoNotHideEachOther(t *testing.T) {
	ball := analytic.Sphere{Center: vec{0, 0, 1.05}, Radius: 1}
	if got, most := newScene(t, ball, ball).Visibility(vec{}, up), 1-ball.Occlusion(vec{}, up); got > most {
		t.Errorf("two spheres leave %g open, and one leaves %g", got, most)
	}
}

func TestNewSceneRefusesWhatAFileCannotHold(t *testing.T) {
	for want, shapes := range map[string][]analytic.Shape{
		"occluders[0] is a <nil>":            {nil},
		"occluders[0] is a *analytic.Sphere": {&analytic.Sphere{}},
		"occluders[1] (box): center holds":   {analytic.Sphere{}, analytic.Box{Center: vec{math.NaN()}}},
		"the limit is 100000":                make([]analytic.Shape, analytic.MaxShapes+1),
		"a polygon takes 3 to 256":           {analytic.Polygon{Vertices: make([]vec, analytic.MaxVertices+1)}},
	} {
		if _, err := analytic.NewScene(shapes...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
