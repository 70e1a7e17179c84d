package ssao

import (
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/rows"
	"github.com/ssao/ssao/internal/simd"
)

// scene is one call of Compute: its input in the form that the kernels take.
type scene struct {
	Options
	g             *gbuffer.GBuffer
	layers        []gbuffer.Layer
	width, height int
	workers       int
	lens          simd.Lens
	channels      channels
	denoiseTime   time.Duration
}

func newScene(g *gbuffer.GBuffer, o Options) *scene {
	return &scene{
		Options: o, g: g, layers: layersOf(g), width: g.Depth.W, height: g.Depth.H,
		workers: rows.Workers(g.Depth.H, o.Threads), lens: simd.LensOf(g.Camera), channels: newChannels(o),
	}
}

var defaultSamples = map[Method]map[Quality]int{
	Cone:    {Draft: 16, Normal: 32, Best: 128},
	Horizon: {Draft: 2 * stepsPerSpoke, Normal: 4 * stepsPerSpoke, Best: 5 * stepsPerSpoke},
}

// samples is 0 for the methods that take none.
func (o Options) samples() int {
	if byQuality := defaultSamples[o.Method]; byQuality == nil || o.Samples == 0 {
		return byQuality[o.Quality]
	}
	return o.Samples
}

// reach is the radius, kept small enough to be squared in float32.
func (s *scene) reach() float32 { return float32(min(s.Radius, 1e12)) }

// vector reports whether the assembly kernels run.
func (o Options) vector() bool { return simd.Available && o.CPU != Portable }

// span is pixels [x0, x1) of a layer's row y.
func (s *scene) span(layer gbuffer.Layer, y, x0, x1 int) simd.Span {
	step := s.g.DepthStep
	span := simd.Span{
		Lens: s.lens, X: int32(x0), Y: int32(y), Depth: layer.Depth.Row(y)[x0:x1],
		Step: [3]float32{step.Constant, step.Linear, step.Quadratic},
	}
	for axis, plane := range layer.Normal {
		span.Normal[axis] = plane.Row(y)[x0:x1]
	}
	return span
}

func (s *scene) newResult() *Result {
	plane := func(wanted bool) *gbuffer.Plane {
		if !wanted {
			return nil
		}
		return gbuffer.NewPlane(s.width, s.height)
	}
	result := &Result{Mask: plane(true), Edges: plane(s.Edges)}
	for c := range 3 {
		result.BentNormal[c], result.Bounce[c] = plane(s.BentNormal), plane(s.Bounce)
	}
	return result
}
