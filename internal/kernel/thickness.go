package kernel

import (
	"math"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// A silhouette distance counts pixels, from ½, to where a pixel's surface ends in one direction. It is
// positive where the surface ends in front of what lies beyond, so that it truly ends there, and
// negative where it passes behind something or leaves the image.
const (
	EndsHere   = .5
	HiddenHere = -.5
)

// Far is the depth that the horizon method gives the background. Its square is still finite.
const Far = 1e18

// minFacing keeps the slope of a surface that is seen edge on, or from behind, finite.
const minFacing = .02

// farther returns a silhouette distance one pixel on.
func farther(distance float32) float32 {
	return distance + math.Float32frombits(math.Float32bits(distance)&(1<<31)|math.Float32bits(1))
}

// Silhouettes carries silhouette distances from the pixels of Before, one to the left or above, to
// those of the span.
type Silhouettes struct {
	Span
	Before Neighbour
	DU, DV float32 // the move to Before, at scale 1
	// A change of depth that neither pixel's slope explains is a silhouette when it is more than
	// Reach at scale 1, and more than MinJump.
	Reach, MinJump float32
	Previous, Out  []float32
}

// Run fills Out.
func (k *Silhouettes) Run(path cpu.Path) {
	n, before := len(k.Depth), &k.Before
	k.check(n)
	before.check(n)
	need(n, k.Previous, k.Out)
	if silhouettesVector(path, k, n) == n {
		return
	}
	for i, depth := range k.Depth {
		other, scale := before.Depth[i], k.Scale(depth)
		u, v := k.X0+float32(int(k.X)+i)*k.DX, k.Y0+float32(k.Y)*k.DY
		rise := func(normal *[3][]float32) float32 {
			nx, ny := normal[0][i], normal[1][i]
			return (nx*k.DU + ny*k.DV) * scale / atLeast(normal[2][i]-(nx*u+ny*v)*k.Perspective, minFacing)
		}
		own, others := rise(&k.Normal), rise(&before.Normal)
		jump := orFar(other) - orFar(depth)
		tolerance := atLeast(k.Reach*scale, k.MinJump) + 2*slack(&k.Step, depth, 1)
		switch {
		case jump > atLeast(own, others)+tolerance:
			k.Out[i] = EndsHere
		case jump < atMost(own, others)-tolerance:
			k.Out[i] = HiddenHere
		default:
			k.Out[i] = farther(k.Previous[i])
		}
	}
}

func orFar(depth float32) float32 {
	if depth > 0 {
		return depth
	}
	return Far
}

// SilhouettesBack carries silhouette distances the other way, using the silhouettes that were found
// on the way there. Forward and Previous belong to the pixels that the distances come from.
type SilhouettesBack struct{ Forward, Previous, Out []float32 }

// Run fills Out.
func (k *SilhouettesBack) Run(path cpu.Path) {
	n := len(k.Out)
	need(n, k.Forward, k.Previous)
	if silhouettesBackVector(path, k, n) == n {
		return
	}
	for i, forward := range k.Forward[:n] {
		k.Out[i] = -forward
		if geom.Abs(forward) > EndsHere {
			k.Out[i] = farther(k.Previous[i])
		}
	}
}

// ThicknessRule guesses how thick a surface is from how wide it is.
type ThicknessRule struct {
	PerWidth float32 // thickness over the narrower width
	Hidden   float32 // how many times wider a surface is for each end that is hidden
	Round    float32 // 0 for a slab, 1 for a cylinder, which thins toward its silhouettes
	Min, Max float32 // in scene units
}

// Solids describes a span as the horizon kernel reads it.
type Solids struct {
	Span
	ThicknessRule
	// Silhouette holds the distances to the left, right, up and down.
	Silhouette [4][]float32
	// Front receives depth, and Far on the background. Slopes receives the top halves of two float32:
	// the change of depth for a move of one unit in x, and then in y.
	Front, Thickness, Slopes []float32
}

// Run fills Front, Thickness and Slopes.
func (k *Solids) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Silhouette[:]...)
	need(n, k.Front, k.Thickness, k.Slopes)
	if solidsVector(path, k, n) == n {
		return
	}
	for i, depth := range k.Depth {
		k.Front[i], k.Thickness[i], k.Slopes[i] = Far, 0, 0
		if depth <= 0 {
			continue
		}
		across := k.extent(k.Silhouette[0][i], k.Silhouette[1][i]) * k.DX
		down := k.extent(k.Silhouette[2][i], k.Silhouette[3][i]) * k.DY
		width := k.Scale(depth) / geom.Sqrt(1/(across*across)+1/(down*down))
		k.Front[i], k.Thickness[i] = depth, atMost(atLeast(k.PerWidth*width, k.Min), k.Max)
		k.Slopes[i] = packSlopes(k.Normal[0][i], k.Normal[1][i], k.facing(i))
	}
}

// extent is the width in pixels between two silhouettes.
func (r *ThicknessRule) extent(a, b float32) float32 {
	extent := (1-r.Round)*(geom.Abs(a)+geom.Abs(b)) + 2*r.Round*geom.Sqrt(geom.Abs(a*b))
	if a < 0 {
		extent *= r.Hidden
	}
	if b < 0 {
		extent *= r.Hidden
	}
	return extent
}

func packSlopes(nx, ny, facing float32) float32 {
	const half = 1 << 15
	factor := 1 / atLeast(-facing, 1e-4)
	return math.Float32frombits((math.Float32bits(nx*factor)+half)&^0xffff | (math.Float32bits(ny*factor)+half)>>16)
}

func unpackSlopes(packed float32) (x, y float32) {
	bits := math.Float32bits(packed)
	return math.Float32frombits(bits &^ 0xffff), math.Float32frombits(bits << 16)
}
