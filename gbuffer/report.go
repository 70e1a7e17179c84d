package gbuffer

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/ssao/ssao/camera"
)

// Report says how [Load] understood a frame, and where each value came from. Its file and channel
// names are as the user or the file gave them; its sentences are safe to print.
type Report struct {
	Width  int          `json:"width"` // of the data window
	Height int          `json:"height"`
	Depth  DepthReport  `json:"depth"`
	Normal NormalReport `json:"normal"`
	Camera CameraReport `json:"camera"`
	Color  *ColorReport `json:"color,omitempty"`
	// Notes say what had to be assumed, and which flag settles it.
	Notes []string `json:"notes,omitempty"`
	// Warnings say what looks wrong, and which flag helps.
	Warnings []string `json:"warnings,omitempty"`
	// Conventions lets the report serve as [Source.Like] after a trip through JSON. What it holds may
	// change from release to release.
	Conventions json.RawMessage `json:"conventions,omitempty"`

	// settled is what a later frame of the sequence takes from this one.
	settled *conventions
}

// Origin is where a value came from.
type Origin string

// The origins, from the most trusted to the least.
const (
	FromFlags      Origin = "flags"
	FromCameraFile Origin = "camera file"
	FromHeader     Origin = "header"
	FromPosition   Origin = "position pass"
	FromFit        Origin = "fit" // to the pixels
	FromFirstFrame Origin = "first frame"
	Assumed        Origin = "assumed"
)

// Pass is where a pass was found.
type Pass struct {
	File     string   `json:"file,omitempty"`
	Part     int      `json:"part"`
	Channels []string `json:"channels,omitempty"`
}

// DepthReport describes the depth pass, or the position pass that stood in for it.
type DepthReport struct {
	Pass
	Type   DepthType `json:"type"`
	Source Origin    `json:"source"` // of Type
	Layers int       `json:"layers"` // more than 1 only for a deep image
	// Offset is what the fit found must be added to the stored values, and Reversed that the sum is
	// negated. Such depth has no known unit.
	Offset   float64 `json:"offset,omitempty"`
	Reversed bool    `json:"reversed,omitempty"`
}

// NormalReport describes the normals. Pass is zero if they were all rebuilt from depth.
type NormalReport struct {
	Pass
	Space NormalSpace `json:"space"`
	// Axes spells out a space that shares the view's axes, as in "-x,y,z".
	Axes           NormalSpace    `json:"axes,omitempty"`
	Source         Origin         `json:"source"` // of Space
	Encoding       NormalEncoding `json:"encoding,omitempty"`
	EncodingSource Origin         `json:"encoding_source,omitempty"`
	// Rotation is the camera's pose without its translation, as world-space normals show it. It is nil
	// for other normals, and if the pixels leave it open.
	Rotation *camera.Mat4 `json:"rotation,omitempty"`
}

// CameraReport describes the camera over the display window.
type CameraReport struct {
	Projection string  `json:"projection"` // "perspective" or "orthographic"
	FOVX       float64 `json:"fov_x_deg"`  // 0 if orthographic
	FOVY       float64 `json:"fov_y_deg"`
	OrthoWidth float64 `json:"ortho_width,omitempty"`
	// ShiftX and ShiftY run from the view axis to the picture's centre, right and up, in widths.
	ShiftX     float64 `json:"shift_x"`
	ShiftY     float64 `json:"shift_y"`
	Source     Origin  `json:"source"`                // of the lens
	PoseSource Origin  `json:"pose_source,omitempty"` // empty if the pose is unknown
	// PoseDoubt is empty unless the normals contradict the pose. That matters only to what is placed in
	// world space, so it is not among the warnings.
	PoseDoubt string `json:"pose_doubt,omitempty"`
}

// ColorReport describes the colour pass.
type ColorReport struct {
	Pass
	// SRGB says that the file held 8- or 16-bit sRGB, which was decoded.
	SRGB bool `json:"srgb"`
}

// Summary is the report in one line.
func (r *Report) Summary() string {
	normals := fmt.Sprintf("%s normals (%s)", r.Normal.Space, r.Normal.Source)
	if r.Normal.File == "" {
		normals = "normals rebuilt from depth"
	}
	return strings.Join([]string{
		fmt.Sprintf("%dx%d", r.Width, r.Height),
		fmt.Sprintf("%s depth (%s)", r.Depth.Type, r.Depth.Source),
		normals,
		fmt.Sprintf("%s (%s)", r.Camera.lens(), r.Camera.Source),
	}, ", ")
}

func (c CameraReport) lens() string {
	lens := fmt.Sprintf("fov %.4g°", c.FOVX)
	if c.OrthoWidth != 0 {
		lens = fmt.Sprintf("orthographic %.4g wide", c.OrthoWidth)
	}
	if max(c.ShiftX, -c.ShiftX, c.ShiftY, -c.ShiftY) >= 0.0005 {
		lens += fmt.Sprintf(" shifted %.3f,%.3f", c.ShiftX, c.ShiftY)
	}
	return lens
}
