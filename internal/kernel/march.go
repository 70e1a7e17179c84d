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
	u, v := (k.X0+float32(int(k.X)+i)*k.DX)*k.Perspective, (k.Y0+float32(k.Y)*k.DY)*k.Perspective
	s := halfSlice{rayLength: geom.Sqrt(1 + u*u + v*v)}
	s.along = (k.EX*u + k.EY*v) / s.rayLength
	s.across = geom.Sqrt(1 - s.along*s.along)
	n := geom.At(&k.Shading, i)
	s.toward = atLeast((n.Z-n.X*u-n.Y*v)/s.rayLength, minFacing)
	s.outward = (n.X*k.EX + n.Y*k.EY + s.along*s.toward) / s.across
	return s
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
	m.toLeft, m.toRight = k.toLeft-float32(int(k.X)+i)*k.DX, k.toRight-float32(int(k.X)+i)*k.DX
	m.perWeight = Sectors / whole
	level, inFront := depth*m.facing+slack(&k.Step, depth, m.facing), depth-k.Reach
	variants, longest := k.Occlusion[1] != nil, k.Reach
	if variants {
		longest *= farShare
	}
	lastStep := m.lastStep(depth*m.rayLength, longest, &k.Lens)
	values, stride := k.Field.Values, k.Field.PlaneStride

	var seen *HorizonStep // the last one whose sample was not hidden
	var covered [Marches]uint32
	seenAt, previous := 0, float32(underSurface)
	for j := range k.Steps {
		step := &k.Steps[j]
		if step.Along >= lastStep {
			break
		}
		if m.scale <= step.MinScale {
			continue
		}
		row, column := min(max(int(k.Y)+step.DY, 0), k.Field.Height-1), min(max(int(k.X)+i+step.shift, -1), k.Field.PhaseWidth)
		at := row*FieldPlanes*stride + step.start + MaxLanes + column
		z, thickness := values[at], values[at+stride]*k.Thickness
		last, lastAt, hidden := seen, seenAt, z+thickness < inFront
		if !hidden {
			seen, seenAt = step, at
		} else if k.Record.Covered != nil {
			k.Record.Continued[j*len(k.Depth)+i] = 1<<32 - 1
		}
		guessed := hidden || step.DU < m.toLeft || step.DU > m.toRight || step.DV > k.toTop || step.DV < k.toBottom
		if guessed && !hidden {
			z, thickness = k.continueSurface(&m, seen, seenAt, step)
		}
		sideways := m.nx*step.DU + m.ny*step.DV - minElevation*step.Along
		if variants && z*m.facing+k.Scale(z)*sideways > level {
			covered[farReaching] |= k.farSectors(&m, step, z, thickness)
		}
		if hidden {
			z, thickness = k.continueSurface(&m, seen, seenAt, step)
		}
		if !(z*m.facing+k.Scale(z)*sideways > level) {
			previous = underSurface
			continue
		}
		r := k.rayOf(&m, step, k.Reach)
		front, back, before := atLeast(z, r.enter), atMost(z+thickness, r.leave), previous
		if previous = outOfReach; !(front < back) && (!variants || !(front < r.leave)) {
			continue
		}
		expected := z
		if !hidden {
			expected, _ = k.continueSurface(&m, last, lastAt, step)
		}
		from, distance := k.sectorAt(&m, &r, front)
		if !(before > outOfReach && geom.Abs(z-expected) < k.Join*m.scale*step.Along) {
			before = from
		}
		// solid is the sectors that the sample hides at a thickness, out to the one that it is joined to.
		solid := func(thickness, joined float32) uint32 {
			back := atMost(z+thickness, r.leave)
			if !(front < back) {
				return 0
			}
			to, _ := k.sectorAt(&m, &r, back)
			return sectorsFrom(atMost(from, joined)) &^ sectorsFrom(atLeast(to, joined))
		}
		sectors := solid(thickness, before)
		if covered[asGuessed] |= sectors; front < back {
			previous = from
		}
		if k.Record.Covered != nil {
			k.Record.Covered[j*len(k.Depth)+i] = sectors
		}
		if !variants {
			continue
		}
		covered[thinMarch] |= solid(thickness*thinShare, from)
		covered[thickMarch] |= solid(thickness*thickShare, before)
		covered[endless] |= sectorsFrom(from)
		if !guessed {
			covered[seenOnly] |= sectors
		}
		if distance < nearShare*k.Reach {
			covered[nearOnly] |= sectors
		}
	}
	// Slices are spaced evenly in the image, which is unevenly round the view vector.
	weight := whole * k.Share / (Sectors * m.rayLength * m.across * m.across)
	k.Record.Weight[i], k.Record.Tangent[i], k.Record.Hidden[i] = weight, m.tangent, covered[asGuessed]
	for march, occlusion := range &k.Occlusion {
		if occlusion != nil {
			occlusion[i] += weight * float32(bits.OnesCount32(covered[march]))
		}
	}
}

