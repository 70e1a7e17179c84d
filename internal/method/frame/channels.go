package frame

import "github.com/ssao/ssao/internal/memory"

// Channels numbers what is sampled for each pixel. Channel 0 is occlusion. Then come, if wanted, the
// sum of the occluded directions and the sum of the occluders' colours, both weighted by occlusion.
type Channels struct {
	Direction, Color int // the first of three, or 0
	Count            int
}

func newChannels(o Settings) Channels {
	c := Channels{Count: 1}
	if o.BentNormal {
		c.Direction, c.Count = c.Count, c.Count+3
	}
	if o.Bounce {
		c.Color, c.Count = c.Count, c.Count+3
	}
	return c
}

// Ring holds the channels of the most recent rows, so that memory does not grow with their number.
type Ring struct {
	values                []float32
	width, rows, Channels int
}

func NewRing(width, rows, channels int) *Ring {
	return &Ring{memory.Make[float32](width * rows * channels), width, rows, channels}
}

func (r *Ring) Row(channel, y int) []float32 {
	return r.values[(y%r.rows*r.Channels+channel)*r.width:][:r.width:r.width]
}
