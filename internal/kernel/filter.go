package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// FilterTaps is the number of neighbours that the filter reads along one axis.
const FilterTaps = 6

// TapDistances are the neighbours' positions, in pixels. Patterns repeat every four pixels, so the two
// taps of each pair hold the same phase.
var TapDistances = [FilterTaps]int{1, -3, -1, 3, 2, -2}

// Neighbour is a span's surfaces, moved by some pixels. Off the image it is background.
type Neighbour struct {
	Depth  []float32
	Normal [3][]float32
}

func (b *Neighbour) check(n int) { need(n, b.Depth, b.Normal[0], b.Normal[1], b.Normal[2]) }

// FilterWeights gives each phase of the sampling pattern an equal share, taken from the nearest
// neighbour of that phase on the same surface. So the pattern cancels even beside an edge.
type FilterWeights struct {
	Span
	Neighbours [FilterTaps]Neighbour
	// DU and DV are the move to the next pixel, at scale 1.
	DU, DV float32
	// Reach is the height off the tangent plane, at scale 1, past which a neighbour 1, 2 or 3 pixels
	// away is another surface.
	Reach [3]float32
	// A neighbour's weight falls from 1 to 0 as the cosine between the normals falls to MinCosine.
	MinCosine, CosineGain float32
	// Weights receives the neighbours' weights and then the pixel's own. They sum to 1.
	Weights [FilterTaps + 1][]float32
}

// Run fills Weights.
func (k *FilterWeights) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Weights[:]...)
	for t := range k.Neighbours {
		k.Neighbours[t].check(n)
	}
	if filterWeightsVector(path, k, n) == n {
		return
	}
	for i := range n {
		w := k.likeness(i)
		pair := 1 / atLeast(w[4]+w[5], 1)
		w[4] *= pair
		w[5] *= pair
		own := 1 / (1 + w[0] + w[1] + w[2] + w[3] + w[4] + w[5])
		for t, weight := range w {
			k.Weights[t][i] = weight * own
		}
		k.Weights[FilterTaps][i] = own
	}
}

// likeness is how surely each neighbour lies on pixel i's surface. One that is three pixels away only
// makes up what the nearer one of its phase lacks.
func (k *FilterWeights) likeness(i int) (w [FilterTaps]float32) {
	depth := k.Depth[i]
	if depth <= 0 {
		return w
	}
	nx, ny, nz := k.Normal[0][i], k.Normal[1][i], k.Normal[2][i]
	facing, scale := k.facing(i), k.Scale(depth)
	margin := 2 * slack(&k.Step, depth, facing)
	sideways := (nx*k.DU + ny*k.DV) * scale
	for t, distance := range TapDistances {
		neighbour, room := &k.Neighbours[t], float32(1)
		if distance*distance == 9 {
			room -= w[t-1]
		}
		if z := neighbour.Depth[i]; z > 0 && room > 0 {
			height := (z-depth)*facing + float32(distance)*sideways
			level := 2 - 2*geom.Abs(height)/(scale*k.Reach[max(distance, -distance)-1]+margin)
			cosine := nx*neighbour.Normal[0][i] + ny*neighbour.Normal[1][i] + nz*neighbour.Normal[2][i]
			w[t] = room * saturate(atMost(level, (cosine-k.MinCosine)*k.CosineGain))
		}
	}
	return w
}

// Blend is the weighted sum of some rows. Out must not overlap them.
type Blend struct {
	Weights, Values [FilterTaps + 1][]float32
	Out             []float32
}

// Run fills Out.
func (k *Blend) Run(path cpu.Path) {
	n := len(k.Out)
	need(n, k.Weights[:]...)
	need(n, k.Values[:]...)
	if blendVector(path, k, n) == n {
		return
	}
	out := k.Out
	clear(out)
	for t := range k.Weights {
		weights, values := k.Weights[t][:n], k.Values[t][:n]
		for i := range out {
			out[i] += weights[i] * values[i]
		}
	}
}
