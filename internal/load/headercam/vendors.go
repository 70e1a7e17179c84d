package headercam

import (
	"cmp"
	"math"
	"strings"

	"github.com/ssao/ssao/camera"
)

// producer is what the marks that renderers leave say about their habits.
func producer(h header) Found {
	generator, _ := h.attribute("generatedBy")
	found := Found{
		Planar:    h.hasPrefix("BlenderMultiChannel", "cycles.", "arnold/", "husk:"),
		Radial:    h.hasPrefix("vrayInfo/") || strings.Contains(strings.Join(generator.Text, " "), "Mitsuba"),
		Panoramic: h.hasPrefix("envmap"),
	}
	if h.hasPrefix("BlenderMultiChannel", "cycles.") {
		found.UsualFOV = fovOf(50, 36)
	}
	return found
}

func arnold(h header, frame camera.Frame) Found {
	fov := cmp.Or(h.number("CameraFov"), fovOf(h.number("CameraFocalLength"), h.number("CameraFilmApertureHorizontal")))
	return Found{Lens: perspective(frame, fov)}
}

func vray(h header, frame camera.Frame) Found {
	var found Found
	if h.number("cameraProjection") == 0 {
		fov := cmp.Or(h.number("cameraFov"), fovOf(h.number("cameraFocalLength"), h.number("cameraAperture")))
		found.Lens = perspective(frame, fov)
	}
	if worldFromCamera, ok := h.rowVectorMatrix("cameraTransform"); ok {
		// Whatever the host, this camera looks down −y with z at the bottom of its picture.
		found.WorldFromView = pose(worldFromCamera.Mul(camera.Mat4{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}, {0, 0, 0, 1}}))
	}
	return found
}

func redshift(h header, frame camera.Frame) Found {
	found := Found{Lens: perspective(frame, h.number("rs/camera/fov"))}
	if worldFromCamera, ok := h.rowVectorMatrix("rs/camera/transform"); ok {
		found.WorldFromView = pose(worldFromCamera.Mul(forwardFromView))
	}
	return found
}

func unreal(h header, frame camera.Frame) Found {
	lens := func(name string) float64 {
		return h.number("unreal/camera/FinalImage/"+name, "unreal/layerData/rgba/"+name, "unreal/camera/"+name)
	}
	triple := func(group string, names ...string) (v camera.Vec3, ok bool) {
		for i, name := range names {
			value := h.numbers(1, "unreal/camera/"+group+name, "unreal/layerData/rgba/"+group+name)
			if value == nil {
				return v, false
			}
			v[i] = value[0]
		}
		return v, true
	}
	found := Found{Lens: perspective(frame, cmp.Or(lens("fov"), fovOf(lens("focalLength"), lens("sensorWidth"))))}
	at, placed := triple("curPos/", "x", "y", "z")
	degrees, turned := triple("curRot/", "pitch", "yaw", "roll")
	if placed && turned {
		found.WorldFromView = unrealPose(at, degrees.Scale(math.Pi/180))
	}
	return found
}

// unrealPose builds a pose in Unreal's left-handed world: at rest, x is forward, y right and z up.
func unrealPose(at, pitchYawRoll camera.Vec3) *camera.Mat4 {
	sinPitch, cosPitch := math.Sincos(pitchYawRoll[0])
	sinYaw, cosYaw := math.Sincos(pitchYawRoll[1])
	sinRoll, cosRoll := math.Sincos(pitchYawRoll[2])
	forward := camera.Vec3{cosPitch * cosYaw, cosPitch * sinYaw, sinPitch}
	levelRight := camera.Vec3{-sinYaw, cosYaw, 0}
	levelUp := forward.Cross(levelRight)
	right := levelRight.Scale(cosRoll).Sub(levelUp.Scale(sinRoll))
	up := levelUp.Scale(cosRoll).Add(levelRight.Scale(sinRoll))
	worldFromView := camera.Identity()
	for i := range 3 {
		worldFromView[i] = [4]float64{right[i], up[i], -forward[i], at[i]}
	}
	return pose(worldFromView)
}
