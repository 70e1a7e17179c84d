package headercam

import (
	"math"
	"slices"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/codec/raster"
)

var frame = camera.Frame{Width: 200, Height: 100, PixelAspect: 1}

// placed looks along (0.6, 0.8, 0), with z up.
var placed = camera.Mat4{{0.8, 0, -0.6, 300}, {-0.6, 0, -0.8, -200}, {0, 1, 0, 7}, {0, 0, 0, 1}}

func number(name string, v float64) raster.Attribute {
	return raster.Attribute{Name: name, Numbers: []float64{v}}
}

func words(name, text string) raster.Attribute {
	return raster.Attribute{Name: name, Text: []string{text}}
}

// stored keeps a matrix's rows as they are, in float32.
func stored(name string, m camera.Mat4) raster.Attribute {
	a := raster.Attribute{Name: name}
	for _, v := range slices.Concat(m[0][:], m[1][:], m[2][:], m[3][:]) {
		a.Numbers = append(a.Numbers, float64(float32(v)))
	}
	return a
}

func check(t *testing.T, name string, found Found, lens camera.Camera, pose camera.Mat4) {
	t.Helper()
	if found.Lens == nil || found.WorldFromView == nil {
		t.Errorf("%s: found %+v", name, found)
		return
	}
	for _, p := range []camera.Vec3{{1, 2, -5}, {-2, 0, -3}, {0, -1, -9}} {
		x, y := found.Lens.Project(p)
		if wantX, wantY := lens.Project(p); math.Hypot(x-wantX, y-wantY) > 0.01 {
			t.Errorf("%s: the lens is %+v, want %+v", name, *found.Lens, lens)
		}
		if found.WorldFromView.Point(p).Sub(pose.Point(p)).Length() > 1e-3 {
			t.Errorf("%s: the pose is %v, want %v", name, *found.WorldFromView, pose)
		}
	}
}

func read(attributes ...raster.Attribute) Found {
	return Read([]raster.Part{{Attributes: attributes}, {}}, 1, frame)
}

func TestMatricesInEveryForm(t *testing.T) {
	centred := camera.Mat4{{1.5, 0, 0, 0}, {0, 3, 0, 0}, {0, 0, -1.002, -0.2}, {0, 0, -1, 0}}
	shifted := camera.Mat4{{1.5, 0, 0.2, 0}, {0, 3, -0.3, 0}, {0, 0, -1.002, -0.2}, {0, 0, -1, 0}}
	flat := camera.Mat4{{0.1, 0, 0, 0}, {0, 0.2, 0, 0}, {0, 0, -0.02, -1}, {0, 0, 0, 1}}
	standardFromClip := camera.Mat4{{0.5, 0, 0, 0.5}, {0, -0.5, 0, 0.5}, {0, 0, 1, 0}, {0, 0, 0, 1}}
	pbrtFromClip := camera.Mat4{{1, 0, 0, 0.5}, {0, 0.5, 0, 0.5}, {0, 0, 0.5, 0.5}, {0, 0, 0, 1}}
	for _, pose := range []camera.Mat4{placed, camera.Identity()} {
		viewFromWorld, _ := pose.Inverse()
		forward := forwardFromView.Mul(viewFromWorld)
		for _, projection := range []camera.Mat4{centred, shifted, flat} {
			lens, _ := camera.FromProjection(frame, projection)
			clip := projection.Mul(viewFromWorld)
			toCamera := stored("worldToCamera", forward.Transpose())
			check(t, "standard", read(toCamera, stored("worldToNDC", standardFromClip.Mul(clip).Transpose())), lens, pose)
			check(t, "Karma", read(toCamera, stored("worldToNDC", clip.Transpose())), lens, pose)
			check(t, "Arnold", read(toCamera, stored("worldToScreen", clip.Transpose()), number("CameraFov", 10)), lens, pose)
			if projection != shifted {
				check(t, "pbrt", read(stored("worldToCamera", forward), stored("worldToNDC", pbrtFromClip.Mul(clip))), lens, pose)
			}
			if projection != flat {
				check(t, "looking down -z", read(stored("worldToCamera", viewFromWorld.Transpose()), stored("worldToNDC", clip.Transpose())), lens, pose)
			}
		}
	}
}

