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
		return surface.Scaled(kind, l.depthScale(), l.DepthOffset, l.DepthType == DepthInverse).ForSign(values)
	}
}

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
	// The values hold scale·v, and inverse depth is scale/v.
	inverse := surface.Scaled(raster.Uint32, l.depthScale()*l.depthScale(), 0, true)
	for _, plane := range planes {
		var err error
		if plane != nil && l.fit.Depth == calibrate.Radial {
			err = l.image(0).RadialToPlanar(ctx, plane)
		} else if l.fit.Depth == calibrate.Inverse {
			err = inverse.Apply(ctx, plane, l.Threads)
		}
		if err != nil {
			return err
		}
	}
	if l.fit.Depth == calibrate.Inverse {
		l.step = inverse.Step(l.step)
	}
	return nil
}
