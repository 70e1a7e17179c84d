package kernel

import (
	"math"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// The networks' inputs are free of units, and about ±1. Feature f of pixel i goes to Out[f·FeatureStride + i].
const (
	FeatureStride = 128

	sharedFeatures = 5
	SolidFeatures  = sharedFeatures + 4*(1+edgeTraits) + 1
	BlendFeatures  = sharedFeatures + 5 + Marches
)

// roughLog2 is exact at powers of two and straight between them.
func roughLog2(x float32) float32 { return float32(int32(math.Float32bits(x)))/(1<<23) - 127 }

// octaves spreads 2⁻⁸ to 2² over −3 to 2.
func octaves(x float32) float32 { return atMost(atLeast(roughLog2(x), -8), 2)/2 + 1 }

// Features describes at most FeatureStride pixels to a network.
type Features struct {
	Span
	Unit      LengthUnit
	Pixel     float32 // the width at scale 1 that the network is told a pixel has
	Thickness []float32
	// Edge is as in [Solids], for OfSolids.
	Edge [4][]float32
	// March holds each march's occlusion, and LastX and LastY the image's last column and row, for OfMarches.
	March        [Marches][]float32
	LastX, LastY float32
	Out          []float32
}

func (k *Features) check(features int) int {
	n := len(k.Depth)
	k.Span.check(n)
	need(n, k.Thickness, k.Out[(features-1)*FeatureStride:][:FeatureStride])
	return n
}

// shared fills the features that both networks take, and returns the size of a unit at scale 1 in units.
func (k *Features) shared(i int) (out []float32, perUnit float32) {
	scale := atLeast(k.Scale(k.Depth[i]), NearestDepth)
	unit, out := k.Unit.at(scale), k.Out[i:]
	for f, value := range [sharedFeatures]float32{
		octaves(k.Thickness[i] / unit), octaves(4 * k.Pixel * scale / unit), geom.Abs(k.Normal[0][i]), k.Normal[1][i], 2*k.cosineToCamera(i) - 1,
	} {
		out[f*FeatureStride] = value
	}
	return out[sharedFeatures*FeatureStride:], scale / unit
}

// OfSolids fills SolidFeatures: the shape of each surface at its edges.
func (k *Features) OfSolids(path cpu.Path) {
	n := k.check(SolidFeatures)
	need(n, k.Edge[:]...)
	for i := solidFeaturesVector(path, k, n); i < n; i++ {
		out, perUnit := k.shared(i)
		for side, pixel := range [4]float32{k.DX, k.DX, -k.DY, -k.DY} {
			word, first := math.Float32bits(k.Edge[side][i]), side*(1+edgeTraits)
			length := edgeDistance(word) * pixel * perUnit
			out[first*FeatureStride] = octaves(length)
			for t := range edgeTraits { // an edge that is far away says little about this pixel
				out[(first+1+t)*FeatureStride] = 1.5 * edgeTrait(word, t) / (1 + length*length/4)
			}
		}
		out[4*(1+edgeTraits)*FeatureStride] = k.Normal[0][i]
	}
}

// OfMarches fills BlendFeatures: how the marches disagree, and how near the image's borders are.
func (k *Features) OfMarches(path cpu.Path) {
	n := k.check(BlendFeatures)
	need(n, k.March[:]...)
	for i := blendFeaturesVector(path, k, n); i < n; i++ {
		out, perUnit := k.shared(i)
		near := func(distance float32) float32 { return atLeast(1-distance*perUnit, 0) }
		x, y, first := float32(int(k.X)+i), float32(k.Y), k.March[0][i]
		left, right := near(x*k.DX), near((k.LastX-x)*k.DX)
		radii := k.Unit.Radius * perUnit / atLeast(k.Scale(k.Depth[i]), NearestDepth)
		for f, value := range [...]float32{
			left + right, (right - left) * k.Normal[0][i], near(-y * k.DY), near((y - k.LastY) * k.DY), 2 - 2/radii, 4*first - 1,
		} {
			out[f*FeatureStride] = value
		}
		for m := 1; m < Marches; m++ {
			out[(5+m)*FeatureStride] = 8 * (k.March[m][i] - first)
		}
	}
}

// What the blend adds is faded out under this much occlusion. A faint hedge against hidden things lowers the
// mean error, but shows as a haze on open surfaces.
const faintest = .1

// Blend is the first march's occlusion, plus each march's times its share.
type Blend struct {
	Share, March [Marches][]float32
	Out          []float32
}

// Run fills Out.
func (k *Blend) Run(path cpu.Path) {
	n := len(k.Out)
	need(n, k.Share[:]...)
	need(n, k.March[:]...)
	for i := blendVector(path, k, n); i < n; i++ {
		first, added := k.March[0][i], float32(0)
		for m := range Marches {
			added += k.Share[m][i] * k.March[m][i]
		}
		k.Out[i] = first + atMost(added, added*saturate((first+added)/faintest))
	}
}

// MaxDoublings is how far a network may change a thickness, either way.
const MaxDoublings = 4

// Double multiplies Values by 2 to the power of Doublings, roughly.
type Double struct{ Values, Doublings []float32 }

// Run updates Values.
func (k *Double) Run(path cpu.Path) {
	n := len(k.Values)
	need(n, k.Doublings)
	for i := doubleVector(path, k, n); i < n; i++ {
		k.Values[i] *= math.Float32frombits(uint32((atMost(atLeast(k.Doublings[i], -MaxDoublings), MaxDoublings) + 127) * (1 << 23)))
	}
}
