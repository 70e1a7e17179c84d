package gbuffer

import (
	"cmp"
	"context"

	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/headercam"
)

// assumedFOV is the horizontal field of view, in degrees, when nothing tells it.
const assumedFOV = 60

func (l *loader) grid() calibrate.Grid {
	corner, size := l.displayCorner(), l.window.Display.Size()
	return calibrate.Grid{
		W: l.width(), H: l.height(),
		CenterX: float64(corner.X) + float64(size.X)/2, CenterY: float64(corner.Y) + float64(size.Y)/2,
		DisplayWidth: float64(size.X), PixelAspect: l.window.PixelAspect,
	}
}

// known gathers what the fit must obey or lean on, and notes where each part came from.
func (l *loader) known() calibrate.Known {
	k := calibrate.Known{
		Lens: l.lens, ShiftUnknown: l.shiftUnknown(), AssumedFOV: cmp.Or(l.header.UsualFOV, assumedFOV),
		Depth: l.measure, AssumedDepth: l.hintedMeasure(), Offset: l.offsetOdds(),
		NotInverse: l.main.part().Deep, // its layers are already sorted
		Encoding:   encodings[l.NormalEncoding], Packing: packings[l.NormalEncoding], PerRay: l.NormalSpace == SpaceRay,
		Prior: l.firstModel(),
	}
	if l.pose != nil {
		viewFromWorld, _ := l.pose.Inverse()
		viewFromWorld[0][3], viewFromWorld[1][3], viewFromWorld[2][3] = 0, 0, 0
		k.ViewFromWorld = &viewFromWorld
	}
	if m, named := l.NormalSpace.viewFromStored(); named {
		k.Space = &calibrate.Space{ViewFromStored: m}
	} else if l.NormalSpace == SpaceWorld && l.pose != nil {
		k.Space = &calibrate.Space{ViewFromStored: *k.ViewFromWorld}
	}
	if k.Space != nil || k.PerRay {
		l.report.Normal.Source = FromFlags
	}
	if declared(l.NormalEncoding) {
		l.report.Normal.EncodingSource = FromFlags
	}
	if first := l.first(); first != nil {
		k.PriorAssumed = first.Assumed
		if k.Depth == 0 && !first.Assumed.Depth {
			k.Depth, l.report.Depth.Source = first.Depth, FromFirstFrame
		}
		if k.Encoding == 0 && !first.Assumed.Encoding {
			k.Encoding, l.report.Normal.EncodingSource = first.Encoding, cmp.Or(l.report.Normal.EncodingSource, FromFirstFrame)
		}
	}
	return k
}

// hintedMeasure is what the channel's name or the producer suggests, or 0. The pixels overrule it.
func (l *loader) hintedMeasure() calibrate.DepthType {
	switch deep := l.main.part().Deep; {
	case l.main.Inverse && !deep:
		return calibrate.Inverse
	case l.main.Radial, l.header.Radial:
		return calibrate.Radial
	case l.header.Planar:
		return calibrate.Planar
	}
	return 0
}

// settle completes the conventions: l.fit is whole afterwards.
func (l *loader) settle(ctx context.Context) error {
	if l.normal != nil && l.normal.planes != nil {
		l.layers[0].Normal = [3][]float32(l.normal.planes)
	}
	settled := &conventions{Frame: l.frame()}
	if first := l.first(); first != nil {
		settled.HeaderReading = first.HeaderReading % (1 + len(l.header.Others))
	}
	l.takeReading(settled.HeaderReading)
	settled.NormalsUpright = l.fitEitherWayUp()
	settled.HeaderReading = l.fitEachReading(settled.HeaderReading)
	settled.Model, settled.Assumed = l.fit.Model, l.fit.Assumed
	settled.Lens = moved(l.fit.Lens, l.displayCorner().Mul(-1))
	settled.Assumed.Depth = l.fit.Assumed.Depth && !l.depthIsHinted()
	l.report.settled = settled
	return ctx.Err()
}

func (l *loader) depthIsHinted() bool { return l.fit.Assumed.Depth && l.fit.Depth == l.hintedMeasure() }

func (l *loader) runFit() {
	front := l.layers[0]
	l.fit = calibrate.Fit(calibrate.Frame{
		Grid: l.grid(), Depth: front.Depth, DepthStep: l.step, InverseScale: l.inverseScale(), Normal: front.Normal,
	}, l.known())
}

// takeReading replaces what the header gave of the camera by one of the ways to read it.
func (l *loader) takeReading(n int) {
	reading := append([]headercam.Reading{l.header.Reading}, l.header.Others...)[n]
	if len(l.header.Others) == 0 {
		return
	}
	if reading.Lens != nil && l.report.Camera.Source == FromHeader {
		l.lens = new(moved(*reading.Lens, l.displayCorner()))
	}
	if reading.WorldFromView != nil && l.report.Camera.PoseSource == FromHeader {
		l.pose = reading.WorldFromView
	}
}

// fitEachReading returns the reading of the header that the pixels contradict least, starting from
// the one that was fitted, and leaves its fit.
func (l *loader) fitEachReading(fitted int) int {
	faults := func() (n int) {
		for _, fault := range []bool{l.fit.Contradicted.Lens, l.fit.WrongPose} {
			if fault {
				n++
			}
		}
		return n
	}
	best, bestFit, fewest := fitted, l.fit, faults()
	for n := 0; n <= len(l.header.Others) && fewest > 0; n++ {
		if n == fitted {
			continue
		}
		l.takeReading(n)
		if l.runFit(); faults() < fewest {
			best, bestFit, fewest = n, l.fit, faults()
		}
	}
	l.takeReading(best)
	l.fit = bestFit
	return best
}

// fitEitherWayUp runs the fit. FlipY is meant for every file, unless the normals have their own and
// match the depth only as they were stored; then they and the colour are turned back, and it reports so.
func (l *loader) fitEitherWayUp() (upright bool) {
	separate := l.FlipY && l.normal != nil && l.normal.file != l.main.file
	first := l.first()
	if upright = separate && first != nil && first.NormalsUpright; upright {
		l.flip(l.normal)
	}
	if l.runFit(); separate && first == nil {
		flipped := l.fit
		l.flip(l.normal)
		l.runFit()
		// Clearly better is half the error, and a degree less.
		if upright = !l.fit.Disagree && (flipped.Disagree || 2*l.fit.Residual+1 < flipped.Residual); !upright {
			l.flip(l.normal)
			l.fit = flipped
		}
	}
	if upright && l.color != nil && l.color.file != l.main.file {
		l.flip(l.color)
	}
	return upright
}
