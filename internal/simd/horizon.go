package simd

import "math/bits"

// Sectors is the number of parts of equal cosine weight that a half slice is cut into.
const Sectors = 32

// Field holds what [Solids] gives for a whole image, so that a vector of pixels of one phase finds its
// samples side by side. A row holds front, thickness and slopes in turn, each as four phases with a
// vector of padding before and after them. One more row of padding ends the image.
type Field struct {
	Values      []float32
	Height      int
	PhaseWidth  int
	PlaneStride int
}

// FieldPlanes is the number of planes in a row of a [Field].
const FieldPlanes = 3

// NewField returns a field, with memory from allocate, whose rows are still to be filled.
func NewField(width, height int, allocate func(n int) []float32) Field {
	f := Field{Height: height, PhaseWidth: (width + Phases - 1) / Phases}
	f.PlaneStride = Phases*(f.PhaseWidth+Lanes) + Lanes
	f.Values = allocate((height + 1) * FieldPlanes * f.PlaneStride)
	f.SetRow(height, [FieldPlanes][]float32{}, false)
	return f
}

// Plane is the memory of one plane of row y. It is longer than the image is wide.
func (f *Field) Plane(y, plane int) []float32 {
	return f.Values[(y*FieldPlanes+plane)*f.PlaneStride:][:f.PlaneStride]
}

// SetRow stores a row's front, thickness and slopes. Padding lies in front of everything, which the
// kernel takes to mean unknown.
func (f *Field) SetRow(y int, planes [FieldPlanes][]float32, vector bool) {
	for p, row := range planes {
		values, padding := f.Plane(y, p), [FieldPlanes]float32{-Far, 0, 0}[p]
		fill := func(from, to int) {
			for i := from; i < to; i++ {
				values[i] = padding
			}
		}
		split := Phased{Row: row}
		fill(0, Lanes)
		for phase := range Phases {
			start := f.phaseStart(phase)
			split.Phase[phase] = values[start:][:f.PhaseWidth]
			fill(start+len(row)/Phases, start+f.PhaseWidth+Lanes)
		}
		split.Split(vector)
	}
}

func (f *Field) phaseStart(phase int) int { return Lanes + phase*(f.PhaseWidth+Lanes) }

// HorizonStep is one sample along a half slice, for the pixels of one phase.
type HorizonStep struct {
	DX, DY int // in pixels
	// DU and DV are the same move at scale 1, and Along is its length along the slice.
	DU, DV, Along float32
	// MinScale leaves the step out for pixels whose scale is no greater: they see the radius so large
	// that the step is too short to matter.
	MinScale     float32
	start, shift int
}

// Locate prepares a step for the pixels of a phase.
func (f *Field) Locate(step *HorizonStep, phase int) {
	step.start, step.shift = f.phaseStart((phase+step.DX)&(Phases-1)), (phase+step.DX)>>2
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

// Horizon marches one half slice for every pixel of one phase of a row. The span's lens steps four
// pixels at a time, its X is 0, and its length is a whole number of vectors.
type Horizon struct {
	Span
	Guess
	Field  Field
	Steps  []HorizonStep
	EX, EY float32 // the slice's unit direction in the image plane
	Dither float32 // 0..1, added to sector numbers before they are rounded down
	// The half slice's weight is added to Total, and the occluded part of it to Occluded.
	Total, Occluded []float32
	// Record is filled only if its Covered is not nil.
	Record HorizonRecord
}

// HorizonRecord is what a march found, for callers that weigh each sample in their own way.
type HorizonRecord struct {
	// Weight is the half slice's, and Tangent the cosine between the view vector and the surface.
	Weight, Tangent []float32
	// At [step·len(Depth) + i], Covered holds the sectors that the step's sample hides, and Visible is
	// not 0 if that sample was seen, rather than continued from an earlier one or left out.
	Covered, Visible []uint32
}

// Run adds to Total and Occluded.
func (k *Horizon) Run(vector bool) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Total, k.Occluded)
	need(n, k.Record.Weight, k.Record.Tangent)
	need((k.Field.Height+1)*FieldPlanes*k.Field.PlaneStride, k.Field.Values)
	if k.Record.Covered != nil {
		need(n*len(k.Steps), k.Record.Covered, k.Record.Visible)
		clear(k.Record.Covered)
		clear(k.Record.Visible)
	}
	if vector && n%Lanes == 0 {
		horizonAVX2(k)
		return
	}
	for i, depth := range k.Depth {
		if depth > 0 {
			k.march(i, depth)
		}
	}
}

// halfSlice is the plane through a pixel's view vector and a direction in the image.
type halfSlice struct {
	rayLength       float32
	along, across   float32 // the direction's parts along the ray and square to it
	toward, outward float32 // the normal's parts along the view vector and square to it
}

func (k *Horizon) halfSlice(i int) halfSlice {
	u, v := (k.X0+float32(i)*k.DX)*k.Perspective, (k.Y0+float32(k.Y)*k.DY)*k.Perspective
	s := halfSlice{rayLength: sqrt(1 + u*u + v*v)}
	s.along = (k.EX*u + k.EY*v) / s.rayLength
	s.across = sqrt(1 - s.along*s.along)
	s.toward = atLeast(-k.facing(i)/s.rayLength, minFacing)
	s.outward = (k.Normal[0][i]*k.EX + k.Normal[1][i]*k.EY + s.along*s.toward) / s.across
	return s
}

