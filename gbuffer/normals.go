package gbuffer

import (
	"context"
	"strings"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/surface"
)

// More normal spaces. A space may also be three signed axes of view space, one for each channel, as in "-x,y,z".
const (
	SpaceRay      NormalSpace = "ray"           // V-Ray's frame, which turns with each pixel's ray
	SpaceMirrored NormalSpace = "mirrored view" // view space with axes negated, which are worked out
	SpaceRebuilt  NormalSpace = "rebuilt"       // the stored normals are left unused
)

// The encodings in two channels, which may run from −1 or from 0.
const (
	EncodingXY         NormalEncoding = "xy"         // z is left out
	EncodingOctahedral NormalEncoding = "octahedral" // the sphere, folded into a square
)

var (
	encodings = map[NormalEncoding]calibrate.Encoding{EncodingSigned: calibrate.Signed, EncodingUnsigned: calibrate.Unsigned}
	packings  = map[NormalEncoding]calibrate.Packing{EncodingXY: calibrate.XY, EncodingOctahedral: calibrate.Octahedral}
	namedAxes = map[NormalSpace]NormalSpace{SpaceView: "x,y,z", SpaceOpenCV: "x,-y,-z", SpaceDirectX: "x,y,-z"}
)

// nameOf looks a value up in a table of names, and returns "" if it has none.
func nameOf[Name ~string, T comparable](names map[Name]T, value T) Name {
	for name, named := range names {
		if named == value {
			return name
		}
	}
	return ""
}

// viewFromStored returns the matrix of a space that shares the view's axes, and false for any other.
func (s NormalSpace) viewFromStored() (m camera.Mat4, ok bool) {
	if axes, named := namedAxes[s]; named {
		s = axes
	}
	channels := strings.Split(string(s), ",")
	if len(channels) != 3 {
		return m, false
	}
	m[3][3] = 1
	for channel, name := range channels {
		sign, name := 1.0, strings.TrimPrefix(strings.TrimSpace(name), "+")
		if rest, negated := strings.CutPrefix(name, "-"); negated {
			sign, name = -1, rest
		}
		axis := strings.Index("xyz", name)
		if len(name) != 1 || axis < 0 || m[axis] != [4]float64{} {
			return m, false
		}
		m[axis][channel] = sign
	}
	return m, true
}

// axesOf spells a matrix that at most negates axes, and returns "" for any other.
func axesOf(m camera.Mat4) NormalSpace {
	names := []string{"x", "y", "z"}
	for axis := range names {
		if m[axis][axis] == -1 {
			names[axis] = "-" + names[axis]
		} else if m[axis][axis] != 1 {
			return ""
		}
	}
	return NormalSpace(strings.Join(names, ","))
}

// makeNormals turns stored normals into unit vectors in view space.
func (l *loader) makeNormals(ctx context.Context) error {
	how := surface.Normals{ViewFromStored: l.fit.Space.ViewFromStored, PerRay: l.fit.Space.PerRay, AnyLength: l.fit.NotUnit}
	if l.fit.Encoding == calibrate.Unsigned && l.fit.Packing == 0 {
		how.ViewFromStored = how.ViewFromStored.Mul(camera.Mat4{{2, 0, 0, -1}, {0, 2, 0, -1}, {0, 0, 2, -1}, {0, 0, 0, 1}})
	}
	for n := range l.layers {
		normal := l.layers[n].Normal
		if normal[0] == nil {
			continue
		}
		err := l.unpack(ctx, normal)
		if how.Shortfall = l.newShortfall(); err == nil {
			err = l.image(n).Orient(ctx, normal, how)
		}
		if err == nil && l.fit.Packing == calibrate.XY && spaceName(l.fit.Space) != SpaceWorld && !how.PerRay {
			err = l.image(n).RestoreZ(ctx, l.layers[n].Normal)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unpack turns normals that are stored in two channels into three, in place.
func (l *loader) unpack(ctx context.Context, normal [3][]float32) error {
	if l.fit.Packing == 0 {
		return nil
	}
	return surface.EachSpan(ctx, len(normal[0]), l.Threads, func(start, end int) {
		for i := start; i < end; i++ {
			n := l.fit.Packing.Unpack(l.fit.Encoding, float64(normal[0][i]), float64(normal[1][i]))
			normal[0][i], normal[1][i], normal[2][i] = float32(n.X), float32(n.Y), float32(n.Z)
		}
	})
}
