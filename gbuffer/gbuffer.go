// Package gbuffer loads a render's passes into view space, and saves what is computed from them.
package gbuffer

import (
	"image"

	"github.com/ssao/ssao/camera"
)

// GBuffer is what a camera saw. All its planes have one size.
type GBuffer struct {
	// Layer is the nearest surface in each pixel.
	Layer
	// Behind holds the further surfaces of a deep image, nearest first.
	Behind []Layer
	// Color is linear, finite R, G and B, or nil planes.
	Color [3]*Plane
	// Alpha is the colour pass's alpha, or nil if it has none.
	Alpha *Plane
	// StraightAlpha says that Color is not premultiplied by Alpha.
	StraightAlpha bool
	// Camera measures pixels from the top left corner of the planes, that is, of the data window.
	Camera camera.Camera
	// DepthStep is how coarsely the file stored depth.
	DepthStep DepthStep
	// Window places the planes in the frame. It may be left zero.
	Window Window
	// Softness is nil if the picture is as sharp as the planes.
	Softness *Softness

	// uncropped is the whole colour pass, if it reaches outside the data window.
	uncropped *uncroppedColor
	// tags is what the files say of the frame's time and colour space.
	tags tags
}

// Layer is one surface for each pixel.
type Layer struct {
	// Depth is planar, positive and finite, and 0 where there is no surface.
	Depth *Plane
	// Normal is x, y and z of a unit vector in view space, and finite even where there is no surface.
	Normal [3]*Plane
	// GeometricNormal is the depth's own normal, in the same form, if Normal is a shading normal that
	// departs from it. Nothing below its plane occludes. Nil planes mean that Normal serves for both.
	GeometricNormal [3]*Plane
	// Opacity runs from 0 to 1. Nil means opaque.
	Opacity *Plane
	// Back is the depth at which the solid ends: 0 where it is unknown, and the largest float32 where
	// the solid has no end. Nil means unknown everywhere.
	Back *Plane
}

// DepthStep gives the gap between neighbouring storable depths near depth z, as
// Constant + Linear·z + Quadratic·z²: integers, floats and inverse depth each need one term.
type DepthStep struct{ Constant, Linear, Quadratic float32 }

// Window is OpenEXR's placement of pixels.
type Window struct {
	Data        image.Rectangle // what the planes cover
	Display     image.Rectangle // what the camera spans
	PixelAspect float64         // a pixel's width over its height
}
