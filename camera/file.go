package camera

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/text"
)

// File is what a camera file says. It has a lens, a pose or both.
type File struct {
	Lens          *Camera // without a pose
	WorldFromView *Mat4
	// Ignored lists the keys that mean nothing here.
	Ignored []string
}

// keys is a camera file's JSON.
type keys struct {
	Projection    json.RawMessage `json:"projection"`
	FOVX          *float64        `json:"fov_x_deg"`
	FOVY          *float64        `json:"fov_y_deg"`
	FX            *float64        `json:"fx"`
	FY            *float64        `json:"fy"`
	CX            *float64        `json:"cx"`
	CY            *float64        `json:"cy"`
	Width         *float64        `json:"width"`
	Height        *float64        `json:"height"`
	CameraToWorld json.RawMessage `json:"camera_to_world"`

	// NeRF's and its successors' names for the same things, with angles in radians.
	AngleX    *float64        `json:"camera_angle_x"`
	AngleY    *float64        `json:"camera_angle_y"`
	FLX       *float64        `json:"fl_x"`
	FLY       *float64        `json:"fl_y"`
	W         *float64        `json:"w"`
	H         *float64        `json:"h"`
	Transform json.RawMessage `json:"transform_matrix"`
}

const lenses = `"projection"; "fov_x_deg", "fov_y_deg" or both; or "fx", "fy", "cx" and "cy"`

// ParseFile reads a camera file, in UTF-8 or UTF-16. It is a JSON object with a lens, a pose or both. The
// lens is "projection" (OpenGL's matrix); "fov_x_deg", "fov_y_deg" or both; or "fx", "fy", "cx" and
// "cy", for a picture of "width" and "height" if those are given. The pose is "camera_to_world". NeRF's
// names for these are read too. A matrix is 4 rows of 4 numbers, or the same numbers in one list, and a
// pose may leave out its last row. A key that is nearly one of these is an error.
func ParseFile(data []byte, f Frame) (*File, error) {
	var k keys
	ignored, err := text.DecodeJSONAmongOthers(data, &k)
	if err != nil {
		return nil, err
	}
	file := &File{Ignored: ignored}
	if file.Lens, err = k.lens(f); err != nil {
		return nil, err
	}
	if file.WorldFromView, err = k.pose(); err != nil {
		return nil, err
	}
	if file.Lens == nil && file.WorldFromView == nil {
		return nil, errors.New(`no lens and no pose; give "camera_to_world", or one of ` + lenses)
	}
	return file, nil
}

// Parse is [ParseFile] for a file that must have a lens.
func Parse(data []byte, f Frame) (Camera, error) {
	file, err := ParseFile(data, f)
	if err != nil {
		return Camera{}, err
	}
	if file.Lens == nil {
		return Camera{}, errors.New("no lens; give " + lenses)
	}
	file.Lens.WorldFromView = file.WorldFromView
	return *file.Lens, nil
}

func present(value json.RawMessage) bool { return len(value) > 0 && string(value) != "null" }