func TestVendorsOwnAttributes(t *testing.T) {
	lens := camera.Perspective(frame, 90)
	atRest := stored("cameraTransform", camera.Mat4{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}, {0, 0, 0, 1}})
	vray := read(number("cameraAperture", 24), number("cameraFocalLength", 12), atRest, words("vrayInfo/vraycore", "3"))
	check(t, "V-Ray", vray, lens, camera.Identity())
	if !vray.Radial {
		t.Error("V-Ray's depth is not radial")
	}
	check(t, "Redshift", read(number("rs/camera/fov", 90), stored("rs/camera/transform", placed.Mul(forwardFromView).Transpose())), lens, placed)
	check(t, "Redshift, as text", read(words("rs/camera/fov", "90"), words("rs/camera/transform", "1,0,0,0, 0,1,0,0, 0,0,-1,0, 0,0,0,1")),
		lens, camera.Identity())

	unreal := func(pitch, yaw, roll string) Found {
		const at = "unreal/camera/"
		return read(words(at+"FinalImage/fov", "90.000000"), words(at+"curPos/x", "1"), words(at+"curPos/y", "2"), words(at+"curPos/z", "3"),
			words(at+"curRot/pitch", pitch), words(at+"curRot/yaw", yaw), words(at+"curRot/roll", roll))
	}
	check(t, "Unreal, facing y", unreal("0", "90", "0"), lens, camera.Mat4{{-1, 0, 0, 1}, {0, 0, -1, 2}, {0, 1, 0, 3}, {0, 0, 0, 1}})
	check(t, "Unreal, facing up", unreal("90", "0", "0"), lens, camera.Mat4{{0, -1, 0, 1}, {1, 0, 0, 2}, {0, 0, -1, 3}, {0, 0, 0, 1}})
	check(t, "Unreal, rolled right", unreal("0", "0", "90"), lens, camera.Mat4{{0, 0, -1, 1}, {0, 1, 0, 2}, {-1, 0, 0, 3}, {0, 0, 0, 1}})
}

func TestVRaysTiltCorrectionIsAShift(t *testing.T) {
	// The picture's plane stays upright while the view axis rises and turns.
	worldFromCamera := camera.Mat4{{2, 0, 0.2, 5}, {0, 2, -0.6, 6}, {0, 0, 1.9, 7}, {0, 0, 0, 1}}
	downY := camera.Mat4{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}, {0, 0, 0, 1}}
	found := read(number("cameraFov", 90), stored("cameraTransform", worldFromCamera.Mul(downY).Transpose()))
	if found.WorldFromView == nil {
		t.Fatalf("found %+v", found)
	}
	for _, pixel := range [][2]float64{{0, 0}, {100, 50}, {170, 90}} {
		want := worldFromCamera.Direction(camera.Perspective(frame, 90).Unproject(pixel[0], pixel[1], 1)).Unit()
		if got := found.WorldFromView.Direction(found.Lens.Unproject(pixel[0], pixel[1], 1)).Unit(); got.Sub(want).Length() > 1e-6 {
			t.Errorf("the ray through %v is %v, want %v", pixel, got, want)
		}
	}
}

func TestBlendersSensorSpansTheLongerSide(t *testing.T) {
	for _, c := range []struct {
		stamp  string
		height int
		want   float64
	}{{"<none>", 100, 39.598}, {"18.00", 100, 90}, {"9", 400, 90}} {
		parts := []raster.Part{{Attributes: []raster.Attribute{words("BlenderMultiChannel", ""), words("Lens", c.stamp)}}}
		if got := Read(parts, 0, camera.Frame{Width: 200, Height: c.height}).UsualFOV; math.Abs(got-c.want) > 1e-3 {
			t.Errorf("%+v gives %g", c, got)
		}
	}
}

func TestNonsenseIsPassedOver(t *testing.T) {
	for name, found := range map[string]Found{
		"zero matrices":   read(stored("worldToCamera", camera.Mat4{}), stored("worldToNDC", camera.Mat4{})),
		"wrong type":      read(words("worldToCamera", "none"), words("CameraFov", "wide")),
		"out of range":    read(number("CameraFov", 360), number("cameraFov", math.NaN()), number("rs/camera/fov", -5)),
		"not perspective": read(number("cameraFov", 45), number("cameraProjection", 1)),
		"identities":      read(stored("worldToCamera", camera.Identity()), stored("worldToNDC", camera.Identity())),
		"the other eye": Read([]raster.Part{
			{Attributes: []raster.Attribute{words("view", "left"), number("CameraFov", 50)}},
			{Attributes: []raster.Attribute{words("view", "right")}},
		}, 1, frame),
	} {
		if found.Lens != nil || found.WorldFromView != nil {
			t.Errorf("%s: found %+v", name, found)
		}
	}
}
