package gbuffer

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// Content is what saved planes hold.
type Content int

// The kinds of content. For the two kinds of light, a fourth plane is alpha: 8- and 16-bit formats get
// sRGB with straight alpha, the others linear light with premultiplied alpha, and PFM drops the alpha.
const (
	Data          Content = iota // saved as it is, such as a mask
	Direction                    // −1..1, which 8- and 16-bit formats get as v/2 + ½
	Light                        // linear R, G and B, premultiplied
	StraightLight                // linear R, G and B, not premultiplied
)

// stored returns the planes as the format should hold them, and leaves the given ones unchanged.
func (c Content) stored(ctx context.Context, planes [][]float32, width int, o imagefile.Options) ([][]float32, error) {
	integer := o.Kind().Max() != 0
	var alpha []float32
	colors := planes
	if (c == Light || c == StraightLight) && len(planes) == 4 {
		colors, alpha = planes[:3], planes[3]
	}
	var convert func(row, alpha []float32)
	switch {
	case c == Direction && integer:
		convert = toUnsignedRow
	case c == Light && integer && alpha != nil:
		convert = unpremultiplyToSRGBRow
	case (c == Light || c == StraightLight) && integer:
		convert = toSRGBRow
	case c == StraightLight && alpha != nil:
		convert = multiplyRow
	}
	planes = slices.Clone(planes)
	if alpha != nil && o.Format == imagefile.PFM {
		planes = planes[:3]
	}
	if convert == nil {
		return planes, nil
	}
	for i, color := range colors {
		planes[i] = memory.Make[float32](len(color))
	}
	return planes, parallel.Each(ctx, len(planes[0])/width, o.Threads, func(_, y int) {
		for i, color := range colors {
			row := planes[i][y*width:][:width]
			copy(row, color[y*width:])
			convert(row, alpha[min(y*width, len(alpha)):])
		}
	})
}

func toUnsignedRow(row, _ []float32) {
	for x, v := range row {
		row[x] = v/2 + 0.5
	}
}

func multiplyRow(row, by []float32) {
	for x := range row {
		row[x] *= by[x]
	}
}

func unpremultiplyToSRGBRow(row, alpha []float32) {
	for x := range row {
		if alpha[x] > 0 {
			row[x] /= alpha[x]
		}
	}
	toSRGBRow(row, nil)
}

// The sRGB curve of IEC 61966-2-1 is a line up to srgbKnee and a power above it. The power is tabulated
// against the square root of its argument, where it is so nearly straight that interpolation is good to
// a small part of a 16-bit step.
const (
	srgbKnee  = 0.0031308
	srgbSlope = 12.92
	srgbSteps = 2048
)

var srgbByRoot = sync.OnceValue(func() *[srgbSteps + 2]float32 {
	var table [srgbSteps + 2]float32
	for i := range table {
		table[i] = float32(1.055*math.Pow(float64(i)/srgbSteps, 2/2.4) - 0.055)
	}
	return &table
})

func toSRGBRow(row, _ []float32) {
	table := srgbByRoot()
	for x, v := range row {
		if !(v > srgbKnee) {
			row[x] = v * srgbSlope
			continue
		}
		at := float32(math.Sqrt(float64(min(v, 1)))) * srgbSteps
		i := int(at)
		row[x] = table[i] + (table[i+1]-table[i])*(at-float32(i))
	}
}
