// Package camera maps between pixels, view space and world space.
//
// View space has x right and y up, and the camera looks down −z. Depth is planar: −z. Pixel (x, y)
// has its centre at (x + ½, y + ½), with y running down.
package camera

// Camera is a perspective or orthographic projection, and optionally a pose.
type Camera struct {
	Orthographic bool
	// FX and FY are the focal lengths in pixels or, if orthographic, pixels per scene unit.
	FX, FY float64
	// CX and CY are where the view axis meets the image, in pixels from its top left corner.
	CX, CY float64
	// WorldFromView is the pose, or nil if it is unknown.
	WorldFromView *Mat4
}

// Unproject returns the view-space point at image position (x, y) and the given depth.
func (c Camera) Unproject(x, y, depth float64) Vec3 {
	scale := depth
	if c.Orthographic {
		scale = 1
	}
	return Vec3{(x - c.CX) / c.FX * scale, (c.CY - y) / c.FY * scale, -depth}
}

// Project returns the image position of a view-space point in front of the camera.
func (c Camera) Project(pView Vec3) (x, y float64) {
	scale := -pView[2]
	if c.Orthographic {
		scale = 1
	}
	return c.CX + c.FX*pView[0]/scale, c.CY - c.FY*pView[1]/scale
}