// Axes returns pixel i's view vector, and the unit vector square to it that points along the slice.
func (k *Horizon) Axes(i int) (view, outward [3]float32) {
	s := k.halfSlice(i)
	scale := -k.Perspective / s.rayLength
	view = [3]float32{(k.X0 + float32(i)*k.DX) * scale, (k.Y0 + float32(k.Y)*k.DY) * scale, 1 / s.rayLength}
	for axis, e := range [3]float32{k.EX, k.EY, 0} {
		outward[axis] = (e + s.along*view[axis]) / s.across
	}
	return view, outward
}

// SliceWeight is the cosine-weighted measure of the directions between the view vector and the angle θ
// whose cosine is c: toward·sin²θ + outward·(θ − sin θ cos θ), the latter as a polynomial.
func SliceWeight(toward, outward, c float32) float32 {
	square := c * c
	return toward*(1-square) + outward*(1.5707963-c*(1.98-square*(.215+.1942037*square)))
}

func (k *Horizon) march(i int, depth float32) {
	s, field, guess, lens := k.halfSlice(i), &k.Field, k.Guess, k.Lens
	nx, ny, facing, scale := k.Normal[0][i], k.Normal[1][i], k.facing(i), lens.scale(depth)
	margin, distance := slack(&k.Step, depth, facing), depth*s.rayLength
	tangent := -s.outward / sqrt(s.outward*s.outward+s.toward*s.toward)
	whole := atLeast(SliceWeight(s.toward, s.outward, tangent), 1e-5)
	toward, outward := s.toward*Sectors/whole, s.outward*Sectors/whole
	// sector is where a point at depth z lies, on the ray of a step that is along the slice.
	sector := func(z, along float32) float32 {
		a, b := distance-z*(s.rayLength+along*s.along), lens.scale(z)*along*s.across
		return SliceWeight(toward, outward, atLeast(a/sqrt(a*a+b*b), tangent)) + k.Dither
	}

	// The last surface that was seen, which starts as the pixel's own.
	lastZ, lastAlong, lastThickness, lastSlope := depth, float32(0), float32(0), (nx*k.EX+ny*k.EY)*slope(facing)
	previousZ, previousAlong := depth, float32(0)
	var covered uint32
	for j := range k.Steps {
		step := &k.Steps[j]
		if scale <= step.MinScale {
			continue
		}
		// The depths between which the sample's ray is within reach.
		a, b := s.rayLength+step.Along*s.along, step.Along*s.across
		inverse, miss := 1/(a*a+b*b*lens.Perspective), b*scale*s.rayLength
		chord := guess.Reach*guess.Reach - miss*miss*inverse
		if chord <= 0 {
			break
		}
		middle, half := distance*a*inverse, sqrt(chord*inverse)

		at := int(min(uint(int(k.Y)+step.DY), uint(field.Height)))*FieldPlanes*field.PlaneStride +
			step.start + min(max(i+step.shift, -1), field.PhaseWidth)
		z, thickness := field.Values[at], field.Values[at+field.PlaneStride]*guess.Thickness
		rise := (step.Along - lastAlong) * lastSlope
		expected := lastZ + lens.scale(lastZ)*rise/atLeast(1-rise*lens.Perspective, 1e-3)
		if z+thickness < middle-half {
			z, thickness = expected, lastThickness*guess.Continued
		} else {
			x, y := unpackSlopes(field.Values[at+2*field.PlaneStride])
			lastZ, lastAlong, lastThickness, lastSlope = z, step.Along, thickness, x*k.EX+y*k.EY
			if k.Record.Covered != nil {
				k.Record.Visible[j*len(k.Depth)+i] = 1<<32 - 1
			}
		}

		front, back := atLeast(z, middle-half), atMost(z+thickness, middle+half)
		if front < back && (front-depth)*facing+lens.scale(front)*(nx*step.DU+ny*step.DV) > margin {
			from, to := sector(front, step.Along), sector(back, step.Along)
			if abs(z-expected) < guess.Join*scale*step.Along {
				before := float32(Sectors)
				if previousAlong > 0 {
					before = sector(previousZ, previousAlong)
				}
				from, to = atMost(from, before), atLeast(to, before)
			}
			hidden := ^uint32(0) << uint32(int32(from)) &^ (^uint32(0) << uint32(int32(to)))
			covered |= hidden
			if k.Record.Covered != nil {
				k.Record.Covered[j*len(k.Depth)+i] = hidden
			}
		}
		previousZ, previousAlong = front, step.Along
	}
	// Slices are spaced evenly in the image, which is unevenly round the view vector.
	weight := whole / (s.rayLength * s.across * s.across)
	k.Record.Weight[i], k.Record.Tangent[i] = weight, tangent
	k.Total[i] += weight
	k.Occluded[i] += weight * float32(bits.OnesCount32(covered)) / Sectors
}
