package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
	"github.com/ssao/ssao/internal/geom"
)

var roughUnit = LengthUnit{Radius: 1, Widest: .2}

func roughEdges(t *testing.T, n int, random *rand.Rand) (edges [4][]float32) {
	for side := range edges {
		edges[side] = guard.Slice[float32](t, n)
		for i := range n {
			edges[side][i] = math.Float32frombits(onePixel + random.Uint32N(30*onePixel))
		}
	}
	return edges
}

func TestSilhouettesAndEdgesMatchTheirTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Silhouettes{Span: roughSpan(t, n, random), Before: Neighbour{roughDepths(t, n, random), roughNormals(t, n, random)}, Unit: roughUnit}
		k.DU, k.DV, k.Tolerance, k.ToleranceUnits = k.DX, k.DY, k.DX, .12
		checkTwins(t, n, 1e-4, func(path cpu.Path, out []float32) { k.Jump = out; k.Run(path) })

		edges := Edges{Span: k.Span, Jump: k.Jump, Sign: -1, SideX: .6, SideY: .8, Previous: roughEdges(t, n, random)[0], Out: guard.Slice[float32](t, n)}
		for field := range edgeTraits + 1 {
			checkTwins(t, n, 1, func(path cpu.Path, out []float32) { // a field may round either way
				edges.Run(path)
				for i, word := range edges.Out {
					if out[i] = float32(math.Float32bits(word) >> distanceShift); field < edgeTraits {
						out[i] = float32(math.Float32bits(word) >> (field * traitBits) & traitMask)
					}
				}
			})
		}
	})
}

func TestEdgesFadeInAsAJumpGrows(t *testing.T) {
	const n, at = 40, 20
	k := Edges{Span: roughSpan(t, n, rand.New(rand.NewPCG(1, 1))), Jump: make([]float32, n), Sign: 1, SideX: -1, Out: make([]float32, n)}
	for _, jump := range []float32{0, 1.01, 1.25, 1.5, 1.9, 2, maxJump} {
		k.Jump[0], k.Jump[at] = BorderJump, jump
		k.RunAlong()
		share, word := saturate(jump-1), math.Float32bits(k.Out[n-1])
		if want := n - .5 - share*at; geom.Abs(edgeDistance(word)-want) > .13 {
			t.Errorf("past a jump of %g the edge is %g pixels away, want %g", jump, edgeDistance(word), want)
		}
		if gap := edgeTrait(word, 0); jump == 0 && gap > -.5 || share == 1 && gap < .5 {
			t.Errorf("past a jump of %g the gap is %g", jump, gap)
		}
	}
}

func TestSolidsMatchTheirTwin(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Solids{Span: roughSpan(t, n, random), Rule: ThicknessRule{1.2, .7, .6, .1, 4}, Unit: roughUnit, Edge: roughEdges(t, n, random)}
		k.Front, k.Thickness, k.Slopes = guard.Slice[float32](t, n), guard.Slice[float32](t, n), guard.Slice[float32](t, n)
		checkTwins(t, n, 0, func(path cpu.Path, out []float32) { k.Front = out; k.Run(path) })
		checkTwins(t, n, 1e-5, func(path cpu.Path, out []float32) { k.Thickness = out; k.Run(path) })
		checkTwins(t, 2*n, 1.0/128, func(path cpu.Path, out []float32) { // a slope has eight bits
			k.Run(path)
			for i, packed := range k.Slopes {
				out[2*i], out[2*i+1] = unpackSlopes(packed)
			}
		})
	})
}

func TestFeaturesMatchTheirTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Features{Span: roughSpan(t, n, random), Unit: roughUnit, Pixel: .01, Thickness: uniform(t, n, random, .05, 2), Edge: roughEdges(t, n, random)}
		var blend Blend
		for m := range Marches {
			k.March[m], blend.Share[m] = uniform(t, n, random, 0, 1), uniform(t, n, random, -6, 6)
		}
		blend.March, k.LastX, k.LastY = k.March, float32(n+5), 12
		checkTwins(t, SolidFeatures*FeatureStride, 2e-5, func(path cpu.Path, out []float32) { k.Out = out; k.OfSolids(path) })
		checkTwins(t, BlendFeatures*FeatureStride, 2e-5, func(path cpu.Path, out []float32) { k.Out = out; k.OfMarches(path) })
		checkTwins(t, n, 1e-5, func(path cpu.Path, out []float32) { blend.Out = out; blend.Run(path) })
		checkTwins(t, n, 0, func(path cpu.Path, out []float32) {
			copy(out, k.Thickness)
			(&Double{out, blend.Share[0]}).Run(path)
		})
	})
}
