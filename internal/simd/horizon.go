package simd

import "math/bits"

// Sectors is the number of parts of equal cosine weight that a half slice is cut into.
const Sectors = 32

// minElevation, in radians above the tangent plane, is more than the error of a continued surface or
// of an 8-bit normal, and less than would hide a sector.
const minElevation = .01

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

// Thickness is that of pixel (x, y).
func (f *Field) Thickness(x, y int) float32 { return f.Plane(y, 1)[f.phaseStart(x%Phases)+x/Phases] }

func (f *Field) phaseStart(phase int) int { return Lanes + phase*(f.PhaseWidth+Lanes) }

// HorizonStep is one sample along a half slice, for the pixels of one phase.
type HorizonStep struct {
	DX, DY int // in pixels
	// DU and DV are the same move at scale 1, and Along is its length along the slice.
	DU, DV, Along float32
	// MinScale leaves the step out for pixels whose scale is no greater: they see the radius so large
	// that the step is too short to matter.
	MinScale float32
	// The step of the phase's pixel i is the field's value at start + shift + i.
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

// Horizon marches one half slice for every pixel of one phase of a row. The span's lens steps four
// pixels at a time, its X is 0, and its length is a whole number of vectors.
type Horizon struct {
	Span
	Guess
	Field Field
	Phase int
	// Steps get longer one by one. Run writes to them, so each goroutine needs its own.
	Steps  []HorizonStep
	EX, EY float32 // the slice's unit direction in the image plane
	Dither float32 // 0..1, added to sector numbers before they are rounded down
	// Share is one over the number of half slices.
	Share float32
	// Occlusion has this half slice's part added to it.
	Occlusion []float32
	// Record's Covered and Continued may be nil.
	Record HorizonRecord
}

// HorizonRecord is what a march found, for callers that weigh each sample in their own way.
type HorizonRecord struct {
	// Weight is the occlusion that one sector stands for. Tangent is the cosine between the view vector
	// and the surface, within the slice.
	Weight, Tangent []float32
	// At [step·len(Depth) + i], Covered holds the sectors that the step's sample hides, and Continued is
	// not 0 if that sample was hidden, and an earlier one's surface stood in for it.
	Covered, Continued []uint32
}

// Run adds to Occlusion.
func (k *Horizon) Run(vector bool) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Occlusion, k.Record.Weight, k.Record.Tangent)
	need((k.Field.Height+1)*FieldPlanes*k.Field.PlaneStride, k.Field.Values)
	if k.Record.Covered != nil {
		need(n*len(k.Steps), k.Record.Covered, k.Record.Continued)
		clear(k.Record.Covered)
		clear(k.Record.Continued)
	}
	for j := range k.Steps {
		step := &k.Steps[j]
		row, column := min(uint(int(k.Y)+step.DY), uint(k.Field.Height)), k.Phase+step.DX
		step.start, step.shift = int(row)*FieldPlanes*k.Field.PlaneStride+k.Field.phaseStart(column&(Phases-1)), column>>2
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

// Source is the last step, up to j, at which pixel i saw a surface, or −1 for the pixel's own.
func (k *Horizon) Source(record *HorizonRecord, i, j int) int {
	scale := k.scale(k.Depth[i])
	for j >= 0 && (record.Continued[j*len(k.Depth)+i] != 0 || scale <= k.Steps[j].MinScale) {
		j--
	}
	return j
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

// lastStep is how far along the slice the rays still pass within reach of a point at a distance.
func (s halfSlice) lastStep(distance, reach float32, lens *Lens) float32 {
	clearance := sqrt(atLeast(distance*distance-reach*reach, 0))*lens.Perspective + lens.Orthographic
	return reach * s.rayLength / atLeast(s.across*clearance-reach*s.along, 1e-20)
}

// In place of the sector of the sample before: it lay under the tangent plane, or out of reach.
const (
	underSurface = Sectors
	outOfReach   = -1
)

func (k *Horizon) march(i int, depth float32) {
	s, field, guess, lens := k.halfSlice(i), &k.Field, k.Guess, k.Lens
	nx, ny, facing, scale := k.Normal[0][i], k.Normal[1][i], k.facing(i), lens.scale(depth)
	margin, distance := slack(&k.Step, depth, facing), depth*s.rayLength
	lastStep, inFront := s.lastStep(distance, guess.Reach, &lens), depth-guess.Reach
	tangent := -s.outward / sqrt(s.outward*s.outward+s.toward*s.toward)
	whole := atLeast(SliceWeight(s.toward, s.outward, tangent), 1e-5)
	toward, outward := s.toward*Sectors/whole, s.outward*Sectors/whole

	// The last surface that was seen, which starts as the pixel's own.
	lastZ, lastRise, lastThickness := depth, float32(0), float32(0)
	slopeX, slopeY := unpackSlopes(packSlopes(nx, ny, facing))
	covered, previous := uint32(0), float32(underSurface)
	for j := range k.Steps {
		step := &k.Steps[j]
		if step.Along >= lastStep {
			break
		}
		if scale <= step.MinScale {
			continue
		}
		at := step.start + min(max(i+step.shift, -1), field.PhaseWidth)
		z, thickness := field.Values[at], field.Values[at+field.PlaneStride]*guess.Thickness
		rise := slopeX*step.DU + slopeY*step.DV - lastRise
		expected := lastZ + lens.scale(lastZ)*rise/atLeast(1-rise*lens.Perspective, 1e-3)
		if z+thickness < inFront {
			z, thickness = expected, lastThickness*guess.Continued
			if k.Record.Covered != nil {
				k.Record.Continued[j*len(k.Depth)+i] = 1<<32 - 1
			}
		} else {
			slopeX, slopeY = unpackSlopes(field.Values[at+2*field.PlaneStride])
			lastZ, lastRise, lastThickness = z, slopeX*step.DU+slopeY*step.DV, thickness
		}
		before := previous
		previous = underSurface
		if !((z-depth)*facing+lens.scale(z)*(nx*step.DU+ny*step.DV-minElevation*step.Along) > margin) {
			continue
		}

		// The part of the solid that is within reach.
		a, b := s.rayLength+step.Along*s.along, step.Along*s.across
		inverse, miss := 1/(a*a+b*b*lens.Perspective), b*scale*s.rayLength
		middle, half := distance*a*inverse, sqrt(atLeast(guess.Reach*guess.Reach-miss*miss*inverse, 0)*inverse)
		front, back := atLeast(z, middle-half), atMost(z+thickness, middle+half)
		if previous = outOfReach; !(front < back) {
			continue
		}
		sector := func(z float32) float32 {
			x, y := distance-z*a, lens.scale(z)*b
			return SliceWeight(toward, outward, atLeast(x/sqrt(x*x+y*y), tangent)) + k.Dither
		}
		from, to := sector(front), sector(back)
		previous = from
		if before > outOfReach && abs(z-expected) < guess.Join*scale*step.Along {
			from, to = atMost(from, before), atLeast(to, before)
		}
		hidden := ^uint32(0) << uint32(int32(from)) &^ (^uint32(0) << uint32(int32(to)))
		covered |= hidden
		if k.Record.Covered != nil {
			k.Record.Covered[j*len(k.Depth)+i] = hidden
		}
	}
	// Slices are spaced evenly in the image, which is unevenly round the view vector.
	weight := whole * k.Share / (Sectors * s.rayLength * s.across * s.across)
	k.Record.Weight[i], k.Record.Tangent[i] = weight, tangent
	k.Occlusion[i] += weight * float32(bits.OnesCount32(covered))
}
