package raster

// Color is what a file says of its values, should they be colours. The zero value is what untagged files hold.
type Color struct {
	// Gamma is the power that makes integer values linear, or 0 for sRGB's curve.
	Gamma float64
	Alpha Alpha
	// Chromaticities is x and y of red, green, blue and white, or nil.
	Chromaticities []float64
	ICC            []byte // a profile
	CICP           []byte // the four code points of ITU-T H.273, as in a PNG
}

// Alpha says whether colours have been multiplied by alpha.
type Alpha uint8

// The values are those of TIFF's ExtraSamples.
const (
	UsualAlpha Alpha = iota // straight with 8 or 16 bits, and otherwise premultiplied
	Premultiplied
	Straight
)

// Encoded reports whether colours of this kind are stored through a curve.
func (k Kind) Encoded() bool { return k == Uint8 || k == Uint16 }

// IsStraight reports whether colours of this kind are not premultiplied.
func (c Color) IsStraight(k Kind) bool {
	return c.Alpha == Straight || c.Alpha == UsualAlpha && k.Encoded()
}
