package block

import (
	"math"
	"sync"

	"github.com/ssao/ssao/internal/codec/bytekernel"
)

// A lossy channel goes through a perceptual curve and is stored as the cosine transforms of 8×8
// squares, in halves. The DC terms are stored channel by channel. The AC terms are stored square by
// square, a group's channels in turn, in zigzag order, with a word for each run of zeros.
const (
	squareSide  = bytekernel.CosineSide
	squareTerms = squareSide * squareSide
	zeroRun     = 0xff00 // plus the run's length, or 0 for the rest of the square
)

// terms are those not yet used.
type terms struct{ dc, ac []uint16 }

func (p plane) squares() int { return ceilDiv(p.width, squareSide) * ceilDiv(p.height, squareSide) }

// zigzag maps a term's stored position to its place in a square held column by column.
var zigzag = func() (places [squareTerms]uint8) {
	i := 0
	for diagonal := range 2*squareSide - 1 {
		for k := max(0, diagonal-squareSide+1); k <= min(diagonal, squareSide-1); k++ {
			x, y := k, diagonal-k
			if diagonal%2 == 1 {
				x, y = y, x
			}
			places[i] = uint8(x*squareSide + y)
			i++
		}
	}
	return places
}()

// readSquare puts the next square's AC terms in dst, which is zero.
func (t *terms) readSquare(dst *[squareTerms]uint16) bool {
	position := 1
	for i, word := range t.ac {
		switch {
		case word < zeroRun:
			dst[zigzag[position%squareTerms]%squareTerms] = word
			position++
		case word == zeroRun:
			position = squareTerms
		default:
			position += int(word - zeroRun)
		}
		if position >= squareTerms {
			t.ac = t.ac[i+1:]
			return true
		}
	}
	return false
}

func (d *Decoder) decodeGroup(j job, g lossyGroup, t *terms) error {
	p, count, wanted := j.plane(g.channels[0]), len(g.channels), g.anyOf(j.wanted)
	across := ceilDiv(p.width, squareSide)
	band := across * squareTerms // one channel's share of a row of squares
	stored, values := resize(&d.words, count*band), resize(&d.floats, count*band+p.width)
	for top := 0; top < p.height; top += squareSide {
		if wanted {
			clear(stored)
		}
		for x := range across {
			for k := range count {
				square := (*[squareTerms]uint16)(stored[k*band+x*squareTerms:])
				square[0] = t.dc[k*p.squares()+top/squareSide*across+x]
				if !t.readSquare(square) {
					return errShort
				}
			}
		}
		if !wanted {
			continue
		}
		for k := range count {
			bytekernel.InverseCosines(values[k*band:][:band], bytesOf(stored[k*band:][:band]))
		}
		if count == 3 {
			colourFromLuma(values[:band], values[band:][:band], values[2*band:][:band])
		}
		for k, c := range g.channels {
			if j.wanted[c] {
				d.emitBand(j, j.plane(c), top, values[k*band:][:band], count == 3 || !p.Linear)
			}
		}
	}
	t.dc = t.dc[count*p.squares():]
	return nil
}

// colourFromLuma turns Rec. 709 Y′CbCr into R′G′B′, in place. The conversions keep each product from
// being fused with its sum, so that every CPU rounds alike.
func colourFromLuma(red, green, blue []float32) {
	green, blue = green[:len(red)], blue[:len(red)]
	for i, y := range red {
		cb, cr := green[i], blue[i]
		red[i] = y + float32(1.5747*cr)
		green[i] = y - float32(0.1873*cb) - float32(0.4682*cr)
		blue[i] = y + float32(1.8556*cb)
	}
}

// emitBand rounds a row of squares to halves, whatever the channel's type.
func (d *Decoder) emitBand(j job, p plane, top int, band []float32, curved bool) {
	halves, floats := d.words[:p.width], d.floats[len(d.floats)-p.width:]
	for row := top; row < min(top+squareSide, p.height); row++ {
		line := bytesOf(halves)
		Half.Store(line, band[(row-top)*len(band)/squareSide:][:p.width])
		if curved {
			lookUp(halves, linearFromPerceptual())
		}
		if p.Type == Float {
			Half.Floats(floats, line)
			line = bytesOf(floats)
		}
		j.emit(p.index, p.y(row), line)
	}
}

// linearFromPerceptual is a power of 2.2 up to 1, and goes on as an exponential with the same slope.
var linearFromPerceptual = sync.OnceValue(func() *[wordValues]uint16 {
	const gamma = float64(float32(2.2))
	return halfTable(func(v float32) float32 {
		size := math.Abs(float64(v))
		exponent := size - 1
		if size <= 1 {
			exponent = math.Log(size)
		}
		linear := float32(math.Exp(gamma * exponent))
		if v < 0 {
			return -linear
		}
		return linear
	})
})
