// Package calibrate fits a camera and the passes' conventions to a render's pixels.
//
// Depth implies normals, given a lens. [Fit] looks for the lens, the meaning of depth and the
// normals' space under which the implied normals match the stored ones. [FromPositions] reads the
// whole camera from a position pass. Both use a fixed sample of the pixels, so they are
// deterministic and their cost does not grow with the image.
package calibrate

import (
	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

// Grid is the layout of planes: top row first, with (x, y) at index y*W+x.
type Grid struct {
	W, H int
	// CenterX and CenterY are the display window's centre, in pixels from the planes' top left
	// corner, and DisplayWidth is its width. If DisplayWidth is 0, the planes are the display window.
	CenterX, CenterY, DisplayWidth float64
	// PixelAspect is a pixel's width over its height; 0 means 1. A fitted lens departs from it only
	// where the pixels clearly do.
	PixelAspect float64
}

// Frame is the passes to fit to. They are only read.
type Frame struct {
	Grid
	// Depth is positive and finite, or 0 for background. It may be planar, radial or inverse.
	Depth []float32
	// DepthStep is how coarsely the values in Depth were stored.
	DepthStep geom.DepthStep
	// InverseScale over a value is planar depth, should Depth be inverse; 0 means 1.
	InverseScale float64
	// Normal is as stored, with integers mapped to 0..1. Zero and NaN are passed over. Without it,
	// whatever is not known is assumed.
	Normal [3][]float32
}

// DepthType is what a stored depth measures.
type DepthType int

// The depth types. The zero value means unknown.
const (
	Planar  DepthType = iota + 1 // distance along the view axis
	Radial                       // distance along the pixel's ray
	Inverse                      // 1 / planar
)

// Encoding is how a normal's components are stored.
type Encoding int

// The encodings. The zero value means unknown.
const (
	Signed   Encoding = iota + 1 // n
	Unsigned                     // n/2 + ½
)

// Packing is how a normal is fitted into two channels. The zero value means that it is not.
type Packing int

// The packings.
const (
	XY         Packing = iota + 1 // z is left out, and is not negative
	Octahedral                    // see Cigolle et al., "A Survey of Efficient Representations for Independent Unit Vectors"
)

// Space says how to carry a decoded normal into view space.
type Space struct {
	// ViewFromStored is a rotation, possibly mirrored.
	ViewFromStored camera.Mat4
	// PerRay means that ViewFromStored leads into a frame that turns with each pixel's ray, as in
	// V-Ray. With r the unit ray, its axes are x = unit(r × (0, 1, 0)), y = x × r and z = −r.
	PerRay bool
}

// Model is one reading of a frame.
type Model struct {
	// Lens measures pixels from the planes' top left corner, and has no pose. If orthographic, its
	// scale is in the units of planar depth.
	Lens camera.Camera
	// Depth is what a value measures once Offset is added and, if Reversed, the sum is negated.
	Depth    DepthType
	Offset   float64
	Reversed bool
	Space    Space
	Encoding Encoding
	Packing  Packing
}

// Valid reports whether a model that comes from outside can serve as a prior.
func (m Model) Valid() bool {
	return m.Lens.FX > 0 && m.Lens.FY > 0 && m.Depth >= Planar && m.Depth <= Inverse &&
		m.Encoding >= Signed && m.Encoding <= Unsigned && m.Packing >= 0 && m.Packing <= Octahedral
}

// Odds is how likely something is before the pixels are read.
type Odds int

// The odds.
const (
	Excluded Odds = iota
	Unlikely
	Likely
)

// Known is what the fit must obey, and what it should lean on. Every field may be left zero.
type Known struct {
	Lens *camera.Camera // its pose is ignored
	// ShiftUnknown says that Lens gives only the field of view.
	ShiftUnknown bool
	Depth        DepthType
	// NotInverse rules out one depth type.
	NotInverse bool
	// Offset is the odds that depth has an offset.
	Offset Odds
	Space  *Space
	// PerRay says that the space turns with the ray, and no more.
	PerRay   bool
	Encoding Encoding
	Packing  Packing

	// ViewFromWorld is the inverse of the camera's pose. The normals' space snaps to it if it fits.
	ViewFromWorld *camera.Mat4
	// Prior is the model of a sequence's first frame. Each part of it is kept, bit for bit, unless
	// this frame clearly differs. The parts in PriorAssumed stay guesses for as long as they are kept.
	Prior        *Model
	PriorAssumed Parts
	// AssumedFOV is the horizontal field of view, in degrees, to use when nothing decides the lens;
	// 0 means 60.
	AssumedFOV float64
	// AssumedDepth is the depth type to use when nothing decides it; 0 means the best fit.
	AssumedDepth DepthType
}

// Parts is a set of a model's parts.
type Parts struct{ Lens, Depth, Offset, Space, Encoding bool }

// Result is what [Fit] found.
type Result struct {
	// Model is always complete and usable: known, fitted or, failing those, assumed.
	Model
	// World reports that Space is the rotation of Known.ViewFromWorld, and WrongPose that the normals
	// are in a world space that the pose does not lead to.
	World, WrongPose bool
	// Assumed marks the parts that neither the pixels nor Known decided. An assumed Space still
	// fits the surfaces that were sampled, if there were any.
	Assumed Parts
	// Contradicted marks the known parts that the pixels clearly speak against. They are obeyed all
	// the same, and Suggested is the model that the pixels prefer.
	Contradicted Parts
	Suggested    Model
	// Residual is the median angle, in degrees, between the stored normals and those from depth.
	Residual float64
	// Disagree reports that no model makes the normals match the depth, or a good part of it.
	Disagree bool
	// Logarithmic reports that depth seems to be so, and that Model only approximates it.
	Logarithmic bool
	// NotUnit reports that the normals, decoded as Encoding says, are not of length 1, even where no
	// filter has shortened them.
	NotUnit bool
	// Samples is how many smooth patches of surface the fit used.
	Samples int
}
