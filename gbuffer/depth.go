package gbuffer

import (
	"cmp"
	"context"
	"math"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/deep"
	"github.com/ssao/ssao/internal/load/surface"
)

func declared[T ~string](value T) bool { return value != "" && value != auto }

func (l *loader) depthScale() float64 { return cmp.Or(l.DepthScale, 1) }

// decoder applies the depth flags. Depth of an undeclared type is only scaled, until it is settled.
func (l *loader) decoder(kind raster.Kind, values []float32) surface.Decoder {
	near, far := l.Near*l.depthScale(), l.Far*l.depthScale()
	// An orthographic camera's hardware depth is linear.
	hardware := l.lens == nil || !l.lens.Orthographic || math.IsInf(far, 1)
	switch l.DepthType {
	case DepthNormalized:
		return surface.Ranged(kind, l.DepthOffset, near, far, false)
	case DepthNDC:
		return surface.Ranged(kind, l.DepthOffset, near, far, hardware)
	case DepthNDCReversed:
		return surface.Ranged(kind, l.DepthOffset, far, near, hardware)
	default:
		return surface.Scaled(kind, l.depthScale(), l.DepthOffset, l.invertsAtOnce()).ForSign(values)
	}
}

// invertsAtOnce reports whether depth is declared inverse, and need not wait for the fit to find an offset.
func (l *loader) invertsAtOnce() bool { return l.DepthType == DepthInverse && !l.mayHaveOffset() }

// mayHaveOffset reports whether normals could show an offset that no flag has settled.
func (l *loader) mayHaveOffset() bool {
	return l.depth != nil && !l.depth.part().Deep && l.normal != nil && !l.DepthType.ranged() && l.DepthScale == 0 && l.DepthOffset == 0
}

// offsetOdds is how likely it is that depth has lost its zero, as an estimator's has.
func (l *loader) offsetOdds() calibrate.Odds {
	// A sample misses the ends of the range by up to this share of it.
	const nearEnd = 0.1
	values := l.storedDepth
	if !l.mayHaveOffset() || len(values) == 0 || values[0] < 0 || l.report.Depth.Source == FromPosition {
		return calibrate.Excluded
	}
	switch largest, one := values[len(values)-1], l.storedOne(); {
	case largest > overshoot*one && (l.header.Planar || l.header.Radial):
		return calibrate.Excluded // a renderer's own depth
	case largest <= overshoot*one && largest > (1-nearEnd)*one && values[0] < nearEnd*one/2:
		return calibrate.Likely
	}
	return calibrate.Unlikely
}

// overshoot is how far lossy compression takes a value past the end of its range.
const overshoot = 1.05

// storedOne is the value at which normalised depth ends.
func (l *loader) storedOne() float32 { return float32(max(l.depth.kind(0).Max(), 1)) }

// inverseScale over a decoded value is inverse depth: the values hold scale·v, and depth is scale/v.
func (l *loader) inverseScale() float64 { return l.depthScale() * l.depthScale() }

// decodeMain decodes the depth pass's values in place, and notes how coarse they are.
func (l *loader) decodeMain(ctx context.Context, values []float32) (surface.Decoder, error) {
	decoder := l.decoder(l.depth.kind(0), values)
	l.storedDepth = decoder.Solid(values)
	l.step = decoder.Step(surface.StoredStep(l.depth.kind(0), l.storedDepth))
	return decoder, decoder.Apply(ctx, values, l.Threads)
}

// decodeDepth makes the layers, with 0 for the background, and decodes back depth.
func (l *loader) decodeDepth(ctx context.Context) error {
	if l.back != nil {
		if err := l.chooseGrey(ctx, l.back); err != nil {
			return err
		}
		if err := l.decoder(l.back.kind(0), l.back.planes[0]).Apply(ctx, l.back.planes[0], l.Threads); err != nil {
			return err
		}
	}
	if l.depth == nil {
		return nil
	}
	if declared(l.DepthType) {
		l.measure, l.report.Depth.Source = calibrate.Planar, FromFlags
		if l.DepthType == DepthRadial {
			l.measure = calibrate.Radial
		} else if l.DepthType == DepthInverse && !l.invertsAtOnce() {
			l.measure = calibrate.Inverse
		}
	}
	if l.depth.part().Deep {
		return l.readDeep(ctx)
	}
	if err := l.chooseGrey(ctx, l.depth); err != nil {
		return err
	}
	l.layers = []deep.Layer{{Depth: l.depth.planes[0]}}
	_, err := l.decodeMain(ctx, l.depth.planes[0])
	return err
}

// makePlanar finishes what decodeDepth could not do before the conventions were settled.
func (l *loader) makePlanar(ctx context.Context) error {
	var planes [][]float32
	for _, layer := range l.layers {
		planes = append(planes, layer.Depth, layer.Back)
	}
	if l.back != nil {
		planes = append(planes, l.back.planes[0])
	}
	scale, inverse := 1.0, l.fit.Depth == calibrate.Inverse
	if inverse {
		scale = l.inverseScale()
	}
	if l.fit.Reversed {
		scale = -scale
	}
	rest, needed := surface.Scaled(raster.Uint32, scale, l.fit.Offset, inverse), inverse || l.fit.Offset != 0
	for _, plane := range planes {
		var err error
		if needed {
			err = rest.Apply(ctx, plane, l.Threads)
		}
		if err == nil && plane != nil && l.fit.Depth == calibrate.Radial {
			err = l.image(0).RadialToPlanar(ctx, plane)
		}
		if err != nil {
			return err
		}
	}
	if needed {
		l.step = rest.Step(l.step)
	}
	return nil
}
