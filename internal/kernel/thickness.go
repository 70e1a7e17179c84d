package kernel

import (
	"math"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// Far is the depth that the horizon method gives the background. Its square is still finite.
const Far = 1e18

// minFacing keeps the slope of a surface that is seen edge on, or from behind, finite.
const minFacing = .02

func orFar(depth float32) float32 {
	if depth > 0 {
		return depth
	}
	return Far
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

// ThicknessRule guesses how thick a surface is from how wide it is. Lengths are in a [LengthUnit].
type ThicknessRule struct {
	PerWidth float32 // thickness over the narrower width
	Hidden   float32 // how far a surface goes on past an end that is hidden
	Round    float32 // 0 for a slab, 1 for a cylinder, which thins toward its silhouettes
	Min, Max float32
}

// Solids describes a span as the horizon kernel reads it.
type Solids struct {
	Span
	Rule ThicknessRule
	Unit LengthUnit
	// Edge holds the edge words to the left, right, up and down.
	Edge [4][]float32
	// Front receives depth, and Far on the background. Slopes receives the top halves of two float32:
	// the change of depth for a move of one unit in x, and then in y.
	Front, Thickness, Slopes []float32
}

// Run fills Front, Thickness and Slopes.
func (k *Solids) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Edge[:]...)
	need(n, k.Front, k.Thickness, k.Slopes)
	for i := solidsVector(path, k, n); i < n; i++ {
		k.Front[i], k.Thickness[i], k.Slopes[i] = Far, 0, 0
		if depth := k.Depth[i]; depth > 0 {
			scale := k.Scale(depth)
			unit := k.Unit.at(scale)
			across, down := k.extent(0, i, scale*k.DX/unit), k.extent(2, i, -scale*k.DY/unit)
			width := across * down / geom.Sqrt(across*across+down*down)
			k.Front[i], k.Thickness[i] = depth, unit*atMost(atLeast(k.Rule.PerWidth*width, k.Rule.Min), k.Rule.Max)
			k.Slopes[i] = packSlopes(k.Normal[0][i], k.Normal[1][i], k.facing(i))
		}
	}
}

// extent is the width between the pair of edges that starts at side.
func (k *Solids) extent(side, i int, pixel float32) float32 {
	var ends [2]float32
	for s := range ends {
		word := math.Float32bits(k.Edge[side+s][i])
		ends[s] = edgeDistance(word)*pixel + k.Rule.Hidden*saturate(.5-edgeTrait(word, 0))
	}
	return (1-k.Rule.Round)*(ends[0]+ends[1]) + 2*k.Rule.Round*geom.Sqrt(ends[0]*ends[1])
}
