package gbuffer

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// Content is what saved planes hold.
type Content int

// The kinds of content. For the two kinds of light, a fourth plane is alpha: 8- and 16-bit formats get
// sRGB with straight alpha, the others linear light with premultiplied alpha, and PFM drops the alpha.
// A composite keeps the curve and the kind of alpha of its colour's file, where its own format can name them.
const (
	Data          Content = iota // saved as it is, such as a mask
	Direction                    // −1..1, which 8- and 16-bit formats get as v/2 + ½
	Light                        // linear R, G and B, premultiplied
	StraightLight                // linear R, G and B, not premultiplied
)

func (c Content) isLight() bool { return c == Light || c == StraightLight }

// stored returns the planes as the format and img.Color say, and leaves the given ones unchanged.
func (c Content) stored(ctx context.Context, img *raster.Image, o imagefile.Options) ([][]float32, error) {
	planes, width, integer := img.Planes, img.Data.Dx(), o.Kind().Encoded()
	var alpha []float32
	colors := planes
	if c.isLight() && len(planes) == 4 {
		colors, alpha = planes[:3], planes[3]
	}
	var steps []func(row, alpha []float32)
	if c == Direction && integer {
		steps = append(steps, toUnsignedRow)
	}
	if c == Light && integer && alpha != nil {
		steps = append(steps, unpremultiplyRow)
	}
	if c.isLight() && integer {
		steps = append(steps, curveRow(img.Color.Gamma))
	}
	if alpha != nil && !img.Color.IsStraight(o.Kind()) && (integer || c == StraightLight) {
		steps = append(steps, premultiplyRow(integer))
	}
	planes = slices.Clone(planes)
	if steps == nil {
		return planes, nil
	}
	for i, color := range colors {
		planes[i] = memory.Make[float32](len(color))
	}
	return planes, parallel.Each(ctx, len(planes[0])/width, o.Threads, func(_, y int) {
		for i, color := range colors {
			row := planes[i][y*width:][:width]
			copy(row, color[y*width:])
			for _, step := range steps {
				step(row, alpha[min(y*width, len(alpha)):])
			}
		}
	})
}

func toUnsignedRow(row, _ []float32) {
	for x, v := range row {
		row[x] = v/2 + 0.5
	}
}

func unpremultiplyRow(row, alpha []float32) {
	for x := range row {
		if alpha[x] > 0 {
			row[x] /= alpha[x]
		}
	}
}

// premultiplyRow can keep the light of a clear pixel, as undoing unpremultiplyRow must.
func premultiplyRow(keepGlow bool) func(row, alpha []float32) {
	return func(row, alpha []float32) {
		for x := range row {
			if alpha[x] > 0 || !keepGlow {
				row[x] *= alpha[x]
			}
		}
	}
}

// curveRow takes a gamma as in raster.Color.
func curveRow(gamma float64) func(row, _ []float32) {
	if gamma == 0 {
		return toSRGBRow
	}
	return func(row, _ []float32) {
		for x, v := range row {
			row[x] = float32(math.Pow(float64(max(v, 0)), 1/gamma))
		}
	}
}

// The sRGB curve of IEC 61966-2-1 is a line up to srgbKnee and a power above it. The power is tabulated
// against the square root of its argument, where it is so nearly straight that interpolation is good to
// a small part of a 16-bit step.
const (
	srgbKnee  = 0.0031308
	srgbSlope = 12.92
	srgbSteps = 2048
)

func srgbPower(root float64) float64 { return 1.055*math.Pow(root, 2/2.4) - 0.055 }

var srgbByRoot = sync.OnceValue(func() *[srgbSteps + 2]float32 {
	var table [srgbSteps + 2]float32
	for i := range table {
		table[i] = float32(srgbPower(float64(i) / srgbSteps))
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
		if v > 1 { // multiplying by alpha may bring it back
			row[x] = float32(srgbPower(math.Sqrt(float64(v))))
			continue
		}
		at := float32(math.Sqrt(float64(v))) * srgbSteps
		i := int(at)
		row[x] = table[i] + (table[i+1]-table[i])*(at-float32(i))
	}
}
