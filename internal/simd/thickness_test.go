package simd

import (
	"math/rand/v2"
	"testing"
)

func roughDistances(t *testing.T, n int, random *rand.Rand) []float32 {
	distances := guarded[float32](t, n)
	for i := range distances {
		distances[i] = float32(random.IntN(8)) - 3.5
	}
	return distances
}

func TestSilhouettesMatchTheirTwins(t *testing.T) {
	eachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Silhouettes{Span: roughSpan(t, n, random), MinJump: .1, Previous: roughDistances(t, n, random)}
		k.Before = Neighbour{Depth: roughDepths(t, n, random), Normal: roughNormals(t, n, random)}
		k.DU, k.DV, k.Reach = -k.DX, k.DY, 2*k.DX
		forward := func(vector bool) []float32 {
			k.Out = guarded[float32](t, n)
			k.Run(vector)
			return k.Out
		}
		checkClose(t, "forward", forward(true), forward(false), 0)
		back := func(vector bool) []float32 {
			back := SilhouettesBack{Forward: k.Out, Previous: k.Previous, Out: guarded[float32](t, n)}
			back.Run(vector)
			return back.Out
		}
		checkClose(t, "back", back(true), back(false), 0)
	})
}

func TestSolidsMatchTheirTwin(t *testing.T) {
	eachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		k := Solids{Span: roughSpan(t, n, random), ThicknessRule: ThicknessRule{PerWidth: 1.3, Hidden: 2, Round: .3, Min: .15, Max: .9}}
		for side := range k.Silhouette {
			k.Silhouette[side] = roughDistances(t, n, random)
		}
		run := func(vector bool) (front, thickness, slopes []float32) {
			k.Front, k.Thickness, k.Slopes = guarded[float32](t, n), guarded[float32](t, n), guarded[float32](t, n)
			k.Run(vector)
			for _, packed := range k.Slopes {
				x, y := unpackSlopes(packed)
				slopes = append(slopes, x/(1+Abs(x)), y/(1+Abs(y)))
			}
			return k.Front, k.Thickness, slopes
		}
		front, thickness, slopes := run(true)
		wantFront, wantThickness, wantSlopes := run(false)
		checkClose(t, "Front", front, wantFront, 0)
		checkClose(t, "Thickness", thickness, wantThickness, 1e-5)
		checkClose(t, "Slopes", slopes, wantSlopes, 2e-3)
	})
}