func (k keys) pose() (*Mat4, error) {
	key, value := "camera_to_world", k.CameraToWorld
	switch {
	case present(k.Transform) && present(value):
		return nil, errors.New(`more than one pose; keep "camera_to_world" or "transform_matrix"`)
	case present(k.Transform):
		key, value = "transform_matrix", k.Transform
	case !present(value):
		return nil, nil
	}
	pose, err := parseMatrix(value, true)
	if err == nil {
		pose, err = Pose(pose)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return &pose, nil
}

func (k keys) lens(f Frame) (*Camera, error) {
	// NeRF's successors give their focal lengths twice, and the pixels say more than the angles.
	nerfIntrinsics := k.FLX != nil || k.FLY != nil
	var given []func(Frame) (Camera, error)
	for _, lens := range []struct {
		given bool
		read  func(Frame) (Camera, error)
	}{
		{present(k.Projection), k.projection},
		{k.FOVX != nil || k.FOVY != nil, angles{"fov_%s_deg", k.FOVX, k.FOVY, 180}.lens},
		{(k.AngleX != nil || k.AngleY != nil) && !nerfIntrinsics, angles{"camera_angle_%s", k.AngleX, k.AngleY, math.Pi}.lens},
		{k.FX != nil || k.FY != nil || (k.CX != nil || k.CY != nil) && !nerfIntrinsics, intrinsics{k, "fx", "fy", k.FX, k.FY}.lens},
		{nerfIntrinsics, intrinsics{k, "fl_x", "fl_y", k.FLX, k.FLY}.lens},
	} {
		if lens.given {
			given = append(given, lens.read)
		}
	}
	switch len(given) {
	case 0:
		return nil, nil
	case 1:
		c, err := given[0](f)
		return &c, err
	}
	return nil, errors.New("more than one lens; keep one of " + lenses)
}

func (k keys) projection(f Frame) (c Camera, err error) {
	m, err := parseMatrix(k.Projection, false)
	if err == nil {
		c, err = FromProjection(f, m)
	}
	if err != nil {
		return Camera{}, fmt.Errorf("projection: %w", err)
	}
	return c, nil
}

// angles are fields of view, either of which may be nil.
type angles struct {
	key      string // with %s for the axis
	x, y     *float64
	halfTurn float64
}

func (a angles) lens(f Frame) (Camera, error) {
	var focal [2]float64
	for i, angle := range []*float64{a.x, a.y} {
		if angle == nil {
			continue
		}
		focal[i] = float64([]int{f.Width, f.Height}[i]) / 2 / math.Tan(*angle*math.Pi/(2*a.halfTurn))
		if !(*angle > 0 && *angle < a.halfTurn && usable(focal[i])) {
			return Camera{}, fmt.Errorf(a.key+" is %g; it must be above 0 and below %.4g", "xy"[i:i+1], *angle, a.halfTurn)
		}
	}
	c := f.centred(cmp.Or(focal[0], focal[1]/cmp.Or(f.PixelAspect, 1)))
	c.FY = cmp.Or(focal[1], c.FY)
	return c, nil
}

// intrinsics are focal lengths in pixels, under one pair of names.
type intrinsics struct {
	keys
	xKey, yKey string
	x, y       *float64
}

func (k intrinsics) lens(f Frame) (Camera, error) {
	for i, value := range []*float64{k.x, k.y, k.CX, k.CY} {
		key := []string{k.xKey, k.yKey, "cx", "cy"}[i]
		switch {
		case value == nil:
			return Camera{}, fmt.Errorf("%q is missing; %s, %s, cx and cy go together", key, k.xKey, k.yKey)
		case i < 2 && *value <= 0:
			return Camera{}, fmt.Errorf("%s is %g; it must be above 0", key, *value)
		case i < 2 && !usable(*value), !usable(1 + math.Abs(*value)):
			return Camera{}, fmt.Errorf("%s is %g, which is out of range; give it in pixels", key, *value)
		}
	}
	across, down, err := k.resizing(f)
	return Camera{FX: *k.x * across, FY: *k.y * down, CX: *k.CX * across, CY: *k.CY * down}, err
}

// resizing returns how much larger the frame is than the picture that the file describes.
func (k keys) resizing(f Frame) (across, down float64, err error) {
	width, height := cmp.Or(k.Width, k.W), cmp.Or(k.Height, k.H)
	if width == nil && height == nil {
		return 1, 1, nil
	}
	if width == nil || height == nil || !(min(*width, *height) >= 1 && usable(max(*width, *height))) {
		return 0, 0, errors.New("width and height go together, and are in pixels")
	}
	across, down = float64(f.Width) / *width, float64(f.Height) / *height
	// Each side of a resized picture is rounded to a pixel.
	if math.Abs(across/down-1) > 1/min(*width, float64(f.Width))+1/min(*height, float64(f.Height)) {
		return 0, 0, fmt.Errorf("it is for a picture of %gx%g, which is not the shape of %dx%d; give the lens of these passes",
			*width, *height, f.Width, f.Height)
	}
	return across, down, nil
}

// parseMatrix lets an affine matrix leave out its last row.
func parseMatrix(value json.RawMessage, affine bool) (Mat4, error) {
	errShape := errors.New("expected 4 rows of 4 numbers, or 16 numbers in one list")
	var cells []json.RawMessage
	var rows [][]json.RawMessage
	if json.Unmarshal(value, &rows) == nil {
		if slices.ContainsFunc(rows, func(row []json.RawMessage) bool { return len(row) != 4 }) {
			return Mat4{}, errShape
		}
		cells = slices.Concat(rows...)
	} else if json.Unmarshal(value, &cells) != nil {
		return Mat4{}, errShape
	}
	numbers := [16]float64{15: 1}
	if len(cells) != len(numbers) && (!affine || len(cells) != 3*4) {
		return Mat4{}, errShape
	}
	for i, cell := range cells {
		if !present(cell) || json.Unmarshal(cell, &numbers[i]) != nil {
			return Mat4{}, fmt.Errorf("row %d, column %d is %.20s, which is not a number", i/4+1, i%4+1, text.Safe(string(cell)))
		}
	}
	return FromRows(numbers), nil
}
