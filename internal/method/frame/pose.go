package frame

import (
	"errors"
	"fmt"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/kernel"
)

// Pose carries view space to the space of the occluders and the voxels.
func (f *Frame) Pose() camera.Mat4 {
	if f.G.Camera.WorldFromView == nil {
		return camera.Identity()
	}
	return *f.G.Camera.WorldFromView
}

// Rays returns the camera in that space, measured from origin and scaled.
func (f *Frame) Rays(origin camera.Vec3, scale float64) (kernel.Rays, error) {
	pose := f.Pose()
	at := func(x, y, depth float64) camera.Vec3 {
		return pose.Point(f.G.Camera.Unproject(x+0.5, y+0.5, depth)).Sub(origin).Scale(scale)
	}
	var rays kernel.Rays
	inverse, ok := pose.Inverse()
	for axis := range 3 {
		start := func(x, y float64) float64 { return at(x, y, 0)[axis] }
		along := func(x, y float64) float64 { return at(x, y, 1)[axis] - start(x, y) }
		rays.Start[axis], rays.Along[axis] = overPixels(start), overPixels(along)
		rays.Turn[axis] = kernel.Narrow(camera.Vec3{inverse[0][axis], inverse[1][axis], inverse[2][axis]}.Unit())
		ok = ok && !math.IsNaN(along(0, 0))
	}
	if !ok {
		return rays, errors.New("ssao: the camera's pose is not finite, or cannot be inverted")
	}
	return rays, nil
}

// overPixels returns the coefficients of a function that is linear in a pixel's x and y.
func overPixels(f func(x, y float64) float64) [3]float32 {
	const far = 1024
	return kernel.Narrow(camera.Vec3{f(0, 0), (f(far, 0) - f(0, 0)) / far, (f(0, far) - f(0, 0)) / far})
}

// SpaceOfGeometry tells the user in which space shapes and voxels were placed.
func (f *Frame) SpaceOfGeometry() string {
	pose := f.G.Camera.WorldFromView
	if pose == nil {
		return "positions were read in view space, as the camera has no pose; for world space give --camera with camera_to_world, or --position"
	}
	return fmt.Sprintf("positions were read in world space, with the camera at (%.4g, %.4g, %.4g)", pose[0][3], pose[1][3], pose[2][3])
}
