package gbuffer

import (
	"cmp"
	"context"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/surface"
)

// conventions is how a frame was read. Its lens measures pixels from the display window's corner,
// because the data window may change from frame to frame.
type conventions struct {
	calibrate.Model
	assumed   calibrate.Parts
	frame     camera.Frame
	filtering surface.Filtering
	// normalsUpright says that FlipY did not apply to the normals' file.
	normalsUpright bool
}

// assumedFOV is the horizontal field of view, in degrees, when nothing tells it.
const assumedFOV = 60

var namedSpaces = map[NormalSpace]camera.Mat4{
	SpaceView:    camera.Identity(),
	SpaceOpenCV:  {{1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, -1, 0}, {0, 0, 0, 1}},
	SpaceDirectX: {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, -1, 0}, {0, 0, 0, 1}},
}

var encodings = map[NormalEncoding]calibrate.Encoding{EncodingSigned: calibrate.Signed, EncodingUnsigned: calibrate.Unsigned}

func (l *loader) grid() calibrate.Grid {
	corner, size := l.displayCorner(), l.window.Display.Size()
	return calibrate.Grid{
		W: l.width(), H: l.height(),
		CenterX: float64(corner.X) + float64(size.X)/2, CenterY: float64(corner.Y) + float64(size.Y)/2,
		DisplayWidth: float64(size.X), PixelAspect: l.window.PixelAspect,
	}
}

// first returns the conventions of the sequence's first frame, or nil.
func (l *loader) first() *conventions {
	if l.Like == nil {
		return nil
	}
	return l.Like.settled
}

// firstModel returns the first frame's model over this frame's planes, or nil if it has another size.
func (l *loader) firstModel() *calibrate.Model {
	first := l.first()
	if first == nil || first.frame != l.frame() {
		return nil
	}
	model := first.Model
	model.Lens = moved(model.Lens, l.displayCorner())
	return &model
}

// known gathers what the fit must obey, and notes where each part came from.
func (l *loader) known() calibrate.Known {
	k := calibrate.Known{
		Lens: l.lens, Depth: l.measure, Encoding: encodings[l.NormalEncoding],
		Prior: l.firstModel(), AssumedFOV: cmp.Or(l.header.UsualFOV, assumedFOV),
	}
	if l.pose != nil {
		viewFromWorld, _ := l.pose.Inverse()
		viewFromWorld[0][3], viewFromWorld[1][3], viewFromWorld[2][3] = 0, 0, 0
		k.ViewFromWorld = &viewFromWorld
	}
	if m, named := namedSpaces[l.NormalSpace]; named {
		k.Space = &calibrate.Space{ViewFromStored: m}
	} else if l.NormalSpace == SpaceWorld && l.pose != nil {
		k.Space = &calibrate.Space{ViewFromStored: *k.ViewFromWorld}
	}
	if k.Space != nil {
		l.report.Normal.Source = FromFlags
	}
	if k.Encoding != 0 {
		l.report.Normal.EncodingSource = FromFlags
	}
	if first := l.first(); first != nil {
		if k.Depth == 0 && !first.assumed.Depth {
			k.Depth, l.report.Depth.Source = first.Depth, FromFirstFrame
		}
		if k.Encoding == 0 && !first.assumed.Encoding {
			k.Encoding, l.report.Normal.EncodingSource = first.Encoding, FromFirstFrame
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
	known := l.known()
	upright := l.fitEitherWayUp(known)
	if first := l.first(); first != nil {
		// What was a guess in the first frame stays one for as long as it is kept.
		l.fit.Assumed.Lens = l.fit.Assumed.Lens || l.lens == nil && first.assumed.Lens && l.keepsFirstLens()
		l.fit.Assumed.Depth = l.fit.Assumed.Depth || known.Depth == 0 && first.assumed.Depth && l.fit.Depth == first.Depth
	}
	hint := l.hintedMeasure()
	if l.main.part().Deep && l.fit.Depth == calibrate.Inverse {
		hint, l.fit.Assumed.Depth = calibrate.Planar, true // the layers are already sorted
	}
	if l.fit.Assumed.Depth && hint != 0 {
		if known.Depth, l.report.Depth.Source = hint, FromHeader; hint != l.fit.Depth {
			l.runFit(known)
		}
		l.fit.Assumed.Depth = false
	}
	if lens := &l.fit.Lens; l.lens == nil && lens.Orthographic && l.fit.Depth == calibrate.Inverse && !l.keepsFirstLens() {
		// The fit saw scale·v, and so measured in units of 1/(scale·v); depth is scale/v.
		units := math.Pow(l.depthScale(), 2)
		lens.FX, lens.FY = lens.FX/units, lens.FY/units
	}
	l.report.settled = &conventions{Model: l.fit.Model, assumed: l.fit.Assumed, frame: l.frame(), normalsUpright: upright}
	l.report.settled.Lens = moved(l.fit.Lens, l.displayCorner().Mul(-1))
	return ctx.Err()
}

func (l *loader) keepsFirstLens() bool {
	first := l.firstModel()
	return first != nil && first.Lens == l.fit.Lens
}

// fitEitherWayUp runs the fit. FlipY is meant for every file, unless the normals have their own and
// match the depth only as they were stored; then they and the colour are turned back, and it reports so.
func (l *loader) fitEitherWayUp(known calibrate.Known) (upright bool) {
	if !l.FlipY || l.normal == nil || l.normal.file == l.main.file {
		l.runFit(known)
		return false
	}
	if first := l.first(); first != nil {
		upright = first.normalsUpright
	} else {
		l.runFit(known)
		flipped := l.fit
		l.flip(l.normal)
		l.runFit(known)
		l.flip(l.normal)
		upright = !l.fit.Disagree && (flipped.Disagree || 2*l.fit.Residual+1 < flipped.Residual)
		if !upright {
			l.fit = flipped
			return false
		}
	}
	if upright {
		l.flip(l.normal)
		if l.color != nil && l.color.file != l.main.file {
			l.flip(l.color)
		}
	}
	l.runFit(known)
	return upright
}

func (l *loader) runFit(known calibrate.Known) {
	if front := l.layers[0]; front.Normal[0] != nil {
		l.fit = calibrate.Fit(calibrate.Frame{Grid: l.grid(), Depth: front.Depth, DepthStep: l.step, Normal: front.Normal}, known)
		return
	}
	// Without normals the pixels decide nothing.
	model := calibrate.Model{
		Lens:  moved(camera.Perspective(l.frame(), known.AssumedFOV), l.displayCorner()),
		Depth: calibrate.Planar, Space: calibrate.Space{ViewFromStored: camera.Identity()}, Encoding: calibrate.Signed,
	}
	assumed := calibrate.Parts{Lens: known.Lens == nil, Depth: known.Depth == 0, Space: true, Encoding: true}
	if known.Lens != nil {
		model.Lens = *known.Lens
	} else if known.Prior != nil {
		model.Lens, assumed.Lens = known.Prior.Lens, false
	}
	model.Depth = cmp.Or(known.Depth, model.Depth)
	l.fit = calibrate.Result{Model: model, Assumed: assumed}
}
