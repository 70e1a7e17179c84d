// Package ssao computes ambient occlusion from a G-buffer.
package ssao

import (
	"time"

	"github.com/ssao/ssao/gbuffer"
)

// Result is what [Compute] makes. Planes that were not asked for are nil.
type Result struct {
	// Mask is visibility: 1 open, 0 occluded, and 1 on the background except where a blurred picture spills over it.
	Mask *gbuffer.Plane
	// BentNormal is the mean open direction, a unit vector in view space, and 0 on the background.
	BentNormal [3]*gbuffer.Plane
	// Bounce is the R, G and B that arrive from the occluders.
	Bounce [3]*gbuffer.Plane
	// Edges is 1 on the voxel model's edges and 0 elsewhere.
	Edges *gbuffer.Plane
	// Radius is the one that was used, in scene units.
	Radius float64
	// Samples is the number of depth samples for a typical pixel, and 0 for the methods that take none.
	Samples int
	// Warnings are likely mistakes in the input, one line each.
	Warnings []string
	// OcclusionTime and DenoiseTime split the wall-clock time between the two stages.
	OcclusionTime, DenoiseTime time.Duration

	tint     [3]float64
	inverted bool
}
