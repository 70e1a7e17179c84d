package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
)

// Sectors is the number of parts of equal cosine weight that a half slice is cut into.
const Sectors = 32

// minElevation, in radians above the tangent plane, is more than the error of a continued surface or
// of an 8-bit normal, and less than would hide a sector.
const minElevation = .01

// HorizonStep is one sample along a half slice, for the pixels of one phase.
type HorizonStep struct {
	DX, DY int // in pixels
	// DU and DV are the same move at scale 1, and Along is its length along the slice.
	DU, DV, Along float32
	// MinScale leaves the step out for pixels whose scale is no greater: they see the radius so large
	// that the step is too short to matter.
	MinScale float32
	// In its row of the field, the sample of the phase's pixel i is at start + shift + i, past the padding.
	start, shift int
}

// Guess is what the horizon kernel assumes about geometry that the camera did not see.
type Guess struct {
	Reach float32 // occluders end at this distance, in scene units
	// Thickness scales the field's thickness, and Continued scales it again where the last visible
	// surface is continued behind something or off the image.
	Thickness, Continued float32
	// Join links a sample to the one before when it is off that one's plane by less than this share
	// of its distance.
	Join float32
}

// One walk along the steps gives several marches, under different guesses at the hidden geometry. How they
// disagree tells how much is hidden, and of what kind.
const (
	asGuessed   = iota
	thinMarch   // solids are thinner, and not joined
	thickMarch  // solids are thicker
	endless     // solids have no end
	seenOnly    // nothing is continued
	nearOnly    // only what is near counts
	farReaching // thick solids count from beyond the radius, where they hint at hidden ones within it
	Marches

	thinShare, thickShare, nearShare, farShare = .3, 3, .35, 1.6
)

// Horizon marches one half slice for every pixel of one phase of a row. The span's lens steps four
// pixels at a time, its X counts the phase's pixels, and its length should be a multiple of MaxLanes.
type Horizon struct {
	Span
	Guess
	Field Field
	Phase int
	// Shading holds the normals that weight the directions. The span's say what lies under the surface.
	Shading [3][]float32
	// Steps get longer one by one, and were placed in the field.
	Steps  []HorizonStep
	EX, EY float32 // the slice's unit direction in the image plane
	Dither float32 // 0..1, added to sector numbers before they are rounded down
	// Share is one over the number of half slices.
	Share float32
	// Occlusion has this half slice's part added to it, for each march. All but the first may be nil together.
	Occlusion [Marches][]float32
	// Record's Covered and Continued may be nil.
	Record HorizonRecord

	toLeft, toRight, toTop, toBottom float32 // from the phase's pixel 0 to the image's borders, at scale 1
}

// HorizonRecord is what a march found, for callers that weigh each sample in their own way.
type HorizonRecord struct {
	// Weight is the occlusion that one sector stands for. Tangent is the cosine between the view vector
	// and the surface, within the slice.
	Weight, Tangent []float32
	// Hidden holds the sectors that the first march hid.
	Hidden []uint32
	// At [step·len(Depth) + i], Covered holds the sectors that the step's sample hides, and Continued is
	// not 0 if that sample was hidden, and an earlier one's surface stood in for it. A step off the image
	// takes the nearest pixel's surface.
	Covered, Continued []uint32
}

// Run adds to Occlusion.
func (k *Horizon) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Occlusion[0], k.Record.Weight, k.Record.Tangent, k.Shading[0], k.Shading[1], k.Shading[2])
	need(n, k.Record.Hidden)
	need(k.Field.Height*FieldPlanes*k.Field.PlaneStride, k.Field.Values)
	if k.Record.Covered != nil {
		need(n*len(k.Steps), k.Record.Covered, k.Record.Continued)
		clear(k.Record.Covered)
		clear(k.Record.Continued)
	}
	// A little is added so that a step to the outermost pixel is not cut short by a rounding.
	const rounding = .01
	k.toLeft, k.toRight = (-float32(k.Phase)-rounding)*k.DX/Phases, (float32(k.Field.Width-1-k.Phase)+rounding)*k.DX/Phases
	k.toTop, k.toBottom = (-float32(k.Y)-rounding)*k.DY, (float32(k.Field.Height-1-int(k.Y))+rounding)*k.DY
	var done int
	if k.Occlusion[1] == nil {
		done = horizonVector(path, k, n)
	} else {
		need(n, k.Occlusion[:]...)
		done = horizonVariantsVector(path, k, n)
	}
	for i := done; i < n; i++ {
		if depth := k.Depth[i]; depth > 0 {
			k.march(i, depth)
		}
	}
}

// Source is the last step, up to j, at which pixel i saw a surface, or −1 for the pixel's own.
func (k *Horizon) Source(record *HorizonRecord, i, j int) int {
	scale := k.Scale(k.Depth[i])
	for j >= 0 && (record.Continued[j*len(k.Depth)+i] != 0 || scale <= k.Steps[j].MinScale) {
		j--
	}
	return j
}
