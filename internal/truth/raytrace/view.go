package raytrace

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

// View is a camera that has no image size yet.
type View struct {
	Eye, Target Vec
	// FOV is the horizontal field of view in degrees; 0 means 50.
	FOV float64
	// OrthoWidth, if above 0, makes the view orthographic and this many scene units wide.
	OrthoWidth float64
	// ShiftX and ShiftY move the view axis right and down in the image, in image widths.
	ShiftX, ShiftY float64
	// Roll turns the camera about its axis, in degrees.
	Roll float64
}

// Camera returns the view's projection and pose for an image of w × h pixels.
func (v View) Camera(w, h int) camera.Camera {
	size := camera.Frame{Width: w, Height: h}
	c := camera.Perspective(size, cmp.Or(v.FOV, 50))
	if v.OrthoWidth > 0 {
		c = camera.Orthographic(size, v.OrthoWidth)
	}
	c.CX, c.CY, c.WorldFromView = c.CX+float64(w)*v.ShiftX, c.CY+float64(w)*v.ShiftY, new(v.pose())
	return c
}

func (v View) pose() camera.Mat4 {
	back := v.Eye.Sub(v.Target).Unit()
	right := Vec{0, 0, 1}.Cross(back).Unit()
	if right == (Vec{}) {
		right = Vec{1, 0, 0}
	}
	return Basis(right, back.Cross(right), back, v.Eye).Mul(Rotation(2, v.Roll))
}

// Orbit returns the point at a distance from target: due south of it (−y) at azimuth 0, going
// anticlockwise from above, and raised by elevation. Angles are in degrees.
func Orbit(target Vec, distance, azimuth, elevation float64) Vec {
	turn := Rotation(2, azimuth).Mul(Rotation(0, -elevation))
	return target.Add(turn.Direction(Vec{0, -distance, 0}))
}

// pixelRay returns the world-space ray through a pixel's centre, scaled so that t is planar depth.
func pixelRay(c *camera.Camera, x, y int) ray {
	px, py := float64(x)+0.5, float64(y)+0.5
	start, ahead := c.Unproject(px, py, 0), c.Unproject(px, py, 1)
	return ray{geom.From[float64](c.WorldFromView.Point(start)), geom.From[float64](c.WorldFromView.Direction(ahead.Sub(start)))}
}

func Radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// Basis returns the transform that carries the axes to x, y and z, and 0 to origin.
func Basis(x, y, z, origin Vec) camera.Mat4 {
	m := camera.Identity()
	for i := range 3 {
		m[i] = [4]float64{x[i], y[i], z[i], origin[i]}
	}
	return m
}

func Rotation(axis int, degrees float64) camera.Mat4 {
	sin, cos := math.Sincos(Radians(degrees))
	m, i, j := camera.Identity(), (axis+1)%3, (axis+2)%3
	m[i][i], m[i][j], m[j][i], m[j][j] = cos, -sin, sin, cos
	return m
}
