package kernel

import "github.com/ssao/ssao/internal/geom"

// packedLens gives the assembly the offsets of a lens: go_asm.h has only those of this package's types.
type packedLens geom.Lens

var _ packedLens

// Span is part of a row of the surfaces that are being shaded.
type Span struct {
	geom.Lens
	X, Y   int32 // of the first pixel
	Depth  []float32
	Normal [3][]float32
	Step   geom.DepthStep
}

// roundoff, times depth, is above the error of a height that is computed in float32.
const roundoff = 2e-6

// slack is how far a flat surface may seem to rise above the tangent plane of a point on it, given
// the point's depth and the rate at which height changes with depth.
func slack(step *geom.DepthStep, depth, facing float32) float32 {
	return step.At(depth)*geom.Abs(facing) + roundoff*depth
}

// facing is the scalar product of pixel i's normal and its ray.
func (s *Span) facing(i int) float32 {
	u, v := s.X0+float32(int(s.X)+i)*s.DX, s.Y0+float32(s.Y)*s.DY
	return (s.Normal[0][i]*u+s.Normal[1][i]*v)*s.Perspective - s.Normal[2][i]
}

func (s *Span) check(n int) { need(n, s.Depth, s.Normal[0], s.Normal[1], s.Normal[2]) }
