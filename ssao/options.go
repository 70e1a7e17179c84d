package ssao

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/ssao/analytic"
	"github.com/ssao/ssao/ssao/voxel"
)

// Method is a way of estimating occlusion.
type Method string

// The methods.
const (
	Cone    Method = "cone"    // the classic look, and the fastest
	Horizon Method = "horizon" // the closest to ray tracing
	Voxel   Method = "voxel"   // from a voxel grid's neighbouring cells
	None    Method = "none"    // only the analytic occluders
)

// Quality trades time for less noise and, in the horizon method, less error.
type Quality string

// The qualities.
const (
	Draft  Quality = "draft"
	Normal Quality = "normal"
	Best   Quality = "best"
)

const (
	maxSamples  = 1 << 14
	maxStrength = 100
	maxThreads  = 1 << 12
)

// Options are the settings of [Compute]. Start from [DefaultOptions], or name only what differs, as in
// Options{Method: Horizon}: while Quality or CPU is empty, every zero field takes its default, Strength too.
type Options struct {
	Method  Method
	Quality Quality
	// Radius is how far occluders reach, in scene units; finite and above 0, or 0 for the scene's default.
	Radius float64
	// Samples is the number of depth samples for a typical pixel, 1 to 16384, or 0 to follow Quality. Unless
	// NoDenoise is set, wide surfaces get half as many, and grass up to four times.
	Samples int
	// ConeAngle is the cone method's full opening angle in degrees; above 0, at most 180.
	ConeAngle float64
	// Thickness is how far the horizon method takes every surface to reach behind what is seen, in
	// scene units; finite and above 0, or 0 to estimate it for each object.
	Thickness float64
	// Strength scales the occlusion; 0 to 100, where 1 is physical.
	Strength float64
	// Falloff is the share of the radius, at its far end, over which occluders fade out; 0 to 1.
	Falloff float64
	// Exclude is 1 on pixels that neither cast nor receive occlusion, or nil. See [LoadMatte].
	Exclude *gbuffer.Plane
	// Look is what is done to the method's mask afterwards.
	Look
	// Seed picks the sampling pattern.
	Seed uint64
	// NoDenoise leaves the sampling pattern in the result.
	NoDenoise bool
	// Invert makes the mask 1 where occluded.
	Invert bool
	// BentNormal, Bounce and Edges ask for those planes of the [Result]. The first two need the cone
	// or horizon method, and Bounce the G-buffer's colour; Edges needs voxels.
	BentNormal, Bounce, Edges bool
	// Occluders, if not nil, are multiplied into any method's mask. They are in world space if the
	// camera has a pose and in view space otherwise, as are the voxels.
	Occluders *analytic.Scene
	// Voxels is the grid that the voxel method and Edges need.
	Voxels *voxel.Grid
	// VoxelSize is a cell's width in scene units, 1e-9 to 1e9.
	VoxelSize float64
	// VoxelOrigin is the lowest corner of cell (0, 0, 0).
	VoxelOrigin camera.Vec3
	// Threads is 1 to 4096, or 0 for every CPU. It never changes the result.
	Threads int
	CPU     CPU
}

// DefaultOptions returns the settings of the bare command.
func DefaultOptions() Options {
	return Options{Method: Cone, Quality: Normal, ConeAngle: 150, Strength: 1, Look: Look{Power: 1}, VoxelSize: 1, CPU: Auto}
}

// withDefaults completes options that were written as a partial literal. In complete ones a Strength of 0 is meant.
func (o Options) withDefaults() Options {
	if partial := o.Quality == "" || o.CPU == "" || o.Method != Cone && o.ConeAngle == 0; !partial {
		return o
	}
	d := DefaultOptions()
	o.Method, o.Quality, o.CPU = cmp.Or(o.Method, d.Method), cmp.Or(o.Quality, d.Quality), cmp.Or(o.CPU, d.CPU)
	o.ConeAngle, o.Strength, o.VoxelSize = cmp.Or(o.ConeAngle, d.ConeAngle), cmp.Or(o.Strength, d.Strength), cmp.Or(o.VoxelSize, d.VoxelSize)
	return o
}

// OptionError reports a setting that is out of range or does not go with the others.
type OptionError struct {
	Option  string // as the command spells it, without dashes in front: "cone-angle"
	Problem string
}

func (e *OptionError) Error() string { return e.Option + " " + e.Problem }

// Validate returns an [*OptionError] for the first setting that [Compute] would refuse.
func (o Options) Validate() error {
	o = o.withDefaults()
	sampled := o.Method == Cone || o.Method == Horizon
	for _, err := range []error{
		oneOf("method", o.Method, Cone, Horizon, Voxel, None),
		oneOf("quality", o.Quality, Draft, Normal, Best),
		o.CPU.validate(),
		inRange("radius", o.Radius, 0, math.MaxFloat32, "a distance above 0"),
		inRange("thickness", o.Thickness, 0, math.MaxFloat32, "a distance above 0"),
		inRange("samples", float64(o.Samples), 0, maxSamples, fmt.Sprintf("1 to %d", maxSamples)),
		inRange("cone-angle", o.ConeAngle, math.SmallestNonzeroFloat64, 180, "above 0 and at most 180 degrees"),
		inRange("strength", o.Strength, 0, maxStrength, fmt.Sprintf("0 to %d", maxStrength)),
		inRange("falloff", o.Falloff, 0, 1, "0 to 1"),
		o.validateLook(),
		inRange("threads", float64(o.Threads), 0, maxThreads, fmt.Sprintf("1 to %d, or 0 for all", maxThreads)),
		needs("bent-normal", o.BentNormal, sampled, "the cone or horizon method"),
		needs("bounce", o.Bounce, sampled, "the cone or horizon method"),
		o.validateGeometry(),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func oneOf[T ~string](option string, value T, allowed ...T) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return &OptionError{option, fmt.Sprintf("is %q; use one of %v", value, allowed)}
}

func inRange(option string, value, low, high float64, wanted string) error {
	if value >= low && value <= high {
		return nil
	}
	return &OptionError{option, fmt.Sprintf("is %g; it must be %s", value, wanted)}
}

func needs(option string, asked, present bool, what string) error {
	if asked && !present {
		return &OptionError{option, "needs " + what}
	}
	return nil
}
