package calibrate

import "github.com/ssao/ssao/camera"

// Positions is a position pass, in any space. Its planes are only read.
type Positions struct {
	Grid
	// Position is x, y and z. A pixel that is all zeros, not finite or at least 1e9 in size is background.
	Position [3][]float32
	// Depth (as in [Frame]) and Normal (signed) may be nil. They tell which way an orthographic
	// camera looks, and Depth also where it stands.
	Depth  []float32
	Normal [3][]float32
}

// Placement is the camera that saw a position pass.
type Placement struct {
	// Camera's WorldFromView is never nil, and leads into the space of the positions, mirrored if
	// that is left-handed. Planar depth is −z of its inverse applied to a position.
	Camera camera.Camera
	// ViewSpace reports that the positions are relative to the camera: WorldFromView at most flips
	// axes, and says nothing about the world.
	ViewSpace bool
	// Residual is the median distance, in pixels, from a projected position to its own pixel.
	Residual float64
}

// FromPositions fits a camera to a position pass. It reports false if the pass does not decide one.
func FromPositions(p Positions) (Placement, bool) {
	return Placement{}, false
}
