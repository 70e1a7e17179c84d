// Package scenes builds the scenes that tests, training and pictures trace.
package scenes

import (
	"math"

	"github.com/ssao/ssao/internal/truth/raytrace"
)

// The ray tracer's types, which nearly every line here names.
type (
	Vec      = raytrace.Vec
	Mesh     = raytrace.Mesh
	Triangle = raytrace.Triangle
	Scene    = raytrace.Scene
	View     = raytrace.View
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
		if merit, width := s.Survey(view); merit > best {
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
	elevation, distance := b.scale(lowest, highest), width/2/math.Tan(raytrace.Radians(v.FOV)/2)
	if b.chance(0.125) {
		v.OrthoWidth, elevation, distance = width, max(elevation, 15), 3*width
	}
	v.Eye = raytrace.Orbit(target, distance, b.between(0, 360), elevation)
	return v
}
