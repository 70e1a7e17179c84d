package gbuffer

import (
	"context"
	"fmt"
	"image"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/deep"
	"github.com/ssao/ssao/internal/load/headercam"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/text"
)

// Load reads a frame's passes, settles their conventions, brings them into view space, and mends them.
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
	if err := l.openPasses(ctx); err != nil {
		return nil, nil, err
	}
	if err := l.readCamera(); err != nil {
		return nil, nil, err
	}
	for _, step := range []func(context.Context) error{
		l.readPasses, l.decodeDepth, l.usePosition, l.settle, l.clearTopValue, l.makePlanar,
		l.clearBackdrop, l.makeNormals, l.mendLayers, l.attachBack, l.makeColor,
	} {
		if err := step(ctx); err != nil {
			return nil, nil, err
		}
	}
	l.describe()
	l.noteMending()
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
	step   geom.DepthStep
	// storedDepth is a sorted sample of the stored values that are not background.
	storedDepth []float32
	// measure is what the decoded values are known to measure, or 0.
	measure calibrate.DepthType
	fit     calibrate.Result
	mending mending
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

func (l *loader) plane(pix []float32) *Plane {
	if pix == nil {
		return nil
	}
	return &Plane{Pix: pix, W: l.width(), H: l.height()}
}

func (l *loader) vector(pix [][]float32) [3]*Plane {
	return [3]*Plane{l.plane(pix[0]), l.plane(pix[1]), l.plane(pix[2])}
}

func (l *loader) gbuffer() *GBuffer {
	g := &GBuffer{Camera: l.fit.Lens, DepthStep: DepthStep(l.step), Window: l.window, Softness: (*Softness)(l.mending.softness)}
	g.Camera.WorldFromView = l.pose
	for n, from := range l.layers {
		layer := Layer{Depth: l.plane(from.Depth), Normal: l.vector(from.Normal[:]), Opacity: l.plane(from.Opacity), Back: l.plane(from.Back)}
		layer.GeometricNormal = l.vector(l.mending.geometric[n][:])
		if n == 0 {
			g.Layer = layer
		} else {
			g.Behind = append(g.Behind, layer)
		}
	}
	l.colorOf(g)
	return g
}
