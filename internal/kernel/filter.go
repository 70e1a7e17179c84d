package kernel

import (
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// A pixel's link word says how surely each of the next LinkReach pixels along one axis lies on its
// surface, from 0 to fullLink, in linkBits each and the nearest lowest.
const (
	LinkReach = 3
	linkBits  = 10
	fullLink  = 1<<linkBits - 1
)

func link(word uint32, distance int) float32 {
	return float32(word>>(linkBits*(distance-1))&fullLink) * (1.0 / fullLink)
}

// Neighbour is a span's surfaces, moved by some pixels. Off the image it is background.
type Neighbour struct {
	Depth  []float32
	Normal [3][]float32
}

func (b *Neighbour) check(n int) { need(n, b.Depth, b.Normal[0], b.Normal[1], b.Normal[2]) }

// Links finds a span's link words.
type Links struct {
	Span
	Neighbours [LinkReach]Neighbour
	// DU and DV are the move to the next pixel, at scale 1.
	DU, DV float32
	// Tolerance is the height off the tangent plane, at scale 1, past which each neighbour is another surface.
	Tolerance [LinkReach]float32
	// A link falls to 0 as the cosine between the normals falls to MinCosine.
	MinCosine, CosineGain float32
	Out                   []uint32
}

// Run fills Out.
func (k *Links) Run(path cpu.Path) {
	n := len(k.Depth)
	k.check(n)
	need(n, k.Out)
	for t := range k.Neighbours {
		k.Neighbours[t].check(n)
	}
	for i := linksVector(path, k, n); i < n; i++ {
		if k.Out[i] = 0; k.Depth[i] > 0 {
			k.Out[i] = k.word(i, k.Depth[i])
		}
	}
}

func (k *Links) word(i int, depth float32) (word uint32) {
	nx, ny, nz := k.Normal[0][i], k.Normal[1][i], k.Normal[2][i]
	facing, scale := k.facing(i), k.Scale(depth)
	margin, sideways := 2*slack(&k.Step, depth, facing), (nx*k.DU+ny*k.DV)*scale
	for t := range k.Neighbours {
		if next := &k.Neighbours[t]; next.Depth[i] > 0 {
			height := (next.Depth[i]-depth)*facing + float32(t+1)*sideways
			level := 2 - 2*geom.Abs(height)/(scale*k.Tolerance[t]+margin)
			cosine := nx*next.Normal[0][i] + ny*next.Normal[1][i] + nz*next.Normal[2][i]
			word |= uint32(fullLink*saturate(atMost(level, (cosine-k.MinCosine)*k.CosineGain))+.5) << (linkBits * t)
		}
	}
	return word
}

// LinkRows holds some pixels' own link words, and then those of the pixels 1, 2 and 3 before them.
type LinkRows [LinkReach + 1][]uint32

// full reports whether pixel i is well inside one surface, as most are.
func (rows *LinkRows) full(i int) bool {
	return rows[0][i]&rows[1][i]&rows[2][i] == 1<<(LinkReach*linkBits)-1
}

// phaseWeights gives each phase of the sampling pattern an equal share, taken from the nearest neighbour
// of that phase on pixel i's surface. So the pattern cancels even beside an edge. The weights are those of
// the pixels from 3 before to 3 after, and their sum is the number of phases found.
func (rows *LinkRows) phaseWeights(i int) (w [2*LinkReach + 1]float32, sum float32) {
	own := rows[0][i]
	before1, after1, before2, after2 := link(rows[1][i], 1), link(own, 1), link(rows[2][i], 2), link(own, 2)
	before3, after3, pair := link(rows[3][i], 3)*(1-after1), link(own, 3)*(1-before1), 1/atLeast(before2+after2, 1)
	return [...]float32{before3, before2 * pair, before1, 1, after1, after2 * pair, after3},
		1 + before3 + before1 + after1 + after3 + (before2+after2)*pair
}

// PhaseFilter averages the sampling pattern out along one axis.
type PhaseFilter struct {
	Links LinkRows
	// Keep is the share of its own value that a pixel keeps where its surface ends or bends at the next pixel.
	// Occlusion changes fast there, and averaging it costs more than the noise that it removes.
	Keep []float32
	// Values are those of the pixels from 3 before to 3 after. Out must not overlap them.
	Values [2*LinkReach + 1][]float32
	Out    []float32
}

// Run fills Out.
func (k *PhaseFilter) Run(path cpu.Path) {
	n := len(k.Out)
	need(n, k.Links[:]...)
	need(n, k.Values[:]...)
	need(n, k.Keep)
	for i := phaseFilterVector(path, k, n); i < n; i++ {
		w, sum := k.Links.phaseWeights(i)
		v := &k.Values
		mean := (w[0]*v[0][i] + w[1]*v[1][i] + w[2]*v[2][i] + v[3][i] + w[4]*v[4][i] + w[5]*v[5][i] + w[6]*v[6][i]) / sum
		k.Out[i] = mean + (v[3][i]-mean)*k.Keep[i]*saturate(2-w[2]-w[4])
	}
}

// leastResidual is more than the rounding of a sum of links.
const leastResidual = 1e-6

// Residual finds the share of a pixel's sampling variance that two PhaseFilters will leave for want of
// neighbours: nearly 1 for a lone pixel, and exactly 0 only where its surface goes on above and below.
type Residual struct {
	Depth        []float32
	Across, Down LinkRows
	// Sum has the share added to it.
	Sum []float32
}

// Run adds to Sum.
func (k *Residual) Run(path cpu.Path) {
	n := len(k.Sum)
	need(n, k.Depth)
	need(n, k.Across[:]...)
	need(n, k.Down[:]...)
	for i := residualVector(path, k, n); i < n; i++ {
		if k.Depth[i] > 0 {
			_, across := k.Across.phaseWeights(i)
			_, down := k.Down.phaseWeights(i)
			if k.Sum[i] += atLeast(1/(across*down)-1.0/(Phases*Phases)-leastResidual, 0); !k.Down.full(i) {
				k.Sum[i] += leastResidual
			}
		}
	}
}

// Smooth widens the filter along one axis, where the surface goes on to both sides. It moves each value
// toward the mean of opposite neighbours, so a gradient stays as it is; and not at all where that mean is
// far off, as in a contact shadow.
type Smooth struct {
	// Links and Values are those of the pixels 6 and 3 before, the pixel itself, and 3 and 6 after.
	Links  [4][]uint32
	Values [5][]float32
	// Gain and Limit are the weight of each of the nearer and the farther pair, and the second difference at
	// which it falls to 0.
	Gain, Limit [2]float32
	Out         []float32
}

// Run fills Out.
func (k *Smooth) Run(path cpu.Path) {
	n := len(k.Out)
	need(n, k.Links[:]...)
	need(n, k.Values[:]...)
	for i := smoothVector(path, k, n); i < n; i++ {
		own, linked := k.Values[2][i], float32(1)
		sum := own
		for pair := range k.Gain {
			linked *= atMost(link(k.Links[1-pair][i], LinkReach), link(k.Links[2+pair][i], LinkReach))
			bend := k.Values[1-pair][i] + k.Values[3+pair][i] - 2*own
			sum += k.Gain[pair] * linked * bend * atLeast(1-bend*bend/(k.Limit[pair]*k.Limit[pair]), 0)
		}
		k.Out[i] = sum
	}
}
