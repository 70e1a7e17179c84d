package kernel

import (
	"math/bits"
	"sync"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
)

// Sectors are taken in groups of four, each of which has one direction for each slope of the surface.
const sectorGroups, tangentBins = Sectors / 4, 129

// groupDirections holds the cosine from the view vector of the middle of each group.
var groupDirections = sync.OnceValue(func() []float32 {
	const bisections = 16
	cosines := make([]float32, tangentBins*sectorGroups)
	for i := range cosines {
		tangent := 2*float32(i/sectorGroups)/(tangentBins-1) - 1
		weight := func(cos float32) float32 { return SliceWeight(geom.Sqrt(1-tangent*tangent), -tangent, cos) }
		low, high := tangent, float32(1)
		for range bisections {
			if middle := (low + high) / 2; weight(middle)*sectorGroups > weight(tangent)*(float32(i%sectorGroups)+.5) {
				low = middle
			} else {
				high = middle
			}
		}
		cosines[i] = low
	}
	return cosines
})

// Directions sums the unit vectors of the sectors that a march hid, each times its weight and Share.
type Directions struct {
	Span
	EX, EY, Share float32
	Record        HorizonRecord
	Sum           [3][]float32

	cosines []float32
}

// Run adds to Sum.
func (k *Directions) Run(path cpu.Path) {
	n := len(k.Depth)
	need(n, k.Record.Weight, k.Record.Tangent, k.Sum[0], k.Sum[1], k.Sum[2])
	need(n, k.Record.Hidden)
	k.cosines = groupDirections()
	for i := directionsVector(path, k, n); i < n; i++ {
		if k.Depth[i] <= 0 || k.Record.Hidden[i] == 0 {
			continue
		}
		var cos, sin float32
		bin := int(saturate(k.Record.Tangent[i]/2+.5)*(tangentBins-1) + .5)
		for group, c := range k.cosines[bin*sectorGroups:][:sectorGroups] {
			count := float32(bits.OnesCount32(k.Record.Hidden[i] >> (4 * group) & 0xf))
			cos, sin = cos+count*c, sin+count*geom.Sqrt(1-c*c)
		}
		view := geom.V(-(k.X0+float32(int(k.X)+i)*k.DX)*k.Perspective, -(k.Y0+float32(k.Y)*k.DY)*k.Perspective, 1).Unit()
		spoke := geom.V(k.EX, k.EY, 0)
		outward := spoke.Sub(view.Scale(spoke.Dot(view))).Unit()
		for axis, v := range view.Scale(cos).Add(outward.Scale(sin)).Packed() {
			k.Sum[axis][i] += v * k.Record.Weight[i] * k.Share
		}
	}
}
