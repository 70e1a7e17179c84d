package frame

import "github.com/ssao/ssao/gbuffer"

// Sums is a span of the frame's channels, into which occluders are added one at a time.
type Sums struct {
	Occlusion        []float32
	direction, color [3][]float32 // nil unless wanted
	colors           [3]*gbuffer.Plane
}

func (f *Frame) NewSums(span func(channel int) []float32) Sums {
	t := Sums{Occlusion: span(0), colors: f.G.Color}
	for c := range 3 {
		if f.BentNormal {
			t.direction[c] = span(f.Channels.Direction + c)
		}
		if f.Bounce {
			t.color[c] = span(f.Channels.Color + c)
		}
	}
	return t
}

// AddColor adds the colour of the image's pixel occluder, if colour is wanted.
func (t *Sums) AddColor(i int, share float32, occluder int) {
	if t.color[0] != nil {
		for c, sum := range t.color {
			sum[i] += share * t.colors[c].Pix[occluder]
		}
	}
}

func (t *Sums) AddDirection(i int, share float32, direction [3]float32) {
	for axis, sum := range t.direction {
		sum[i] += share * direction[axis]
	}
}
