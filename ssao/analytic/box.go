package analytic

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/camera"
)

// Box is a solid cuboid.
type Box struct {
	Center camera.Vec3
	// Size is the full length of each side.
	Size camera.Vec3
	// RotationDeg turns the box round its centre: about the scene's x, then y, then z, in degrees.
	RotationDeg camera.Vec3
}

// Axes returns the unit vectors along the box's three sides.
func (b Box) Axes() [3]camera.Vec3 {
	sx, cx := math.Sincos(b.RotationDeg[0] * math.Pi / 180)
	sy, cy := math.Sincos(b.RotationDeg[1] * math.Pi / 180)
	sz, cz := math.Sincos(b.RotationDeg[2] * math.Pi / 180)
	return [3]camera.Vec3{
		{cy * cz, cy * sz, -sy},
		{sx*sy*cz - cx*sz, sx*sy*sz + cx*cz, sx * cy},
		{cx*sy*cz + sx*sz, cx*sy*sz - sx*cz, cx * cy},
	}
}

// Occlusion implements [Shape], by Lambert's sum round the outline, as in Quílez's "box occlusion".
// A point on a face is open if its normal points out of the box, and
// covered if it points in, as on the floor under the box.
func (b Box) Occlusion(p, n camera.Vec3) float64 {
	tolerance := onSurface * (p.Length() + b.Center.Length() + b.Size.Length())
	view := b.seenFrom(p, n, tolerance)
	lowest := view.n.Scale(-1).Dot(view.p)
	for axis, half := range view.half {
		lowest -= math.Abs(view.n[axis]) * half
	}
	switch {
	case view.facing == [3]bool{}:
		return view.touching(tolerance)
	case lowest >= 0:
		return view.sharedEdges()
	default:
		return view.clippedFaces()
	}
}

// boxView is a point and its normal in a box's own frame, mirrored so that no coordinate of the point
// is negative. Only the three faces on the positive side can then look at it.
type boxView struct {
	p, n, half camera.Vec3
	facing     [3]bool
}

func (b Box) seenFrom(p, n camera.Vec3, tolerance float64) boxView {
	v := boxView{half: b.Size.Scale(0.5)}
	for i, axis := range b.Axes() {
		v.p[i], v.n[i] = axis.Dot(p.Sub(b.Center)), axis.Dot(n)
		if v.p[i] < 0 {
			v.p[i], v.n[i] = -v.p[i], -v.n[i]
		}
		v.facing[i] = v.p[i] > v.half[i]+tolerance
	}
	return v
}

// touching is the occlusion of a point that is inside the box or on its surface.
func (v boxView) touching(tolerance float64) float64 {
	occlusion := 1.0
	for axis, half := range v.half {
		switch {
		case v.p[axis] < half-tolerance:
		case v.n[axis] > onSurface, half <= tolerance:
			return 0
		case v.n[axis] >= -onSurface: // at the foot of a wall
			occlusion = 0.5
		}
	}
	return occlusion
}

// sharedEdges sums the faces by their edges. Of the 12, one between two facing faces cancels and one
// between two others is unseen, which leaves the silhouette.
func (v boxView) sharedEdges() float64 {
	var sum float64
	for axis, facing := range v.facing {
		if !facing {
			continue
		}
		corners := v.face(axis)
		shared := [4]bool{v.facing[(axis+2)%3], false, false, v.facing[(axis+1)%3]}
		for i, a := range corners {
			if !shared[i] {
				sum += edgeTerm(a.Sub(v.p), corners[(i+1)%4].Sub(v.p), v.n)
			}
		}
	}
	return clampUnit(math.Abs(sum) / (2 * math.Pi))
}

func (v boxView) clippedFaces() float64 {
	var sum float64
	for axis, facing := range v.facing {
		if facing {
			corners := v.face(axis)
			sum += clippedOutline(corners[:], v.p, v.n)
		}
	}
	return clampUnit(sum)
}

// face returns the corners of the face on the positive side of axis, anticlockwise from the box's
// all-positive corner.
func (v boxView) face(axis int) [4]camera.Vec3 {
	corners := [4]camera.Vec3{v.half, v.half, v.half, v.half}
	s, t := (axis+1)%3, (axis+2)%3
	corners[1][s], corners[2][s] = -v.half[s], -v.half[s]
	corners[2][t], corners[3][t] = -v.half[t], -v.half[t]
	return corners
}

// Bounds implements [Shape].
func (b Box) Bounds() Sphere { return Sphere{b.Center, b.Size.Length() / 2} }

func (b Box) validate() error {
	return cmp.Or(checkNumbers("center", -maxLength, b.Center[:]...), checkNumbers("size", 0, b.Size[:]...),
		checkNumbers("rotation_deg", -maxLength, b.RotationDeg[:]...))
}
