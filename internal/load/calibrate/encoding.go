package calibrate

import (
	"cmp"
	"math"

	"github.com/ssao/ssao/internal/geom"
)

const (
	// notUnit is the error in length from which normals no longer count as unit vectors.
	notUnit = 0.1
	// roundedLength is the most that eight bits and lossy compression change a length by.
	roundedLength = 0.02
	// unfiltered is the quantile of lengths that no pixel filter has shortened, even in grass.
	unfiltered = 0.97
	// Errors of storage, in radians: that of half floats, that of eight bits, and the most that lengths imply.
	halfNoise, eightBitNoise, maxStorageNoise = 1e-3, 6e-3, 0.01
)

// decoding turns stored normals into directions.
type decoding struct {
	// encoding is what the pixels prefer. The fit goes by it even against a flag, so that one wrong
	// flag does not spoil the lens as well.
	encoding Encoding
	packing  Packing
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

// Unpack returns the unit normal that two channels hold, or zero if they hold none.
func (p Packing) Unpack(e Encoding, first, second float64) geom.Vec64 {
	n := e.decode(geom.V(first, second, 0))
	x, y := math.Abs(n.X), math.Abs(n.Y)
	switch squared := x*x + y*y; {
	case e == Unsigned && first == 0 && second == 0, !(max(x, y) < 1+notUnit), p == XY && squared > square(1+notUnit):
		return geom.Vec64{}
	case p == XY:
		n.Z = math.Sqrt(max(0, 1-squared))
	case x+y > 1: // the lower half of the octahedron is folded over the upper
		n = geom.V(math.Copysign(1-y, n.X), math.Copysign(1-x, n.Y), 1-x-y)
	default:
		n.Z = 1 - x - y
	}
	return n.Unit()
}

// lengths returns how far from 1 the decoded normals' lengths are, at some quantile, and whether they
// were unit vectors before any filter.
func (e Encoding) lengths(stored []geom.Vec64, share float64) (miss float64, unit bool) {
	values := make([]float64, len(stored))
	for i, n := range stored {
		values[i] = e.decode(n).Length() - 1
	}
	longest := quantile(values, unfiltered)
	for i, v := range values {
		values[i] = math.Abs(v)
	}
	miss = quantile(values, share)
	return miss, miss <= notUnit || longest > -notUnit && longest < roundedLength
}

// chooseDecoding picks the encoding under which the normals have length 1. Values that are all
// positive show nothing, since one floor has no others.
func chooseDecoding(stored []geom.Vec64, known Known) decoding {
	const tie = 0.005
	given := known.Encoding
	if known.Packing != 0 {
		d := decoding{encoding: Unsigned, packing: known.Packing, noise: square(eightBitNoise)}
		if oftenNegative(stored) {
			d.encoding = Signed
		}
		d.encoding = cmp.Or(given, d.encoding)
		return d
	}
	var miss [Unsigned + 1]float64
	var unit [Unsigned + 1]bool
	for _, e := range []Encoding{Signed, Unsigned} {
		miss[e], unit[e] = e.lengths(stored, 0.5)
	}
	d := decoding{encoding: Signed}
	switch {
	case math.Abs(miss[Signed]-miss[Unsigned]) < tie:
		if known.Prior != nil {
			d.encoding = known.Prior.Encoding
		}
		d.encoding = cmp.Or(given, d.encoding)
		d.assumed = given == 0 && known.Prior == nil
	case (unit[Unsigned] && !unit[Signed] || miss[Unsigned] < miss[Signed] && unit[Unsigned] == unit[Signed]) && !oftenNegative(stored):
		d.encoding = Unsigned
	}
	if !unit[d.encoding] {
		d.encoding = cmp.Or(given, d.encoding)
	}
	d.notUnit = !unit[cmp.Or(given, d.encoding)]
	d.eightBit = d.encoding == Unsigned && onEightBitLevels(stored)
	d.noise = square(max(halfNoise, min(3*miss[d.encoding], maxStorageNoise)))
	if d.eightBit {
		d.noise = square(eightBitNoise)
	}
	return d
}

// hasTwoChannels reports whether the third channel is a constant or a copy of the second, and the
// three make no unit vectors. Walls in world space have a constant third channel too.
func hasTwoChannels(stored []geom.Vec64) bool {
	constant, copied, varied, grey := true, true, false, true
	for _, n := range stored {
		constant, copied = constant && n.Z == stored[0].Z, copied && n.Z == n.Y
		varied, grey = varied || n != stored[0], grey && n.X == n.Y
	}
	if !varied || grey || !constant && !copied {
		return false
	}
	const most = 0.8 // one wall may be of unit length by chance
	signed, _ := Signed.lengths(stored, most)
	unsigned, _ := Unsigned.lengths(stored, most)
	return min(signed, unsigned) > roundedLength
}

// oftenNegative allows for the undershoot of a sharpening filter.
func oftenNegative(stored []geom.Vec64) bool {
	const undershoot = 0.05
	count := 0
	for _, n := range stored {
		if min(n.X, n.Y, n.Z) < -undershoot {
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
	if d.packing != 0 {
		n = d.packing.Unpack(d.encoding, stored.X, stored.Y)
	} else if d.eightBit {
		n = geom.V(zeroLevel(n.X), zeroLevel(n.Y), zeroLevel(n.Z))
	}
	length := n.Length()
	return n.Scale(1 / length), length > roundedLength && isValue(stored)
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
