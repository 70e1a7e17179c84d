package calibrate

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/internal/geom"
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

func (e Encoding) decode(stored geom.Vec64) geom.Vec64 {
	if e == Unsigned {
		return stored.Scale(2).Sub(geom.V[float64](1, 1, 1))
	}
	return stored
}

// lengthError returns how far from 1 the decoded normals' lengths typically are.
func (e Encoding) lengthError(stored []geom.Vec64) float64 {
	errors := make([]float64, len(stored))
	for i, n := range stored {
		errors[i] = math.Abs(e.decode(n).Length() - 1)
	}
	return quantile(errors, 0.5)
}

// chooseDecoding picks the encoding under which the normals have length 1. Values that are all
// positive show nothing, since one floor has no others.
func chooseDecoding(stored []geom.Vec64, known Known) decoding {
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
func oftenNegative(stored []geom.Vec64) bool {
	count := 0
	for _, n := range stored {
		if min(n.X, n.Y, n.Z) < -0.05 {
			count++
		}
	}
	return count*20 > len(stored)
}

func onEightBitLevels(stored []geom.Vec64) bool {
	for _, n := range stored {
		for _, c := range n.Vec3() {
			if math.Abs(c*255-math.Round(c*255)) > 1e-3 {
				return false
			}
		}
	}
	return true
}

// direction returns the unit normal, and false if the pixel holds none.
func (d *decoding) direction(stored geom.Vec64) (geom.Vec64, bool) {
	n := d.encoding.decode(stored)
	if d.eightBit {
		n = geom.V(zeroLevel(n.X), zeroLevel(n.Y), zeroLevel(n.Z))
	}
	length := n.Length()
	return n.Scale(1 / length), length > 0.02 && isValue(stored)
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
