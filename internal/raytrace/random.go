package raytrace

import (
	"math"
	"slices"
)

// A family builds a scene, and returns a function that proposes views of it.
var families = []struct {
	name  string
	build func(builder) func() View
}{
	{"interior", builder.interior},
	{"building", builder.buildings},
	{"machine", builder.machines},
	{"garden", builder.garden},
	{"clutter", builder.clutter},
}

// Random returns a scene, with a view and radius made for 16:9, that depends only on the seed.
// Successive seeds go round five families: interior, building, machine, garden and clutter. About
// one view in ten is orthographic and one in eight is shifted.
func Random(seed uint64) *Scene {
	family := families[seed%uint64(len(families))]
	s := &Scene{Name: family.name}
	b := newBuilder(s, seed)
	b.lowPoly = b.chance(0.2)
	propose := family.build(b)
	best, share := math.Inf(-1), math.Sqrt(b.scale(0.025, 0.17)*b.scale(0.025, 0.17))
	for range 12 {
		view := b.varied(propose())
		if merit, width := s.survey(view); merit > best {
			best, s.View, s.Radius = merit, view, share*width
		}
		if best >= 0 {
			break
		}
	}
	return s
}

func (b builder) varied(v View) View {
	if b.chance(0.125) {
		v.ShiftX, v.ShiftY = b.around(0.15), b.around(0.1)
	}
	if b.chance(0.1) {
		v.Roll = b.around(15)
	}
	return v
}

// viewOf looks at a target from any side, so that the image is about the given width there.
func (b builder) viewOf(target Vec, width, lowest, highest float64) View {
	v := View{Target: target, FOV: b.between(24, 68)}
	elevation, distance := b.scale(lowest, highest), width/2/math.Tan(radians(v.FOV)/2)
	if b.chance(0.125) {
		v.OrthoWidth, elevation, distance = width, max(elevation, 15), 3*width
	}
	v.Eye = Orbit(target, distance, b.between(0, 360), elevation)
	return v
}

// survey returns a view's merit, which is below 0 if it is blocked, empty or dull, and the width of
// the image in scene units at the median depth.
func (s *Scene) survey(v View) (merit, width float64) {
	const w, h = 32, 18
	lens, tree := v.Camera(w, h), s.built()
	var depths []float64
	seen := map[int32]bool{}
	for i := range w * h {
		if first := tree.nearest(pixelRay(&lens, i%w, i/w)); first.shape != nil {
			depths, seen[first.shape.object] = append(depths, first.t), true
		}
	}
	if len(depths) == 0 {
		return math.Inf(-1), 0
	}
	slices.Sort(depths)
	distance := v.Eye.Sub(v.Target).Length()
	median := min(depths[len(depths)/2], 1.5*distance)
	merit = min(float64(len(depths))/(0.35*w*h), float64(len(seen))/12, depths[len(depths)/20]/(0.25*distance)) - 1
	return merit, lens.Unproject(w, 0, median)[0] - lens.Unproject(0, 0, median)[0]
}
