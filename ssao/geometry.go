package ssao

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/simd"
)

const maxVoxelLength = 1e9

// validateGeometry checks the options of the occluders and the voxels.
func (o Options) validateGeometry() error {
	if o.Voxels == nil {
		return cmp.Or(needs("method", o.Method == Voxel, false, "a grid to be voxel: give --voxels"),
			needs("edges", o.Edges, false, "a grid: give --voxels"))
	}
	err := cmp.Or(needs("voxels", true, o.Method == Voxel || o.Edges, "--method voxel, or --edges"),
		inRange("voxel-size", o.VoxelSize, 1/maxVoxelLength, maxVoxelLength, "a length from 1e-9 to 1e9"))
	for _, v := range o.VoxelOrigin {
		err = cmp.Or(err, inRange("voxel-origin", v, -maxVoxelLength, maxVoxelLength, "within ±1e9"))
	}
	return err
}

// shadeGeometry adds to a layer's result what the voxels and the occluders do to it.
func (s *scene) shadeGeometry(ctx context.Context, receiver gbuffer.Layer, result *Result) error {
	if s.Voxels != nil {
		var mask *gbuffer.Plane
		if s.Method == Voxel {
			mask = result.Mask
		}
		warnings, err := s.shadeVoxels(ctx, receiver, mask, result.Edges)
		if err != nil {
			return err
		}
		result.Warnings = append(result.Warnings, warnings...)
	}
	if s.Occluders == nil {
		return nil
	}
	warnings, err := s.applyOccluders(ctx, receiver, result.Mask)
	result.Warnings = append(result.Warnings, warnings...)
	return err
}

// pose carries view space to the space of the occluders and the voxels.
func (s *scene) pose() camera.Mat4 {
	if s.g.Camera.WorldFromView == nil {
		return camera.Identity()
	}
	return *s.g.Camera.WorldFromView
}

// rays returns the camera in that space, measured from origin and scaled.
func (s *scene) rays(origin camera.Vec3, scale float64) (simd.Rays, error) {
	pose := s.pose()
	at := func(x, y, depth float64) camera.Vec3 {
		return pose.Point(s.g.Camera.Unproject(x+0.5, y+0.5, depth)).Sub(origin).Scale(scale)
	}
	var rays simd.Rays
	inverse, ok := pose.Inverse()
	for axis := range 3 {
		start := func(x, y float64) float64 { return at(x, y, 0)[axis] }
		along := func(x, y float64) float64 { return at(x, y, 1)[axis] - start(x, y) }
		rays.Start[axis], rays.Along[axis] = overPixels(start), overPixels(along)
		rays.Turn[axis] = simd.Narrow(camera.Vec3{inverse[0][axis], inverse[1][axis], inverse[2][axis]}.Unit())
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
	return simd.Narrow(camera.Vec3{f(0, 0), (f(far, 0) - f(0, 0)) / far, (f(0, far) - f(0, 0)) / far})
}

// spaceOfGeometry tells the user in which space shapes and voxels were placed.
func (s *scene) spaceOfGeometry() string {
	pose := s.g.Camera.WorldFromView
	if pose == nil {
		return "positions were read in view space, as the camera has no pose; for world space give --camera with camera_to_world, or --position"
	}
	return fmt.Sprintf("positions were read in world space, with the camera at (%.4g, %.4g, %.4g)", pose[0][3], pose[1][3], pose[2][3])
}
