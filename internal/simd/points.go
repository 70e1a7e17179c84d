package simd

// Rays is a camera in some other space. Each coordinate of the point at a depth in pixel (x, y) is
// Start + Along·depth, where both are (1, x, y) times their three coefficients.
type Rays struct {
	Start, Along [3][3]float32
	// Turn carries normals from view space.
	Turn [3][3]float32
}

// Narrow rounds a vector to float32.
func Narrow(v [3]float64) [3]float32 { return [3]float32{float32(v[0]), float32(v[1]), float32(v[2])} }
