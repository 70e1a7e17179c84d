// Package headercam reads the camera that a renderer left in an image's header.
package headercam

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/codec/raster"
)

// Reading is the camera that a header gives, read one way.
type Reading struct {
	// Lens measures pixels from the display window's top left corner, and has no pose.
	Lens *camera.Camera
	// ShiftUnknown says that the header gives only the field of view.
	ShiftUnknown  bool
	WorldFromView *camera.Mat4
}

// Found is what a header says. Whatever it lacks, or holds in a form that makes no sense, is zero.
type Found struct {
	// Reading is the likeliest. Others are for the pixels to choose from, where a producer is not consistent.
	Reading
	Others []Reading
	// Planar and Radial say how the producer is known to measure depth.
	Planar, Radial bool
	// UsualFOV is the horizontal field of view of the producer's default camera, in degrees.
	UsualFOV float64
	// Panoramic says that the projection is neither perspective nor orthographic.
	Panoramic bool
}

// Read looks for a camera in the given part, and then in the other parts of its view.
func Read(parts []raster.Part, part int, frame camera.Frame) Found {
	h := header{&parts[part]}
	view, _ := parts[part].Attribute("view")
	for p := range parts {
		if other, _ := parts[p].Attribute("view"); len(other.Text) == 0 || slices.Equal(other.Text, view.Text) {
			h = append(h, &parts[p])
		}
	}
	found := producer(h, frame)
	found.Reading = h.read(frame, dialect{})
	for _, d := range []dialect{{otherAxes: true}, {degrees: true}, {otherAxes: true, degrees: true}} {
		other := h.read(frame, d)
		same := func(r Reading) bool { return reflect.DeepEqual(r, other) }
		if !same(found.Reading) && !slices.ContainsFunc(found.Others, same) {
			found.Others = append(found.Others, other)
		}
	}
	return found
}

// dialect picks the less usual meaning of what producers write in two ways.
type dialect struct {
	otherAxes bool // the camera looks down −z
	degrees   bool // an angle that could be in radians is not
}

// read takes the lens and the pose, each from the first set of attributes that has it.
func (h header) read(frame camera.Frame, d dialect) Reading {
	found := standard(h, frame)
	for _, vendor := range []Reading{arnold(h, frame), vray(h, frame, d), redshift(h, frame, d), unreal(h, frame)} {
		if found.Lens == nil && vendor.Lens != nil {
			found.Lens, found.ShiftUnknown = vendor.Lens, vendor.Lens.CX == float64(frame.Width)/2 && vendor.Lens.CY == float64(frame.Height)/2
		}
		found.WorldFromView = cmp.Or(found.WorldFromView, vendor.WorldFromView)
	}
	return found
}

// header is the parts whose attributes apply, the most trusted first.
type header []*raster.Part

func (h header) attribute(names ...string) (raster.Attribute, bool) {
	for _, part := range h {
		for _, name := range names {
			if a, ok := part.Attribute(name); ok {
				return a, true
			}
		}
	}
	return raster.Attribute{}, false
}

// hasPrefix reports whether any attribute's name starts with one of the prefixes.
func (h header) hasPrefix(prefixes ...string) bool {
	for _, part := range h {
		for _, a := range part.Attributes {
			if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(a.Name, prefix) }) {
				return true
			}
		}
	}
	return false
}

// numbers returns the first of the attributes as n finite numbers, parsing text if need be, or nil.
func (h header) numbers(n int, names ...string) []float64 {
	a, _ := h.attribute(names...)
	values := a.Numbers
	if len(a.Text) == 1 && len(values) == 0 {
		for field := range strings.FieldsFuncSeq(a.Text[0], func(r rune) bool { return strings.ContainsRune(" ,[](){}", r) }) {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return nil
			}
			values = append(values, value)
		}
	}
	if len(values) != n || slices.ContainsFunc(values, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat32) }) {
		return nil
	}
	return values
}

// number is 0 if the attribute is missing.
func (h header) number(names ...string) float64 {
	if values := h.numbers(1, names...); values != nil {
		return values[0]
	}
	return 0
}

// rowVectorMatrix reads a matrix that has its translation in the last row, and transposes it.
func (h header) rowVectorMatrix(names ...string) (camera.Mat4, bool) {
	if values := h.numbers(16, names...); values != nil {
		return camera.FromRows([16]float64(values)).Transpose(), true
	}
	return camera.Mat4{}, false
}

// forwardFromView turns view space into a camera space with x right, y up and z forward, and back.
var forwardFromView = camera.Mat4{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, -1, 0}, {0, 0, 0, 1}}

func pose(worldFromView camera.Mat4) *camera.Mat4 {
	checked, err := camera.Pose(worldFromView)
	if err != nil {
		return nil
	}
	return &checked
}

func perspective(frame camera.Frame, fovXDegrees float64) *camera.Camera {
	if fovXDegrees < 1e-3 || fovXDegrees >= 180 {
		return nil
	}
	return new(camera.Perspective(frame, fovXDegrees))
}

// fovOf is the field of view of a focal length on a film of the given width, or 0.
func fovOf(focal, width float64) float64 {
	if focal <= 0 || width <= 0 {
		return 0
	}
	return math.Atan(width/2/focal) * 360 / math.Pi
}
