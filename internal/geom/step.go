package geom

// DepthStep gives the gap between neighbouring storable values near z, as Constant + Linear·z +
// Quadratic·z²: integers, floats and inverse depth each need one term.
type DepthStep struct{ Constant, Linear, Quadratic float32 }

// At is the gap near z.
func (s DepthStep) At(z float32) float32 { return s.Constant + z*(s.Linear+z*s.Quadratic) }
