package camera

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/text"
)

// file is a camera file's JSON.
type file struct {
	Projection    json.RawMessage `json:"projection"`
	FOVX          *float64        `json:"fov_x_deg"`
	FX            *float64        `json:"fx"`
	FY            *float64        `json:"fy"`
	CX            *float64        `json:"cx"`
	CY            *float64        `json:"cy"`
	CameraToWorld json.RawMessage `json:"camera_to_world"`
}

// Parse reads a camera file, in UTF-8 or UTF-16. It is a JSON object with one lens: "projection"
// (OpenGL's matrix), "fov_x_deg", or "fx", "fy", "cx" and "cy"; and optionally "camera_to_world".
// A matrix is 4 rows of 4 numbers, or the same 16 numbers in one list.
func Parse(data []byte, f Frame) (Camera, error) {
	var entries file
	if err := text.DecodeJSON(data, &entries); err != nil {
		return Camera{}, err
	}
	c, err := entries.lens(f)
	if err != nil || !present(entries.CameraToWorld) {
		return c, err
	}
	pose, err := parseMatrix(entries.CameraToWorld)
	if err == nil {
		pose, err = Pose(pose)
	}
	if err != nil {
		return Camera{}, fmt.Errorf("camera_to_world: %w", err)
	}
	c.WorldFromView = &pose
	return c, nil
}

func present(value json.RawMessage) bool { return len(value) > 0 && string(value) != "null" }

func (e file) lens(f Frame) (Camera, error) {
	const lenses = `"projection", "fov_x_deg", or "fx", "fy", "cx" and "cy"`
	projection, fov := present(e.Projection), e.FOVX != nil
	intrinsics := e.FX != nil || e.FY != nil || e.CX != nil || e.CY != nil
	switch {
	case projection && fov, projection && intrinsics, fov && intrinsics:
		return Camera{}, errors.New("more than one lens; keep one of " + lenses)
	case projection:
		var c Camera
		m, err := parseMatrix(e.Projection)
		if err == nil {
			c, err = FromProjection(f, m)
		}
		if err != nil {
			return Camera{}, fmt.Errorf("projection: %w", err)
		}
		return c, nil
	case fov:
		if c := Perspective(f, *e.FOVX); *e.FOVX > 0 && *e.FOVX < 180 && usable(c.FX) {
			return c, nil
		}
		return Camera{}, fmt.Errorf("fov_x_deg is %g; it must be above 0 and below 180", *e.FOVX)
	case intrinsics:
		return e.intrinsics()
	}
	return Camera{}, errors.New("no lens; give " + lenses)
}

func (e file) intrinsics() (Camera, error) {
	for i, value := range []*float64{e.FX, e.FY, e.CX, e.CY} {
		key := []string{"fx", "fy", "cx", "cy"}[i]
		switch {
		case value == nil:
			return Camera{}, fmt.Errorf("%q is missing; fx, fy, cx and cy go together", key)
		case i < 2 && *value <= 0:
			return Camera{}, fmt.Errorf("%s is %g; it must be above 0", key, *value)
		case i < 2 && !usable(*value), !usable(1 + math.Abs(*value)):
			return Camera{}, fmt.Errorf("%s is %g, which is out of range; give it in pixels", key, *value)
		}
	}
	return Camera{FX: *e.FX, FY: *e.FY, CX: *e.CX, CY: *e.CY}, nil
}

func parseMatrix(value json.RawMessage) (Mat4, error) {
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
	var numbers [16]float64
	if len(cells) != len(numbers) {
		return Mat4{}, errShape
	}
	for i, cell := range cells {
		if !present(cell) || json.Unmarshal(cell, &numbers[i]) != nil {
			return Mat4{}, fmt.Errorf("row %d, column %d is %.20s, which is not a number", i/4+1, i%4+1, text.Safe(string(cell)))
		}
	}
	return FromRows(numbers), nil
}
