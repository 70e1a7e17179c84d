package surface

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
)

// Decoder turns stored values into depth, and every spelling of the background into 0.
type Decoder struct{ kernel kernel.DecodeDepth }

const largestHalf = 65504

// Scaled reads depth as scale·(v + offset) or, if inverse, as scale/(v + offset).
func Scaled(kind raster.Kind, scale, offset float64, inverse bool) Decoder {
	k := kernel.DecodeDepth{Shift: float32(offset), Gain: float32(scale), Low: -kernel.FarthestDepth, High: kernel.FarthestDepth}
	if kind.Max() == 0 {
		k.Markers[1] = largestHalf
	}
	if inverse {
		k.Gain, k.Inverse = float32(1/scale), 1
	}
	return Decoder{k}
}

// Ranged reads values that run from 0, where depth is atZero, to 1 or an integer's largest value,
// where it is atOne: linearly or, if hardware, linearly in one over depth. The farther end is background.
func Ranged(kind raster.Kind, offset, atZero, atOne float64, hardware bool) Decoder {
	one, nan := max(kind.Max(), 1), float32(math.NaN())
	k := kernel.DecodeDepth{Low: -kernel.FarthestDepth, High: kernel.FarthestDepth, Markers: [2]float32{nan, nan}}
	if kind.Max() == 0 {
		k.Markers[1] = largestHalf
	}
	farIsOne := atOne > atZero
	if farIsOne {
		k.High = float32(one - offset)
	} else {
		k.Low, k.High = float32(-offset), max(k.High, float32(2*one))
	}
	if hardware {
		atZero, atOne, k.Inverse = 1/atZero, 1/atOne, 1
	}
	// Measuring from the end with the smaller term keeps float32 from cancelling.
	k.Shift, k.Gain, k.Bias = float32(offset), float32((atOne-atZero)/one), float32(atZero)
	if atOne < atZero {
		k.Shift, k.Bias = float32(offset-one), float32(atOne)
	}
	return Decoder{k}
}

// ForSign returns the decoder that suits the values: negated if they hold negative depth and no positive.
func (d Decoder) ForSign(values []float32) Decoder {
	negated := d
	negated.kernel.Gain, negated.kernel.Bias = -d.kernel.Gain, -d.kernel.Bias
	for i := range Sample(len(values)) {
		if d.kernel.One(values[i]) > 0 {
			return d
		}
	}
	if slices.ContainsFunc(values, func(v float32) bool { return d.kernel.One(v) > 0 }) {
		return d
	}
	return negated
}

// Apply decodes values in place.
func (d Decoder) Apply(ctx context.Context, values []float32, threads int) error {
	return EachSpan(ctx, len(values), threads, func(start, end int) {
		k := d.kernel
		k.Values = values[start:end]
		k.Run(cpu.Default)
	})
}

// Solid returns a sorted sample of the stored values that are not background.
func (d Decoder) Solid(values []float32) []float32 {
	var solid []float32
	for i := range Sample(len(values)) {
		if d.kernel.One(values[i]) > 0 {
			solid = append(solid, values[i])
		}
	}
	slices.Sort(solid)
	return solid
}

// Step carries the gap between stored values over to depth.
func (d Decoder) Step(stored geom.DepthStep) geom.DepthStep {
	k := d.kernel
	constant := geom.Abs(k.Gain)*stored.Constant + stored.Linear*geom.Abs(k.Shift*k.Gain+k.Bias)
	if k.Inverse != 0 {
		return geom.DepthStep{Linear: stored.Linear, Quadratic: constant}
	}
	return geom.DepthStep{Constant: constant, Linear: stored.Linear}
}

// StoredStep is the gap between the values that a channel can hold. A sorted sample of them shows
// floats that were once halves, 24-bit floats or whole numbers.
func StoredStep(kind raster.Kind, sample []float32) geom.DepthStep {
	const floatStep, halfZeros = 0x1p-23, 13
	switch {
	case kind.Max() > 0:
		return geom.DepthStep{Constant: 1, Linear: floatStep}
	case kind == raster.Half:
		return geom.DepthStep{Constant: 0x1p-24, Linear: 0x1p-10}
	case kind == raster.RGBE:
		return geom.DepthStep{Linear: 0x1p-7}
	}
	// A few round numbers, as from walls that face the camera, show nothing about storage.
	distinct := slices.Compact(slices.Clone(sample))
	if len(distinct) < 48 {
		return geom.DepthStep{Linear: floatStep}
	}
	step, used, whole := geom.DepthStep{Linear: floatStep}, uint32(0), true
	for _, v := range distinct {
		used |= math.Float32bits(v)
		whole = whole && v == float32(math.Trunc(float64(v)))
	}
	if zeros := bits.TrailingZeros32(used); zeros <= halfZeros {
		step.Linear *= float32(int(1) << zeros)
	}
	if largest := max(geom.Abs(distinct[0]), geom.Abs(distinct[len(distinct)-1])); whole && largest >= 1000 && largest*step.Linear < 2 {
		return geom.DepthStep{Constant: 1, Linear: floatStep}
	}
	return step
}

// RadialToPlanar turns distances along each pixel's ray into depth.
func (m *Image) RadialToPlanar(ctx context.Context, distances []float32) error {
	if m.Camera.Orthographic {
		return nil
	}
	lens := geom.LensOf(m.Camera)
	return m.eachRow(ctx, func(_, y int) {
		row, v := m.row(distances, y), lens.Y0+float32(y)*lens.DY
		for x := range row {
			u := lens.X0 + float32(x)*lens.DX
			row[x] /= geom.Sqrt(1 + v*v + u*u)
		}
	})
}

// SettleBack puts decoded back depth into the form of a G-buffer: background means that the solid has
// no end, and a back that lies in front of its surface says nothing.
func (m *Image) SettleBack(ctx context.Context, back []float32) error {
	return EachSpan(ctx, len(back), m.Threads, func(start, end int) {
		for i := start; i < end; i++ {
			switch z := m.Depth[i]; {
			case z == 0, back[i] != 0 && back[i] < z-2*m.Step.At(z):
				back[i] = 0
			case back[i] == 0:
				back[i] = math.MaxFloat32
			default:
				back[i] = max(back[i], z)
			}
		}
	})
}
