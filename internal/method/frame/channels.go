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
	if o.BentNormal || o.Tilted {
		c.Direction, c.Count = c.Count, c.Count+3
	}
	if o.Bounce {
		c.Color, c.Count = c.Count, c.Count+3
	}
	return c
}

// ringMargin is how far a row of a ring may be shifted.
const ringMargin = 8

// Ring holds the channels of the most recent rows, so that memory does not grow with their number.
type Ring[T float32 | uint32] struct {
	values                        []T
	width, height, rows, Channels int
}

// NewRing returns a ring that keeps that many of the frame's rows.
func NewRing[T float32 | uint32](f *Frame, rows, channels int) *Ring[T] {
	rows = min(rows, f.Height)
	return &Ring[T]{memory.Make[T]((f.Width + 2*ringMargin) * (rows*channels + 1)), f.Width, f.Height, rows, channels}
}

// Row is one channel of row y.
func (r *Ring[T]) Row(channel, y int) []T { return r.Shifted(channel, 0, y) }

// Shifted is a row from column x on, as long as the frame is wide. Off the image it is 0, and not to be written.
func (r *Ring[T]) Shifted(channel, x, y int) []T {
	row := 0
	if uint(y) < uint(r.height) {
		row = 1 + y%r.rows*r.Channels + channel
	}
	return r.values[row*(r.width+2*ringMargin)+ringMargin+x:][:r.width:r.width]
}
