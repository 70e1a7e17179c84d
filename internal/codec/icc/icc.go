// Package icc tells the little about an ICC profile that linear light needs: its curve, and whether its primaries
// are sRGB's. What a profile does not say plainly, as one made of lookup tables does not, is not guessed.
package icc

import (
	"encoding/binary"
	"math"
)

// MaxBytes is far more than any RGB profile takes.
const MaxBytes = 8 << 20

// Profile is the bytes of a profile, sound or not.
type Profile []byte

const (
	headerBytes = 128
	entryBytes  = 12
	typeBytes   = 8 // that start a tag: its type, and padding
)

var be = binary.BigEndian

// IsRGB reports whether the profile is for three channels.
func (p Profile) IsRGB() bool { return len(p) > headerBytes && string(p[16:20]) == "RGB " }

// tag returns a tag's type and what follows it, which is at least four bytes unless the type is "".
func (p Profile) tag(name string) (kind string, body []byte) {
	if len(p) < headerBytes+4 {
		return "", nil
	}
	table := p[headerBytes+4:]
	for count := be.Uint32(p[headerBytes:]); count > 0 && len(table) >= entryBytes; count, table = count-1, table[entryBytes:] {
		at, size := uint64(be.Uint32(table[4:])), uint64(be.Uint32(table[8:]))
		if string(table[:4]) == name && size >= typeBytes+4 && at+size <= uint64(len(p)) {
			return string(p[at:][:4]), p[at+typeBytes : at+size]
		}
	}
	return "", nil
}

// fixed decodes a list of s15Fixed16 numbers.
func fixed(b []byte) (numbers []float64) {
	for ; len(b) >= 4; b = b[4:] {
		numbers = append(numbers, float64(int32(be.Uint32(b)))/65536)
	}
	return numbers
}

// Gamma is the power that agrees with the profile's curve at one half. It is 0 for sRGB's curve, or an unknown one.
func (p Profile) Gamma() float64 {
	const (
		srgbAtHalf = 0.21404
		tolerance  = 0.0015 // a power of 2.2 is 0.0036 away
	)
	name := "kTRC"
	if p.IsRGB() {
		name = "gTRC"
	}
	linear := atHalf(p.tag(name))
	if !(linear > 0.01 && linear < 0.99) || math.Abs(linear-srgbAtHalf) < tolerance {
		return 0
	}
	return math.Round(-math.Log2(linear)*100) / 100
}

// atHalf evaluates a curveType or a parametricCurveType, and is 0 for anything else.
func atHalf(kind string, body []byte) float64 {
	switch kind {
	case "curv":
		count, table := int(be.Uint32(body)), body[4:]
		entry := func(i int) float64 { return float64(be.Uint16(table[2*i:])) }
		switch {
		case count == 0:
			return 0.5
		case count > len(table)/2:
			return 0
		case count == 1:
			return math.Pow(0.5, entry(0)/256)
		}
		return (entry((count-1)/2) + entry(count/2)) / 2 / math.MaxUint16
	case "para": // (ax + b)^g, and an offset in two of its forms; one half is past any linear toe
		switch form, v := be.Uint16(body), fixed(body[4:]); {
		case form == 0 && len(v) >= 1:
			return math.Pow(0.5, v[0])
		case (form == 1 || form == 3) && len(v) >= 3:
			return math.Pow(v[1]/2+v[2], v[0])
		case form == 2 && len(v) >= 4:
			return math.Pow(v[1]/2+v[2], v[0]) + v[3]
		case form == 4 && len(v) >= 6:
			return math.Pow(v[1]/2+v[2], v[0]) + v[5]
		}
	}
	return 0
}

// HasSRGBPrimaries reports whether the profile's colorants are those of sRGB, adapted to D50.
func (p Profile) HasSRGBPrimaries() bool {
	const tolerance = 0.005
	for name, want := range map[string][2]float64{"rXYZ": {0.436, 0.222}, "gXYZ": {0.385, 0.717}, "bXYZ": {0.143, 0.061}} {
		_, body := p.tag(name)
		if xyz := fixed(body); len(xyz) < 2 || max(math.Abs(xyz[0]-want[0]), math.Abs(xyz[1]-want[1])) > tolerance {
			return false
		}
	}
	return true
}
