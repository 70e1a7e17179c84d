// Package icctest builds the few tags of an ICC profile that package icc reads.
package icctest

import "encoding/binary"

// Colorants, adapted to D50.
var (
	SRGB  = [3][3]float64{{0.4361, 0.2225, 0.0139}, {0.3851, 0.7169, 0.0971}, {0.1431, 0.0606, 0.7141}}
	Adobe = [3][3]float64{{0.6097, 0.3111, 0.0195}, {0.2053, 0.6257, 0.0609}, {0.1492, 0.0632, 0.7446}}
)

var be = binary.BigEndian

func appendFixed(b []byte, values []float64) []byte {
	for _, v := range values {
		b = be.AppendUint32(b, uint32(int32(v*65536)))
	}
	return b
}

// Parametric is a parametricCurveType.
func Parametric(form byte, parameters ...float64) []byte {
	return appendFixed(append([]byte("para\x00\x00\x00\x00"), 0, form, 0, 0), parameters)
}

// Table is a curveType.
func Table(entries ...uint16) []byte {
	b := be.AppendUint32([]byte("curv\x00\x00\x00\x00"), uint32(len(entries)))
	for _, entry := range entries {
		b = be.AppendUint16(b, entry)
	}
	return b
}

// Profile is an RGB profile.
func Profile(colorants [3][3]float64, curve []byte) []byte {
	const tags, tableEnd = 4, 128 + 4 + 4*12
	head := make([]byte, 128)
	copy(head[16:], "RGB ")
	head = be.AppendUint32(head, tags)
	var body []byte
	add := func(name string, value []byte) {
		head = be.AppendUint32(be.AppendUint32(append(head, name...), uint32(tableEnd+len(body))), uint32(len(value)))
		body = append(body, value...)
	}
	for i, name := range []string{"rXYZ", "gXYZ", "bXYZ"} {
		add(name, appendFixed([]byte("XYZ \x00\x00\x00\x00"), colorants[i][:]))
	}
	add("gTRC", curve)
	return append(head, body...)
}
