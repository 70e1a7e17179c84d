package surface

import (
	"context"
	"image"
	"math"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/memory"
)

// Reframe returns a plane that covers to, from one that covers from. Pixels that it lacks get fill.
func Reframe(plane []float32, from, to image.Rectangle, fill float32) []float32 {
	if from == to {
		return plane
	}
	moved, shared := memory.Make[float32](to.Dx()*to.Dy()), from.Intersect(to)
	for i := range moved {
		moved[i] = fill
	}
	for y := shared.Min.Y; y < shared.Max.Y; y++ {
		row := plane[(y-from.Min.Y)*from.Dx()+shared.Min.X-from.Min.X:][:shared.Dx()]
		copy(moved[(y-to.Min.Y)*to.Dx()+shared.Min.X-to.Min.X:], row)
	}
	return moved
}

// FlipRows turns planes of the given width upside down. Any may be nil.
func FlipRows(width int, planes ...[]float32) {
	spare := make([]float32, width)
	for _, plane := range planes {
		for top, bottom := 0, len(plane)-width; top < bottom; top, bottom = top+width, bottom-width {
			copy(spare, plane[top:])
			copy(plane[top:], plane[bottom:][:width])
			copy(plane[bottom:], spare)
		}
	}
}

// ToUnitRange maps an integer kind's whole range onto 0..1, and leaves other kinds as they are.
func ToUnitRange(ctx context.Context, plane []float32, kind raster.Kind, threads int) error {
	largest := float32(kind.Max())
	if largest == 0 {
		return nil
	}
	return EachSpan(ctx, len(plane), threads, func(start, end int) {
		for i := start; i < end; i++ {
			plane[i] /= largest
		}
	})
}

// ToLinear makes a colour channel linear and finite. What is not finite, or so large that sums of it
// would not be, becomes 0. Gamma is as in raster.Color. If the stored values were multiplied by an alpha
// after their curve, the linear ones are multiplied by it too.
func ToLinear(ctx context.Context, plane, alpha []float32, kind raster.Kind, gamma float64, threads int) error {
	if !kind.Encoded() {
		return ToFinite(ctx, plane, kind, threads)
	}
	decode := func(v float64) float64 {
		switch {
		case gamma != 0:
			return math.Pow(v, gamma)
		case v <= 0.04045:
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	linear := make([]float32, int(kind.Max())+1)
	for code := range linear {
		linear[code] = float32(decode(float64(code) / kind.Max()))
	}
	return EachSpan(ctx, len(plane), threads, func(start, end int) {
		for i := start; i < end; i++ {
			code := 0
			if plane[i] > 0 {
				code = min(int(plane[i]), len(linear)-1)
			}
			if plane[i] = linear[code]; alpha != nil && alpha[i] > 0 && alpha[i] < 1 {
				plane[i] = alpha[i] * float32(decode(float64(code)/kind.Max()/float64(alpha[i])))
			}
		}
	})
}

// ToFinite is [ToLinear] for a channel that has no curve, such as alpha.
func ToFinite(ctx context.Context, plane []float32, kind raster.Kind, threads int) error {
	const brightest = 1e30
	gain := float32(1 / max(kind.Max(), 1))
	return EachSpan(ctx, len(plane), threads, func(start, end int) {
		for i := start; i < end; i++ {
			if plane[i] *= gain; !(geom.Abs(plane[i]) < brightest) {
				plane[i] = 0
			}
		}
	})
}
