package sheet

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
)

// background marks pixels without a surface, in a colour that no depth and no normal maps to.
var background = color.RGBA{R: 0x1c, G: 0x34, B: 0x58, A: 0xff}

// Grey shows 0..1 as black to white, with no transfer curve.
func Grey(p *gbuffer.Plane) *image.RGBA {
	return paint(p, func(i int) color.RGBA { return grey(p.Pix[i]) })
}

// Depth shows near as white and far as black, evenly in the logarithm of depth, and returns the two
// ends. The furthest and nearest hundredth are clipped, so that a floor running to the horizon does not
// flatten the rest.
func Depth(depth *gbuffer.Plane) (picture *image.RGBA, near, far float32) {
	const samples = 1 << 14
	var sorted []float32
	for i := 0; i < len(depth.Pix); i += len(depth.Pix)/samples | 1 {
		if z := depth.Pix[i]; z > 0 {
			sorted = append(sorted, z)
		}
	}
	if slices.Sort(sorted); len(sorted) > 0 {
		near, far = sorted[len(sorted)/100], sorted[len(sorted)-1-len(sorted)/100]
	}
	span := math.Log(float64(far / near))
	return paint(depth, func(i int) color.RGBA {
		switch z := depth.Pix[i]; {
		case z <= 0:
			return background
		case !(span > 0):
			return grey(1)
		default:
			return grey(float32(math.Log(float64(far/z)) / span))
		}
	}), near, far
}

// Normals shows x, y and z from −1 to 1 as red, green and blue, wherever depth has a surface.
func Normals(normal [3]*gbuffer.Plane, depth *gbuffer.Plane) *image.RGBA {
	return paint(depth, func(i int) color.RGBA {
		if depth.Pix[i] <= 0 {
			return background
		}
		axis := func(c int) uint8 { return level(normal[c].Pix[i]/2 + 0.5) }
		return color.RGBA{R: axis(0), G: axis(1), B: axis(2), A: 0xff}
	})
}

func paint(like *gbuffer.Plane, at func(i int) color.RGBA) *image.RGBA {
	picture := image.NewRGBA(like.Bounds())
	for i := range like.Pix {
		c := at(i)
		*(*[4]uint8)(picture.Pix[4*i:]) = [4]uint8{c.R, c.G, c.B, c.A}
	}
	return picture
}

func grey(v float32) color.RGBA {
	y := level(v)
	return color.RGBA{R: y, G: y, B: y, A: 0xff}
}

func level(v float32) uint8 {
	if !(v > 0) {
		return 0
	}
	return uint8(min(v, 1)*0xff + 0.5)
}
