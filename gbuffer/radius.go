package gbuffer

// DefaultRadius is an occlusion radius that suits the scene, in its own units.
func (g *GBuffer) DefaultRadius() float64 { return 1 }
