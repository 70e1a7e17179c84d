package shapes

import (
	"math"
	"math/bits"

	"github.com/ssao/ssao/internal/method/shapes/spheretree"
)

// skipShare of the tolerance goes to shapes that are skipped outright.
const skipShare = 0.1

// An item is a shape or a group that a patch has yet to apply.
type item struct {
	node     int32
	class    uint8  // of its trend's error
	blockers uint32 // bit i is set if blocker i may fade it
}

// Errors are sorted into classes two to an octave, so that the least can be chosen without sorting.
const (
	classes = 64
	tooNear = classes - 1 // an error of about 1 or more
)

func classOf(err float64) uint8 {
	const halfOctavesAtOne = 1023 << 1
	class := int(math.Float64bits(err)>>51) - halfOctavesAtOne + tooNear
	return uint8(min(max(class, 0), tooNear))
}

// survey is what one patch makes of its items.
type survey struct {
	patch
	items    []item
	shadows  [spheretree.MaxBlockers]spheretree.Shadow
	casting  uint32 // the shadows that are set
	byClass  [classes]tally
	size     float64 // of the items that a trend could take
	nearness float64 // their size over their distance
}

// tally sums over items.
type tally struct {
	err  float64
	work int // see workOf
}

// start surveys the items for a new patch.
func (v *survey) start(s *Shader, p patch, items []item) {
	v.patch, v.items, v.byClass, v.size, v.nearness, v.casting = p, v.items[:0], [classes]tally{}, 0, 0, 0
	var wanted uint32
	for _, it := range items {
		wanted |= it.blockers
	}
	for ; wanted != 0; wanted &= wanted - 1 {
		i := bits.TrailingZeros32(wanted)
		var casts bool
		if v.shadows[i], casts = s.scene.Blockers[i].Shadow(p.Ball); casts {
			v.casting |= 1 << i
		}
	}
	for _, it := range items {
		v.add(s, int(it.node), it.blockers&v.casting)
	}
}

// add drops a node that is under the horizon, too slight or hidden, opens a group that is too wide to
// lump, and lists any other.
func (v *survey) add(s *Shader, index int, blockers uint32) {
	node := &s.scene.Nodes[index]
	var o shapeBounds
	if f := s.scene.flatOf(node); f != nil {
		o.ofFlat(&v.patch, f)
	} else {
		o.ofBall(&v.patch, node)
	}
	elevation := o.elevation(&v.patch)
	most := o.size * elevation
	if elevation <= 0 || node.Cover == 0 || o.gap > 0 && most <= s.skipEach*float64(node.Count) {
		return
	}
	var fade float64
	if blockers != 0 {
		var hidden bool
		if blockers, fade, hidden = v.hiding(node, blockers); hidden {
			return
		}
	}
	if node.Count > 1 {
		if o.spread = s.scene.lumps[index].spread; o.spread > v.Radius || o.gap <= 4*o.spread || blockers != 0 {
			for _, half := range s.scene.Halves(index) {
				v.add(s, half, blockers)
			}
			return
		}
	}
	err := o.trendError(&v.patch, elevation) + most*fade
	class := classOf(err)
	v.items = append(v.items, item{int32(index), class, blockers})
	v.byClass[class].err += err
	v.byClass[class].work += s.scene.workOf(node, blockers)
	if o.gap > 0 {
		v.size, v.nearness = v.size+o.size, v.nearness+o.size/(o.gap+v.Radius)
	}
}

// hiding returns the blockers that may fade a node or anything in it, how much a shape's weight can
// vary across the patch, and whether the node is hidden from all of the patch.
func (v *survey) hiding(node *spheretree.Node, blockers uint32) (fading uint32, fade float64, hidden bool) {
	for ; blockers != 0; blockers &= blockers - 1 {
		i := bits.TrailingZeros32(blockers)
		shadow := &v.shadows[i]
		least, most := shadow.Depth(&node.Ball)
		switch {
		case most <= -1, node.Count == 1 && (most <= spheretree.FadeStart || !shadow.MayHide(node)):
			continue
		case least >= 1 && shadow.MayHide(node):
			return 0, 0, true
		}
		fading |= 1 << i
		fade += spheretree.Weight(least) - spheretree.Weight(most)
	}
	return fading, fade, false
}

// affordable returns how many classes a budget can put in the trend, and what they spend of it.
func (v *survey) affordable(budget float64) (count uint8, spent float64) {
	for count < tooNear && spent+v.byClass[count].err <= budget {
		spent += v.byClass[count].err
		count++
	}
	return count, spent
}
