package horizon

import (
	"math/bits"
	"slices"

	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
)

// opacityLevels is how many opaque versions of a transparent scene are averaged. In each, a sample
// occludes if its opacity is above a threshold, and the thresholds are spread evenly.
const opacityLevels = 8

// levelOrders gives each layer its own order of thresholds, so that two half-clear layers pass a quarter.
var levelOrders = [...][opacityLevels]float32{
	{0, 1, 2, 3, 4, 5, 6, 7}, {0, 4, 2, 6, 1, 5, 3, 7}, {3, 7, 5, 1, 6, 2, 0, 4}, {5, 2, 7, 0, 3, 4, 1, 6},
}

// weigh marches one spoke through every layer, and adds what it hits to every channel.
func (h *horizon) weigh(k kernel.Horizon, scratch *horizonScratch) {
	n, records := len(k.Depth), scratch.newRecords(len(h.Layers))
	for l := range records {
		k.Field = h.fields[l]
		h.record(k, scratch, &records[l])
	}
	sums := h.NewSums(func(channel int) []float32 { return scratch.channels[channel][k.Phase] })
	levels := scratch.levels[:1]
	if !h.Flat() {
		levels = scratch.levels[:]
	}
	for _, level := range levels {
		clear(level)
	}
	// Near samples go first: a direction takes the colour of the first thing that hides it.
	for j := range k.Steps {
		for l := range h.Layers {
			for i, hidden := range records[l].Covered[j*n:][:n] {
				if hidden == 0 {
					continue
				}
				source := h.sourceOf(&k, &records[l], i, j)
				fresh := cover(levels, i, hidden, frame.OpacityAt(&h.Layers[l], source), &levelOrders[l%len(levelOrders)], k.Dither)
				share := float32(fresh) * scratch.record.Weight[i] / float32(len(levels))
				sums.Occlusion[i] += share
				sums.AddColor(i, share, source)
			}
		}
	}
	for _, level := range levels {
		h.addDirections(&k, scratch, level, 1/float32(len(levels)))
	}
}

func (scratch *horizonScratch) newRecords(count int) []kernel.HorizonRecord {
	for len(scratch.records) < count {
		scratch.records = append(scratch.records, scratch.record)
	}
	return scratch.records[:count]
}

// record marches, and keeps what each step found instead of the sums.
func (h *horizon) record(k kernel.Horizon, scratch *horizonScratch, record *kernel.HorizonRecord) {
	size := len(k.Depth) * len(k.Steps)
	record.Covered, record.Continued = slices.Grow(record.Covered[:0], size)[:size], slices.Grow(record.Continued[:0], size)[:size]
	k.Occlusion[0], k.Record = scratch.unused, *record
	k.Run(h.CPU)
}

func columnOf(k *kernel.Horizon, i int) int { return (int(k.X)+i)*kernel.Phases + k.Phase }

// sourceOf is the image's pixel that step j of pixel i saw, or whose surface it continued.
func (h *horizon) sourceOf(k *kernel.Horizon, record *kernel.HorizonRecord, i, j int) int {
	x, y := columnOf(k, i), int(k.Y)
	if j = k.Source(record, i, j); j >= 0 {
		x, y = min(max(x+k.Steps[j].DX, 0), h.Width-1), min(max(y+k.Steps[j].DY, 0), h.Height-1)
	}
	return y*h.Width + x
}

// cover marks sectors of pixel i as hidden in each level where the sample is opaque, and counts those
// that were open.
func cover(levels [][]uint32, i int, hidden uint32, opacity float32, order *[opacityLevels]float32, dither float32) (fresh int) {
	for l, level := range levels {
		if opacity*opacityLevels > order[l]+dither {
			fresh += bits.OnesCount32(hidden &^ level[i])
			level[i] |= hidden
		}
	}
	return fresh
}
