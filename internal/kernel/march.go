package kernel

import (
	"math/bits"

	"github.com/ssao/ssao/internal/geom"
)

// halfSlice is the plane through a pixel's view vector and a direction in the image.
type halfSlice struct {
	rayLength       float32
	along, across   float32 // the direction's parts along the ray and square to it
	toward, outward float32 // the normal's parts along the view vector and square to it
}

func (k *Horizon) halfSlice(i int) halfSlice {
	u, v := (k.X0+float32(i)*k.DX)*k.Perspective, (k.Y0+float32(k.Y)*k.DY)*k.Perspective
	s := halfSlice{rayLength: geom.Sqrt(1 + u*u + v*v)}
	s.along = (k.EX*u + k.EY*v) / s.rayLength
	s.across = geom.Sqrt(1 - s.along*s.along)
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
func (s halfSlice) lastStep(distance, reach float32, lens *geom.Lens) float32 {
	clearance := geom.Sqrt(atLeast(distance*distance-reach*reach, 0))*lens.Perspective + lens.Orthographic
	return reach * s.rayLength / atLeast(s.across*clearance-reach*s.along, 1e-20)
}

// The march remembers the first sector that the sample before hid, and joins the next sample to it. These
// stand in where it hid none: under the tangent plane it joins from the last sector, and out of reach
// it does not join. One number serves all three so that the vector kernel needs one register.
const (
	underSurface = Sectors
	outOfReach   = -1
)

// marcher is one pixel's way along a half slice.
type marcher struct {
	halfSlice
	depth, scale, facing, nx, ny float32
	toLeft, toRight              float32
	tangent, perWeight           float32
}

func (k *Horizon) march(i int, depth float32) {
	m := marcher{halfSlice: k.halfSlice(i), depth: depth, scale: k.Scale(depth), facing: k.facing(i), nx: k.Normal[0][i], ny: k.Normal[1][i]}
	m.tangent = -m.outward / geom.Sqrt(m.outward*m.outward+m.toward*m.toward)
	whole := atLeast(SliceWeight(m.toward, m.outward, m.tangent), 1e-5)
	m.toLeft, m.toRight = k.toLeft-float32(i)*k.DX, k.toRight-float32(i)*k.DX
	m.perWeight = Sectors / whole
	level, inFront := depth*m.facing+slack(&k.Step, depth, m.facing), depth-k.Reach
	lastStep := m.lastStep(depth*m.rayLength, k.Reach, &k.Lens)
	values, stride := k.Field.Values, k.Field.PlaneStride

	var seen *HorizonStep // the last one whose sample was not hidden
	seenAt, covered, previous := 0, uint32(0), float32(underSurface)
	for j := range k.Steps {
		step := &k.Steps[j]
		if step.Along >= lastStep {
			break
		}
		if m.scale <= step.MinScale {
			continue
		}
		at := step.start + min(max(i+step.shift, -1), k.Field.PhaseWidth)
		z, thickness := values[at], values[at+stride]*k.Thickness
		last, lastAt, hidden := seen, seenAt, z+thickness < inFront
		if !hidden {
			seen, seenAt = step, at
		} else if k.Record.Covered != nil {
			k.Record.Continued[j*len(k.Depth)+i] = 1<<32 - 1
		}
		if hidden || !(step.sameRowDU >= m.toLeft && step.sameRowDU <= m.toRight) {
			z, thickness = k.continueSurface(&m, seen, seenAt, step)
		}
		if !(z*m.facing+k.Scale(z)*(m.nx*step.DU+m.ny*step.DV-minElevation*step.Along) > level) {
			previous = underSurface
			continue
		}
		from, to, inReach := k.sectors(&m, step, z, thickness)
		if !inReach {
			previous = outOfReach
			continue
		}
		before, expected := previous, z
		if previous = from; !hidden {
			expected, _ = k.continueSurface(&m, last, lastAt, step)
		}
		if before > outOfReach && geom.Abs(z-expected) < k.Join*m.scale*step.Along {
			from, to = atMost(from, before), atLeast(to, before)
		}
		sectors := ^uint32(0) << uint32(int32(from)) &^ (^uint32(0) << uint32(int32(to)))
		covered |= sectors
		if k.Record.Covered != nil {
			k.Record.Covered[j*len(k.Depth)+i] = sectors
		}
	}
	// Slices are spaced evenly in the image, which is unevenly round the view vector.
	weight := whole * k.Share / (Sectors * m.rayLength * m.across * m.across)
	k.Record.Weight[i], k.Record.Tangent[i] = weight, m.tangent
	k.Occlusion[i] += weight * float32(bits.OnesCount32(covered))
}

// continueSurface carries the plane of an earlier step's sample, or for nil the pixel's own, to a step.
func (k *Horizon) continueSurface(m *marcher, from *HorizonStep, at int, to *HorizonStep) (z, thickness float32) {
	var slopes float32
	du, dv := to.DU, to.DV
	if f := &k.Field; from != nil {
		z, thickness, slopes = f.Values[at], f.Values[at+f.PlaneStride], f.Values[at+2*f.PlaneStride]
		du, dv = du-atMost(atLeast(from.DU, m.toLeft), m.toRight), dv-from.clampedDV
	} else {
		z, slopes = m.depth, packSlopes(m.nx, m.ny, m.facing)
	}
	x, y := unpackSlopes(slopes)
	rise := x*du + y*dv
	return z + k.Scale(z)*rise/atLeast(1-rise*k.Perspective, 1e-3), thickness * k.Thickness * k.Continued
}

// intersectSphere returns the depths between which a ray is within reach of a point at a distance.
// Moment is the ray's length times how far it passes from the point.
func (k *Horizon) intersectSphere(forward, sideways, distance, moment float32) (enter, leave float32) {
	perLengthSquared := 1 / (forward*forward + sideways*sideways*k.Perspective)
	closest := distance * forward * perLengthSquared
	halfChord := geom.Sqrt(atLeast(k.Reach*k.Reach-moment*moment*perLengthSquared, 0) * perLengthSquared)
	return closest - halfChord, closest + halfChord
}

// sectors returns the range that is hidden by the part of a solid that is within reach.
func (k *Horizon) sectors(m *marcher, step *HorizonStep, z, thickness float32) (from, to float32, inReach bool) {
	// The sample's ray, for one unit of depth: away from the camera along the pixel's ray, and square to it.
	forward, sideways, distance := m.rayLength+step.Along*m.along, step.Along*m.across, m.depth*m.rayLength
	enter, leave := k.intersectSphere(forward, sideways, distance, sideways*m.scale*m.rayLength)
	front, back := atLeast(z, enter), atMost(z+thickness, leave)
	if !(front < back) {
		return 0, 0, false
	}
	cosine := func(z float32) float32 {
		x, y := distance-z*forward, k.Scale(z)*sideways
		return atLeast(x/geom.Sqrt(x*x+y*y), m.tangent)
	}
	return SliceWeight(m.toward, m.outward, cosine(front))*m.perWeight + k.Dither,
		SliceWeight(m.toward, m.outward, cosine(back))*m.perWeight + k.Dither, true
}
