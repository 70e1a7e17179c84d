package ssao

import "github.com/ssao/ssao/gbuffer"

// sums is a span of the scene's channels, into which occluders are added one at a time.
type sums struct {
	occlusion        []float32
	direction, color [3][]float32 // nil unless wanted
	colors           [3]*gbuffer.Plane
}

func (s *scene) newSums(span func(channel int) []float32) sums {
	t := sums{occlusion: span(0), colors: s.g.Color}
	for c := range 3 {
		if s.BentNormal {
			t.direction[c] = span(s.channels.direction + c)
		}
		if s.Bounce {
			t.color[c] = span(s.channels.color + c)
		}
	}
	return t
}

// addColor adds the colour of the image's pixel occluder, if colour is wanted.
func (t *sums) addColor(i int, share float32, occluder int) {
	if t.color[0] != nil {
		for c, sum := range t.color {
			sum[i] += share * t.colors[c].Pix[occluder]
		}
	}
}

func (t *sums) addDirection(i int, share float32, direction [3]float32) {
	for axis, sum := range t.direction {
		sum[i] += share * direction[axis]
	}
}
