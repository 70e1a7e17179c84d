package calibrate

import (
	"cmp"
	"math"
)

// notUnit is the median error in length from which normals no longer count as unit vectors.
const notUnit = 0.1

// decoding turns stored normals into directions.
type decoding struct {
	// encoding is what the pixels prefer. The fit goes by it even against a flag, so that one wrong
	// flag does not spoil the lens as well.
	encoding Encoding
	eightBit bool
	// noise is the squared error, in radians, that storage put into every normal.
	noise float64

	assumed bool
	// notUnit is about the known encoding, if there is one.
	notUnit bool
}

func (e Encoding) decode(stored triple) triple {
	if e == Unsigned {
		return stored.scale(2).sub(triple{1, 1, 1})
	}
	return stored
}

// lengthError returns how far from 1 the decoded normals' lengths typically are.
func (e Encoding) lengthError(stored []triple) float64 {
	errors := make([]float64, len(stored))
	for i, n := range stored {
		errors[i] = math.Abs(e.decode(n).length() - 1)
	}
	return quantile(errors, 0.5)
}

// chooseDecoding picks the encoding under which the normals have length 1. Values that are all
// positive show nothing, since one floor has no others.
func chooseDecoding(stored []triple, known Known) decoding {
	const tie = 0.005
	miss := map[Encoding]float64{Signed: Signed.lengthError(stored), Unsigned: Unsigned.lengthError(stored)}
	d := decoding{encoding: Signed}
	switch {
	case math.Abs(miss[Signed]-miss[Unsigned]) < tie:
		if known.Prior != nil {
			d.encoding = known.Prior.Encoding
		}
		d.encoding = cmp.Or(known.Encoding, d.encoding)
		d.assumed = known.Encoding == 0 && known.Prior == nil
	case miss[Unsigned] < miss[Signed] && !oftenNegative(stored):
		d.encoding = Unsigned
	}
	if miss[d.encoding] > notUnit {
		d.encoding = cmp.Or(known.Encoding, d.encoding)
	}
	d.notUnit = miss[cmp.Or(known.Encoding, d.encoding)] > notUnit
	d.eightBit = d.encoding == Unsigned && onEightBitLevels(stored)
	d.noise = square(max(1e-3, min(3*miss[d.encoding], 0.01)))
	if d.eightBit {
		d.noise = square(6e-3)
	}
	return d
}

// oftenNegative allows for the undershoot of a sharpening filter.
func oftenNegative(stored []triple) bool {
	count := 0
	for _, n := range stored {
		if min(n.x, n.y, n.z) < -0.05 {
			count++
		}
	}
	return count*20 > len(stored)
}

func onEightBitLevels(stored []triple) bool {
	for _, n := range stored {
		for _, c := range n.vec3() {
			if math.Abs(c*255-math.Round(c*255)) > 1e-3 {
				return false
			}
		}
	}
	return true
}

// direction returns the unit normal, and false if the pixel holds none.
func (d *decoding) direction(stored triple) (triple, bool) {
	n := d.encoding.decode(stored)
	if d.eightBit {
		n = triple{zeroLevel(n.x), zeroLevel(n.y), zeroLevel(n.z)}
	}
	length := n.length()
	return n.scale(1 / length), length > 0.02 && stored.isValue()
}

// zeroLevel restores the 0 that eight bits cannot hold. Walls and floors are full of it, and the two
// levels beside it would tilt them all alike.
func zeroLevel(c float64) float64 {
	if math.Abs(c) < 1.5/255 {
		return 0
	}
	return c
}

// precision notices values that were once half floats, whatever holds them now.
type precision struct{ bits uint32 }

func (p *precision) see(values ...float32) {
	for _, v := range values {
		p.bits |= math.Float32bits(v)
	}
}

// step returns the widest gap between neighbouring values, as a share of them.
func (p *precision) step() float64 {
	if p.bits&(1<<13-1) == 0 {
		return 0x1p-10
	}
	return 0x1p-23
}
