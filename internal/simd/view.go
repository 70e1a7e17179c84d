package simd

// Lens is a camera in the form that serves both projections. The point at depth z in pixel (x, y) is
// (X0 + x·DX, Y0 + y·DY) · scale(z), with −z as its third coordinate.
type Lens struct {
	X0, DX, Y0, DY float32
	// Perspective is 1 and Orthographic 0, or the reverse.
	Perspective, Orthographic float32
}

func (l *Lens) scale(z float32) float32 { return z*l.Perspective + l.Orthographic }

// Point is the view-space point at depth z in pixel (x, y).
func (l *Lens) Point(x, y int, z float32) [3]float32 {
	scale := l.scale(z)
	return [3]float32{(l.X0 + float32(x)*l.DX) * scale, (l.Y0 + float32(y)*l.DY) * scale, -z}
}

// Span is part of a row of the surfaces that are being shaded.
type Span struct {
	Lens
	X, Y   int32 // of the first pixel
	Depth  []float32
	Normal [3][]float32
	// Step is the polynomial in depth that gives the gap between storable depths.
	Step [3]float32
}

// roundoff, times depth, is above the error of a height that is computed in float32.
const roundoff = 2e-6

// slack is how far a flat surface may seem to rise above the tangent plane of a point on it, given
// the point's depth and the rate at which height changes with depth.
func slack(step *[3]float32, depth, facing float32) float32 {
	return (step[0]+depth*(step[1]+depth*step[2]))*Abs(facing) + roundoff*depth
}

// facing is the scalar product of pixel i's normal and its ray.
func (s *Span) facing(i int) float32 {
	u, v := s.X0+float32(int(s.X)+i)*s.DX, s.Y0+float32(s.Y)*s.DY
	return (s.Normal[0][i]*u+s.Normal[1][i]*v)*s.Perspective - s.Normal[2][i]
}

func (s *Span) check(n int) { need(n, s.Depth, s.Normal[0], s.Normal[1], s.Normal[2]) }
