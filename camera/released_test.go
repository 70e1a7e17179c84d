package camera

import (
	"os"
	"reflect"
	"testing"
)

func TestOpensAFileOfTheFirstRelease(t *testing.T) {
	data, err := os.ReadFile("testdata/released.json")
	if err != nil {
		t.Fatal(err)
	}
	got, err := Parse(data, Frame{Width: 200, Height: 100})
	want := Camera{FX: 200, FY: 200, CX: 75, CY: 50, WorldFromView: &Mat4{{1, 0, 0, 3}, {0, 0, -1, -6}, {0, 1, 0, 1.5}, {0, 0, 0, 1}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v with pose %v (%v)", got, got.WorldFromView, err)
	}
}
