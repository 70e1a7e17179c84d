package analytic

import (
	"reflect"
	"testing"

	"github.com/ssao/ssao/camera"
)

func TestOpensVersion1(t *testing.T) {
	scene, err := Load("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	want := []Shape{
		Sphere{Center: camera.Vec3{0, 0, 1}, Radius: 1},
		Box{Center: camera.Vec3{2, 0, .5}, Size: camera.Vec3{1, 2, 3}, RotationDeg: camera.Vec3{0, 0, 30}},
		Triangle(camera.Vec3{0, 0, 2}, camera.Vec3{1, 0, 2}, camera.Vec3{0, 1, 2}),
	}
	if got := scene.Shapes(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
