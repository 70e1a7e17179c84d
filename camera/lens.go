package camera

import (
	"errors"
	"math"
)

// Frame is the picture that a camera spans.
type Frame struct {
	Width, Height int
	PixelAspect   float64 // a pixel's width over its height; 0 means 1
}

func (f Frame) centred(fx float64) Camera {
	fy := fx
	if f.PixelAspect > 0 {
		fy *= f.PixelAspect
	}
	return Camera{FX: fx, FY: fy, CX: float64(f.Width) / 2, CY: float64(f.Height) / 2}
}

// Perspective returns a centred camera with the given horizontal field of view.
func Perspective(f Frame, fovXDegrees float64) Camera {
	return f.centred(float64(f.Width) / 2 / math.Tan(fovXDegrees*math.Pi/360))
}

// Orthographic returns a centred camera whose view is width scene units across.
func Orthographic(f Frame, width float64) Camera {
	c := f.centred(float64(f.Width) / width)
	c.Orthographic = true
	return c
}

// FOV returns the field of view in degrees, as it would be without lens shift, or zeros if the
// camera is orthographic.
func (c Camera) FOV(f Frame) (x, y float64) {
	if c.Orthographic {
		return 0, 0
	}
	degrees := func(pixels int, focal float64) float64 { return math.Atan(float64(pixels)/2/focal) * 360 / math.Pi }
	return degrees(f.Width, c.FX), degrees(f.Height, c.FY)
}

// FromProjection returns the camera of an OpenGL projection matrix. The third row, which only
// concerns clipping, may follow any convention.
func FromProjection(f Frame, clipFromView Mat4) (Camera, error) {
	c, err := fromProjection(f, clipFromView)
	if _, invertible := clipFromView.Inverse(); err != nil && invertible {
		if _, err := fromProjection(f, clipFromView.Transpose()); err == nil {
			return Camera{}, errTransposedProjection
		}
	}
	return c, err
}

var errTransposedProjection = errors.New("the matrix is transposed: write it by rows, " +
	"so that the last is 0, 0, -1, 0 (perspective) or 0, 0, 0, 1 (orthographic)")

func fromProjection(f Frame, m Mat4) (Camera, error) {
	const rounding = 1e-5
	zero := func(v, beside float64) bool { return math.Abs(v) <= rounding*math.Abs(beside) }
	x, y, w := m[0], m[1], m[3]
	orthographic := zero(w[2], w[3])
	scale, shift, unused := -w[2], 2, 3
	if orthographic {
		scale, shift, unused = w[3], 3, 2
	}
	sx, sy := x[0]/scale, y[1]/scale
	switch {
	case !usable(math.Abs(sx)) || !usable(math.Abs(sy)):
		return Camera{}, errors.New("the matrix is singular")
	case !zero(w[0], scale) || !zero(w[1], scale) || !zero(w[unused], scale) ||
		!zero(x[1], x[0]) || !zero(y[0], y[1]) || !zero(x[unused], x[0]) || !zero(y[unused], y[1]):
		return Camera{}, errors.New("the matrix is not a projection alone: it holds a skew or the camera's pose")
	case !orthographic && m[2][3] == -1 && w[2] != -1:
		// The −1 that belongs in the last row; the rest would pass for a scaled projection.
		return Camera{}, errTransposedProjection
	case sx < 0 || sy < 0:
		return Camera{}, errors.New("the matrix flips an axis; OpenGL's has x right and y up, and looks down -z")
	}
	// Where the view axis lands, from −1 to 1.
	axisX, axisY := x[shift]/w[shift], y[shift]/w[shift]
	halfW, halfH := float64(f.Width)/2, float64(f.Height)/2
	if !usable(1+math.Abs(axisX)) || !usable(1+math.Abs(axisY)) {
		return Camera{}, errors.New("the matrix's lens shift is out of range")
	}
	return Camera{Orthographic: orthographic, FX: sx * halfW, FY: sy * halfH, CX: (1 + axisX) * halfW, CY: (1 - axisY) * halfH}, nil
}

// usable reports whether a scale is positive and leaves room for float32 arithmetic.
func usable(scale float64) bool { return scale > 1e-12 && scale < 1e12 }

// Pose checks a camera-to-world matrix, and returns it with any scale taken out of its axes: depth
// is measured in scene units however the camera object is scaled.
func Pose(worldFromView Mat4) (Mat4, error) {
	affine := func(m Mat4) bool {
		return math.Abs(m[3][0])+math.Abs(m[3][1])+math.Abs(m[3][2])+math.Abs(m[3][3]-1) < 1e-4
	}
	columns := worldFromView.Transpose()
	var axes [3]Vec3
	for i := range axes {
		axes[i] = Vec3(columns[i][:3]).Unit()
		copy(columns[i][:3], axes[i][:])
	}
	volume := math.Abs(axes[0].Cross(axes[1]).Dot(axes[2]))
	switch {
	case !affine(worldFromView) && affine(worldFromView.Transpose()):
		return Mat4{}, errors.New("the matrix is transposed: write it by rows, with the translation in the last column")
	case !(volume > 1e-6) || worldFromView[3] == [4]float64{}:
		return Mat4{}, errors.New("the matrix is singular")
	case !affine(worldFromView):
		return Mat4{}, errors.New("the matrix's last row must be 0, 0, 0, 1")
	case volume < 0.999:
		return Mat4{}, errors.New("the matrix is sheared: its axes must be at right angles")
	case !(Vec3(columns[3][:3]).Length() < math.MaxFloat32):
		return Mat4{}, errors.New("the matrix's translation is out of range")
	}
	return columns.Transpose(), nil
}
