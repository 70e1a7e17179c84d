package gbuffer

import (
	"context"
	"fmt"
	"image"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/calibrate"
	"github.com/ssao/ssao/internal/deep"
	"github.com/ssao/ssao/internal/headercam"
	"github.com/ssao/ssao/internal/imagefile"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/surface"
	"github.com/ssao/ssao/internal/text"
)

// Load reads a frame's passes, settles their conventions, and brings them into view space.
//
// What s leaves open is taken from the camera file, the header, a position pass, and last from a fit
// of the normals to the depth. A deep image gives at most four layers: samples of one surface are
// joined, and then those neighbours whose joining shows least.
func Load(ctx context.Context, s Source) (*GBuffer, *Report, error) {
	if err := s.Validate(); err != nil {
		return nil, nil, err
	}
	l := &loader{Source: s, report: &Report{}, files: map[string]*imagefile.File{}}
	defer l.closeFiles()
	if err := l.locatePasses(); err != nil {
		return nil, nil, err
	}
	if err := l.readCamera(); err != nil {
		return nil, nil, err
	}
	for _, step := range []func(context.Context) error{
		l.readPasses, l.decodeDepth, l.usePosition, l.settle, l.makePlanar, l.makeNormals, l.finishDepth, l.makeColor,
	} {
		if err := step(ctx); err != nil {
			return nil, nil, err
		}
	}
	l.describe()
	return l.gbuffer(), l.report, nil
}

// loader is the state of one Load.
type loader struct {
	Source
	report *Report
	files  map[string]*imagefile.File

	// The passes, each nil if there is none. Main is depth, or the position pass that stands in for it.
	main, depth, normal, position, color, back *input
	window                                     Window
	header                                     headercam.Found

	// lens measures pixels from the corner of the data window. It and pose are nil while unknown.
	lens *camera.Camera
	pose *camera.Mat4

	// layers start as decoded values, and end as planar depth and view-space normals.
	layers []deep.Layer
	step   surface.Step
	// storedDepth is a sorted sample of the stored values that are not background.
	storedDepth []float32
	// measure is what the decoded values are known to measure, or 0.
	measure calibrate.DepthType
	fit     calibrate.Result
}

func (l *loader) width() int  { return l.window.Data.Dx() }
func (l *loader) height() int { return l.window.Data.Dy() }

func (l *loader) frame() camera.Frame {
	return camera.Frame{Width: l.window.Display.Dx(), Height: l.window.Display.Dy(), PixelAspect: l.window.PixelAspect}
}

// displayCorner is the display window's top left corner in the planes.
func (l *loader) displayCorner() image.Point { return l.window.Display.Min.Sub(l.window.Data.Min) }

func moved(c camera.Camera, by image.Point) camera.Camera {
	c.CX, c.CY = c.CX+float64(by.X), c.CY+float64(by.Y)
	return c
}

func (l *loader) warnf(format string, args ...any) {
	l.report.Warnings = append(l.report.Warnings, text.Safe(fmt.Sprintf(format, args...)))
}

// image is layer n as package surface sees it.
func (l *loader) image(n int) *surface.Image {
	m := &surface.Image{W: l.width(), H: l.height(), Depth: l.layers[n].Depth, Step: l.step, Camera: l.fit.Lens, Threads: l.Threads}
	for other, layer := range l.layers {
		if other != n {
			m.Others = append(m.Others, layer.Depth)
		}
	}
	return m
}

// makeNormals leaves every layer with unit normals in view space.
func (l *loader) makeNormals(ctx context.Context) error {
	how := surface.Normals{ViewFromStored: l.fit.Space.ViewFromStored, PerRay: l.fit.Space.PerRay, AnyLength: l.fit.NotUnit}
	if l.fit.Encoding == calibrate.Unsigned {
		how.ViewFromStored = how.ViewFromStored.Mul(camera.Mat4{{2, 0, 0, -1}, {0, 2, 0, -1}, {0, 0, 2, -1}, {0, 0, 0, 1}})
	}
	for n := range l.layers {
		var err error
		if normal := &l.layers[n].Normal; normal[0] != nil {
			err = l.image(n).Orient(ctx, *normal, how)
		} else {
			for axis := range normal {
				normal[axis] = memory.Make[float32](l.width() * l.height())
			}
			err = l.image(n).Rebuild(ctx, *normal)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// makeColor leaves the colour linear and finite.
func (l *loader) makeColor(ctx context.Context) error {
	if l.color == nil {
		return nil
	}
	for n, plane := range slices.Concat(l.color.planes, l.color.whole) {
		c := n % len(l.color.planes)
		convert := surface.ToLinear
		if c == alphaPlane {
			convert = surface.ToFinite
		}
		if err := convert(ctx, plane, l.color.kind(c), l.Threads); err != nil {
			return err
		}
	}
	return nil
}

// alphaPlane follows red, green and blue.
const alphaPlane = 3

func (l *loader) gbuffer() *GBuffer {
	plane := func(pix []float32) *Plane {
		if pix == nil {
			return nil
		}
		return &Plane{Pix: pix, W: l.width(), H: l.height()}
	}
	vector := func(pix [][]float32) [3]*Plane { return [3]*Plane{plane(pix[0]), plane(pix[1]), plane(pix[2])} }
	g := &GBuffer{Camera: l.fit.Lens, DepthStep: DepthStep(l.step), Window: l.window}
	g.Camera.WorldFromView = l.pose
	for n, from := range l.layers {
		layer := Layer{Depth: plane(from.Depth), Normal: vector(from.Normal[:]), Opacity: plane(from.Opacity), Back: plane(from.Back)}
		if n == 0 {
			g.Layer = layer
		} else {
			g.Behind = append(g.Behind, layer)
		}
	}
	if l.color != nil {
		g.Color = vector(l.color.planes)
		if l.color.whole != nil {
			g.uncropped = &uncroppedColor{planes: l.color.whole, data: l.color.covers}
		}
		if len(l.color.planes) > alphaPlane {
			g.Alpha, g.StraightAlpha = plane(l.color.planes[alphaPlane]), surface.IsSRGB(l.color.kind(0))
		}
	}
	return g
}