func (k *Horizon) farSectors(m *marcher, step *HorizonStep, z, thickness float32) uint32 {
	r := k.rayOf(m, step, k.Reach*farShare)
	front, back := atLeast(z, r.enter), atMost(z+thickness*thickShare, r.leave)
	if !(front < back) {
		return 0
	}
	from, _ := k.sectorAt(m, &r, front)
	to, _ := k.sectorAt(m, &r, back)
	return sectorsFrom(from) &^ sectorsFrom(to)
}

func sectorsFrom(sector float32) uint32 { return ^uint32(0) << uint32(int32(sector)) }

// continueSurface carries the plane of an earlier step's sample, or for nil the pixel's own, to a step.
func (k *Horizon) continueSurface(m *marcher, from *HorizonStep, at int, to *HorizonStep) (z, thickness float32) {
	var slopes float32
	du, dv := to.DU, to.DV
	if f := &k.Field; from != nil {
		z, thickness, slopes = f.Values[at], f.Values[at+f.PlaneStride], f.Values[at+2*f.PlaneStride]
		du, dv = du-atMost(atLeast(from.DU, m.toLeft), m.toRight), dv-atMost(atLeast(from.DV, k.toBottom), k.toTop)
	} else {
		z, slopes = m.depth, packSlopes(m.nx, m.ny, m.facing)
	}
	x, y := unpackSlopes(slopes)
	rise := x*du + y*dv
	return z + k.Scale(z)*rise/atLeast(1-rise*k.Perspective, 1e-3), thickness * k.Thickness * k.Continued
}

// sampleRay is a step's ray, within the half slice.
type sampleRay struct {
	// For one unit of depth it moves this far along the pixel's ray, and this far square to it.
	forward, sideways float32
	// It is within reach between these depths.
	enter, leave float32
}

// rayOf intersects a step's ray with the sphere round the pixel's point.
func (k *Horizon) rayOf(m *marcher, step *HorizonStep, reach float32) sampleRay {
	forward, sideways := m.rayLength+step.Along*m.along, step.Along*m.across
	perLengthSquared, moment := 1/(forward*forward+sideways*sideways*k.Perspective), sideways*m.scale*m.rayLength
	closest := m.depth * m.rayLength * forward * perLengthSquared
	halfChord := geom.Sqrt(atLeast(reach*reach-moment*moment*perLengthSquared, 0) * perLengthSquared)
	return sampleRay{forward, sideways, closest - halfChord, closest + halfChord}
}

// sectorAt returns the sector that holds a ray's point at depth z, and how far that is from the pixel's.
func (k *Horizon) sectorAt(m *marcher, r *sampleRay, z float32) (sector, distance float32) {
	x, y := m.depth*m.rayLength-z*r.forward, k.Scale(z)*r.sideways
	distance = geom.Sqrt(x*x + y*y)
	return SliceWeight(m.toward, m.outward, atLeast(x/distance, m.tangent))*m.perWeight + k.Dither, distance
}
