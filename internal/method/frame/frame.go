// Package frame is what the methods share: their input in the form that the kernels take, their
// output, and the two interfaces that they stand behind.
package frame

import (
	"context"
	"image"
	"slices"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// A Method shades one layer's surfaces, as if they were opaque and nothing hid them. The mask that it
// is given is the work of the methods before it; the first sets every pixel.
type Method interface {
	Shade(ctx context.Context, receiver gbuffer.Layer, out *Output) error
}

// An Estimator samples the depth pass. Its output is noisy, and package denoise makes a Method of it.
type Estimator interface {
	// Features is the number of channels that it wants filtered beyond the frame's.
	Features() int
	// TileWidth is the most columns that it samples at once.
	TileWidth() int
	// Sample fills every channel of a tile, which starts on a multiple of sampling.Tile.
	Sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, level Level, raw *Ring[float32])
	// Occlusion finds row y's occlusion from its filtered channels, which it leaves unchanged.
	Occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32, out []float32)
}

// Settings are those of ssao.Options that every method follows, with the defaults filled in.
type Settings struct {
	Radius, Strength float64
	// Falloff is the share of the radius, at its far end, over which occluders fade out.
	Falloff                   float64
	Samples                   int
	Seed                      uint64
	BentNormal, Bounce, Edges bool
	// Tilted gives the occlusion back the bumps of shading normals, which the denoiser blurs.
	Tilted  bool
	Threads int
	CPU     cpu.Path
}

// Frame is a G-buffer on its way through the methods.
type Frame struct {
	Settings
	G             *gbuffer.GBuffer
	Layers        []gbuffer.Layer
	Width, Height int
	Workers       int
	Lens          geom.Lens
	Step          geom.DepthStep
	Channels      Channels
}

// New takes a G-buffer that has been checked.
func New(g *gbuffer.GBuffer, s Settings) *Frame {
	s.Tilted = s.Tilted && slices.ContainsFunc(LayersOf(g), func(l gbuffer.Layer) bool { return l.GeometricNormal[0] != nil })
	return &Frame{
		Settings: s, G: g, Layers: LayersOf(g), Width: g.Depth.W, Height: g.Depth.H, Workers: parallel.Workers(g.Depth.H, s.Threads),
		Lens: geom.LensOf(g.Camera), Step: geom.DepthStep(g.DepthStep), Channels: newChannels(s),
	}
}

// Reach is the radius, kept small enough to be squared in float32.
func (f *Frame) Reach() float32 { return float32(min(f.Radius, 1e12)) }

// Span is pixels [x0, x1) of a layer's row y. Its normals are the depth's own, where those are known.
func (f *Frame) Span(layer gbuffer.Layer, y, x0, x1 int) kernel.Span {
	span := kernel.Span{Lens: f.Lens, X: int32(x0), Y: int32(y), Depth: layer.Depth.Row(y)[x0:x1], Step: f.Step}
	if layer.GeometricNormal[0] != nil {
		layer.Normal = layer.GeometricNormal
	}
	for axis, plane := range layer.Normal {
		span.Normal[axis] = plane.Row(y)[x0:x1]
	}
	return span
}

// Output holds the planes of ssao.Result. Those that were not asked for are nil.
type Output struct {
	Mask, Edges        *gbuffer.Plane
	BentNormal, Bounce [3]*gbuffer.Plane
	Warnings           []string
	DenoiseTime        time.Duration
}

// NewOutput returns planes of zeros.
func (f *Frame) NewOutput() *Output {
	plane := func(wanted bool) *gbuffer.Plane {
		if !wanted {
			return nil
		}
		return gbuffer.NewPlane(f.Width, f.Height)
	}
	out := &Output{Mask: plane(true), Edges: plane(f.Edges)}
	for c := range 3 {
		out.BentNormal[c], out.Bounce[c] = plane(f.BentNormal), plane(f.Bounce)
	}
	return out
}

// Open is the method that occludes nothing.
type Open struct{}

// Shade makes the mask white.
func (Open) Shade(_ context.Context, _ gbuffer.Layer, out *Output) error {
	for i := range out.Mask.Pix {
		out.Mask.Pix[i] = 1
	}
	return nil
}
