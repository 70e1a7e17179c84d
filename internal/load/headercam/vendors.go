package headercam

import (
	"cmp"
	"math"
	"strings"

	"github.com/ssao/ssao/camera"
)

// producer is what the marks that renderers leave say about their habits.
func producer(h header, frame camera.Frame) Found {
	generator, _ := h.attribute("generatedBy")
	found := Found{
		Planar:    h.hasPrefix("BlenderMultiChannel", "cycles.", "arnold/", "husk:"),
		Radial:    h.hasPrefix("vrayInfo/") || strings.Contains(strings.Join(generator.Text, " "), "Mitsuba"),
		Panoramic: h.hasPrefix("envmap"),
	}
	if h.hasPrefix("BlenderMultiChannel", "cycles.") {
		// The sensor spans the longer side. Its size is not stamped, so a stamped lens is only a hint.
		const usualLens, usualSensor = 50, 36
		width := usualSensor * min(1, float64(frame.Width)*cmp.Or(frame.PixelAspect, 1)/float64(frame.Height))
		found.UsualFOV = cmp.Or(fovOf(h.number("Lens"), width), fovOf(usualLens, width))
	}
	return found
}

func arnold(h header, frame camera.Frame) Reading {
	fov := cmp.Or(h.number("CameraFov"), fovOf(h.number("CameraFocalLength"), h.number("CameraFilmApertureHorizontal")))
	return Reading{Lens: perspective(frame, fov)}
}

func vray(h header, frame camera.Frame, d dialect) Reading {
	var found Reading
	if h.number("cameraProjection") == 0 {
		fov := cmp.Or(h.number("cameraFov"), fovOf(h.number("cameraFocalLength"), h.number("cameraAperture")))
		found.Lens = perspective(frame, fov)
	}
	if worldFromView, ok := h.rowVectorMatrix("cameraTransform"); ok {
		if !d.otherAxes {
			// It looks down −y, with z at the bottom of its picture.
			worldFromView = worldFromView.Mul(camera.Mat4{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}, {0, 0, 0, 1}})
		}
		found.WorldFromView = pose(unshear(worldFromView, found.Lens))
	}
	return found
}

// unshear turns V-Ray's tilt correction, which leans the picture's plane against the view axis, into
// what it amounts to: a camera that faces that plane squarely, and a shift of its lens.
func unshear(worldFromView camera.Mat4, lens *camera.Camera) camera.Mat4 {
	const square = 1e-4 // the cosine below which two axes are at right angles
	x, y, z := worldFromView.Direction(camera.Vec3{0: 1}), worldFromView.Direction(camera.Vec3{1: 1}), worldFromView.Direction(camera.Vec3{2: 1})
	back := x.Cross(y).Unit()
	back = back.Scale(math.Copysign(1, back.Dot(z)))
	right, up, distance := z.Dot(x.Unit()), z.Dot(y.Unit()), z.Dot(back)
	if lens == nil || !(math.Hypot(right, up) > square*distance && distance > square*z.Length()) || math.Abs(x.Unit().Dot(y.Unit())) > square {
		return worldFromView
	}
	lens.CX, lens.CY = lens.CX+lens.FX*right/x.Length(), lens.CY-lens.FY*up/y.Length()
	lens.FX, lens.FY = lens.FX*distance/x.Length(), lens.FY*distance/y.Length()
	for i := range back {
		worldFromView[i][2] = back[i]
	}
	return worldFromView
}

func redshift(h header, frame camera.Frame, d dialect) Reading {
	// Its manual gives the angle in radians, and its users' scripts read degrees.
	fov := h.number("rs/camera/fov")
	if fov < math.Pi && !d.degrees {
		fov *= 180 / math.Pi
	}
	found := Reading{Lens: perspective(frame, fov)}
	if worldFromView, ok := h.rowVectorMatrix("rs/camera/transform"); ok {
		if !d.otherAxes {
			worldFromView = worldFromView.Mul(forwardFromView)
		}
		found.WorldFromView = pose(worldFromView)
	}
	return found
}

func unreal(h header, frame camera.Frame) Reading {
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
	found := Reading{Lens: perspective(frame, cmp.Or(lens("fov"), fovOf(lens("focalLength"), lens("sensorWidth"))))}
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
