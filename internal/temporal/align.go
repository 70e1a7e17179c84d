package temporal

import (
	"context"
	"iter"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/parallel"
)

// Relation is how another frame stands to the target.
type Relation int

// The relations. Only a frame that is Aligned has been used.
const (
	Aligned    Relation = iota
	Apart               // it shows too little of the same place
	Mismatched          // no pose was found in which the two agree: a cut, or too much motion
	LockedOff           // the camera is still in every frame that is aligned
	Zoomed              // likewise, but for its focal length
)

// neighbour is a view, placed relative to the target.
type neighbour struct {
	*View
	relation   Relation
	fromTarget camera.Mat4
}

// align places the others, which are in rising order. It works outward from the target on each side, so that
// the motion so far gives a guess at the next pose.
func align(ctx context.Context, target *View, others []Lender, threads int) ([]neighbour, error) {
	placed := make([]neighbour, len(others))
	split := 0
	for split < len(others) && others[split].Number < target.Number {
		split++
	}
	err := parallel.Each(ctx, 2, threads, func(_, side int) {
		trail := []neighbour{{View: target, fromTarget: camera.Identity()}}
		for i := split - 1 + side; i >= 0 && i < len(others); i += 2*side - 1 {
			if placed[i] = place(target, others[i].View, trail); placed[i].relation == Aligned {
				trail = append(trail, placed[i])
			}
		}
	})
	markStill(target, placed)
	return placed, err
}

// place takes the first pose in which the frames agree. Failing that, it goes by the likeliest.
func place(target, other *View, trail []neighbour) neighbour {
	var failures []Relation
	for pose := range poses(target, other, trail) {
		relation := compare(target, other, pose)
		if relation == Aligned {
			return neighbour{other, Aligned, pose}
		}
		failures = append(failures, relation)
	}
	return neighbour{View: other, relation: failures[0]}
}

// poses proposes otherFromTarget, the likeliest first. The trail is the frames already placed on the way to other.
func poses(target, other *View, trail []neighbour) iter.Seq[camera.Mat4] {
	return func(yield func(camera.Mat4) bool) {
		if target.Pose != nil && other.Pose != nil && !yield(inverse(*other.Pose).Mul(*target.Pose)) {
			return
		}
		last := trail[len(trail)-1]
		center, _ := last.center()
		var steps []camera.Mat4 // from the last frame to the other
		if len(trail) > 1 {
			before := trail[len(trail)-2]
			step, times := last.fromTarget.Mul(inverse(before.fromTarget)), float64(other.Number-last.Number)/float64(last.Number-before.Number)
			steps = append(steps, turnAbout(center.Vec3(), rotation(turnOf(step).Scale(times)), step.Point(center.Vec3()).Sub(center.Vec3()).Scale(times)))
		}
		if last.Rotation != nil && other.Rotation != nil {
			pan := other.Rotation.Transpose().Mul(*last.Rotation)
			steps = append(steps, turnAbout(center.Vec3(), pan, camera.Vec3{}), pan) // an orbit, or a pan
		}
		for _, step := range append(steps, camera.Identity()) {
			if !yield(refine(target, other, step.Mul(last.fromTarget))) {
				return
			}
		}
	}
}

// compare judges a pose by the surfels of each frame that the other confirms, against those that it sees
// through. A floor agrees with itself however far it slides, so they are counted by the way that they face,
// and the confirmed must prevail in every direction.
func compare(target, other *View, otherFromTarget camera.Mat4) Relation {
	const (
		leastOverlap = 0.05  // of the surfels
		benefit      = 0.002 // of the doubt, as a share of those confirmed, in a direction that few face
	)
	var balance symmetric
	var counts [3]float64
	count := func(judge, of *View, judgeFromOf, common camera.Mat4) {
		for i, verdict := range judgeAll(judge, of, judgeFromOf) {
			if s := &of.surfels[i]; s.smooth {
				normal := s.normal.Turned(&common).Vec3()
				balance.add(normal[:], [...]float64{confirmed: 1, seenThrough: -2}[verdict])
				counts[verdict]++
			}
		}
	}
	count(other, target, otherFromTarget, otherFromTarget)
	count(target, other, inverse(otherFromTarget), camera.Identity())
	switch enough := leastOverlap * (counts[unseen] + counts[confirmed] + counts[seenThrough]); {
	case counts[confirmed] > enough && balance.factor(3, benefit*counts[confirmed]):
		return Aligned
	case counts[seenThrough] <= enough && counts[confirmed] <= enough:
		return Apart
	}
	return Mismatched
}

// markStill sets the aligned frames aside if the camera neither moves nor turns in any. They hold nothing new.
func markStill(target *View, placed []neighbour) {
	const stillPixels, sameLens = 0.05, 1e-3
	relation := LockedOff
	for _, n := range placed {
		if n.relation != Aligned {
			continue
		}
		m := motionOf(n.fromTarget)
		if slices.ContainsFunc(target.surfels, func(s surfel) bool {
			return s.smooth && m.point(s.point).Sub(s.point).Length() > stillPixels*target.pixelSize(-s.point.Z)
		}) {
			return
		}
		if geom.Abs(n.lens.DX/target.lens.DX-1) > sameLens {
			relation = Zoomed
		}
	}
	for i := range placed {
		if placed[i].relation == Aligned {
			placed[i].relation = relation
		}
	}
}
