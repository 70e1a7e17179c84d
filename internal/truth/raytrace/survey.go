package raytrace

import (
	"math"
	"slices"
)

// Survey returns a view's merit, which is below 0 if it is blocked, empty or dull, and the width of
// the image in scene units at the median depth.
func (s *Scene) Survey(v View) (merit, width float64) {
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
