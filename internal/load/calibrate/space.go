package calibrate

import (
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
)

// snapReach is how far, in radians, a fitted rotation may be from a known one and still be it.
const snapReach = 0.1

// settleRotation picks the handedness, and snaps to a known space that fits as well.
func (f *fitter) settleRotation(s *solution) {
	patches := thin(f.all, 2*len(f.few))
	own, other := s.trial, s.mirrored(patches)
	own.measure(patches)
	other.refine(patches, freedom{rotation: true}, polishSteps)
	gap := other.cost - own.cost
	s.assumed.Space = math.Abs(gap) < own.margin(patches)
	if (s.assumed.Space && isMirrored(s.rotation)) || (!s.assumed.Space && gap < 0) {
		s.trial = other
		s.refine(f.all, s.free, fullSteps)
	}
	fixed := s.free
	fixed.rotation = false
	for _, rotation := range f.knownRotations() {
		if !s.assumed.Space && separation(rotation, s.rotation) > snapReach+s.unexplained {
			continue
		}
		snapped := s.trial
		snapped.rotation = rotation
		if snapped.measure(patches); snapped.cost > own.cost+maxRecoverableCost && !fixed.spread {
			continue
		}
		if snapped.refine(f.all, fixed, polishSteps); snapped.cost < s.cost+s.margin(f.all) {
			s.trial, s.free = snapped, fixed
			return
		}
	}
}

// knownRotations lists the spaces to snap to, the likeliest first.
func (f *fitter) knownRotations() []camera.Mat4 {
	var rotations []camera.Mat4
	if world, ok := f.known.worldRotation(); ok {
		rotations = append(rotations, world)
	}
	if f.known.Prior != nil {
		rotations = append(rotations, f.known.Prior.Space.ViewFromStored)
	}
	return append(rotations, axisFlips...)
}

// worldRotation is the rotation in the camera's pose, free of any scale.
func (k Known) worldRotation() (camera.Mat4, bool) {
	if k.ViewFromWorld == nil {
		return camera.Mat4{}, false
	}
	return nearestOrthogonal(*k.ViewFromWorld), true
}

func nearAxisFlip(rotation camera.Mat4) bool {
	return slices.ContainsFunc(axisFlips, func(flip camera.Mat4) bool { return separation(flip, rotation) < 2*snapReach })
}

func (f *fitter) isKnown(rotation camera.Mat4) bool {
	for _, known := range f.knownRotations() {
		if known == rotation {
			return true
		}
	}
	return false
}

// likeliestRotation returns the first known space in which the normals face the camera and suit
// what patches there are.
func (f *fitter) likeliestRotation(c constraints) camera.Mat4 {
	// A normal faces away from this cosine on, and a later space must be better by so much.
	const facingAway, clearly = 0.1, 0.1
	best, leastFault := camera.Identity(), math.Inf(1)
	for _, rotation := range f.knownRotations() {
		c.rotation = &rotation
		s := f.solve(c)
		fault := s.residual(f.all) / 90
		for i, stored := range f.stored {
			p := f.spots[i]
			x, y := float64(p.X)+0.5, float64(p.Y)+0.5
			ray := c.lens.Unproject(x, y, 2).Sub(c.lens.Unproject(x, y, 1)).Unit()
			if n, ok := f.decoding.direction(stored); ok && rotation.Direction(n.Vec3()).Dot(ray) > facingAway {
				fault += 1 / float64(len(f.stored))
			}
		}
		if fault < leastFault-clearly {
			best, leastFault = rotation, fault
		}
	}
	return best
}

// contradictsPose reports whether the normals are in a world space, and no lens makes them fit the
// pose's, whichever way they point.
func (f *fitter) contradictsPose(s solution, c constraints, viewFromWorld camera.Mat4) bool {
	if len(f.all) < minPatches || s.perRay || slices.Contains(axisFlips, s.rotation) || s.disagrees(f.all, manyFlatOutliers) {
		return false
	}
	free := s.free
	free.rotation, free.spread = false, c.lens == nil
	for _, rotation := range []camera.Mat4{viewFromWorld, viewFromWorld.Mul(diagonal(-1, -1, -1))} {
		posed := s.trial
		posed.rotation = rotation
		posed.refine(f.all, free, fullSteps)
		if separation(rotation, s.rotation) < snapReach || posed.cost < s.cost+wrong.margins*s.margin(f.all) {
			return false
		}
	}
	return true
}
