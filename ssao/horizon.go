package ssao

import (
	"context"
	"image"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/network"
	"github.com/ssao/ssao/internal/simd"
	"github.com/ssao/ssao/sampling"
)

// stepsPerSpoke is about how many steps of the ladder a pixel uses.
const stepsPerSpoke = 12

// knownJoin is simd.Guess.Join where thickness is not a guess: it joins only what is plainly one surface.
const knownJoin = .2

var ladders = map[Quality]ladder{
	Draft:  {ratio: 1.44, sparseFrom: 3, endFrom: 40},
	Normal: {ratio: 1.3, sparseFrom: 6, endFrom: 100},
	Best:   {ratio: 1.3, sparseFrom: 6, endFrom: 100},
}

// horizon marches spokes out from each pixel, and marks the directions that each sample hides.
type horizon struct {
	*scene
	fields []simd.Field // one for each layer
	spokes [sampling.Tile][sampling.Tile][]spoke
	// guesses[0] gives the occlusion. The others give the blend more to go on.
	guesses []simd.Guess
	scratch []horizonScratch
}

// horizonScratch holds one row, split into its phases.
type horizonScratch struct {
	surface         [4][simd.Phases][]float32 // depth and normal
	channels        [][simd.Phases][]float32
	unused          []float32
	weight, tangent []float32
	levels          [opacityLevels][]uint32
	records         []simd.HorizonRecord // one for each layer
	steps           []simd.HorizonStep
	blend           *network.Pass
	blended         []float32
}

func newHorizon(ctx context.Context, s *scene) (*horizon, error) {
	h := &horizon{scene: s, guesses: []simd.Guess{tuned.guess}, scratch: make([]horizonScratch, s.workers)}
	if s.Thickness > 0 || s.g.Back != nil {
		h.guesses[0].Join = knownJoin
	}
	if s.learned() {
		h.guesses = slices.Clone(blendGuesses[:])
	}
	for i := range h.guesses {
		h.guesses[i].Reach *= s.reach()
	}
	for _, layer := range s.layers {
		field, err := s.newField(ctx, layer)
		if err != nil {
			return nil, err
		}
		h.fields = append(h.fields, field)
	}
	h.spokes = s.newSpokes(max(2, (s.samples()+stepsPerSpoke/2)/stepsPerSpoke), ladders[s.Quality])

	n := (h.fields[0].PhaseWidth + simd.Lanes - 1) / simd.Lanes * simd.Lanes
	phases := func() [simd.Phases][]float32 { return [simd.Phases][]float32(newRows(simd.Phases, n)) }
	for worker := range h.scratch {
		scratch := &h.scratch[worker]
		scratch.surface = [4][simd.Phases][]float32{phases(), phases(), phases(), phases()}
		for range s.channels.count + h.features() {
			scratch.channels = append(scratch.channels, phases())
		}
		rows := newRows(3, n)
		scratch.unused, scratch.weight, scratch.tangent = rows[0], rows[1], rows[2]
		if s.learned() {
			scratch.blend, scratch.blended = fitted().blend.NewPass(s.vector()), make([]float32, s.width)
		}
		for level := range scratch.levels {
			scratch.levels[level] = make([]uint32, n)
		}
	}
	return h, nil
}

func (h *horizon) features() int { return len(h.guesses) - 1 }

func (h *horizon) tile() image.Point { return image.Pt(h.width, 1) }

// marchChannel is the channel that holds the occlusion under guess m.
func (h *horizon) marchChannel(m int) int {
	if m == 0 {
		return 0
	}
	return h.channels.count + m - 1
}

func (h *horizon) occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32) []float32 {
	if h.learned() {
		return h.blend(&h.scratch[worker], receiver, y, filtered)
	}
	return filtered[0]
}

func (h *horizon) sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, raw *ring) {
	scratch := &h.scratch[worker]
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		h.splitRow(scratch, receiver, y)
		for phase := range simd.Phases {
			h.samplePhase(scratch, y, phase)
		}
		for channel, phases := range scratch.channels {
			row := simd.Phased{Row: raw.row(channel, y), Phase: phases}
			row.Join(h.vector())
		}
	}
}

func (h *horizon) splitRow(scratch *horizonScratch, receiver gbuffer.Layer, y int) {
	for i, plane := range [4]*gbuffer.Plane{receiver.Depth, receiver.Normal[0], receiver.Normal[1], receiver.Normal[2]} {
		row := simd.Phased{Row: plane.Row(y), Phase: scratch.surface[i]}
		row.Split(h.vector())
	}
}

// kernel is set up for a phase of the row that was last split, all but its spoke, guess and sums.
func (h *horizon) kernel(scratch *horizonScratch, y, phase int) simd.Horizon {
	k := simd.Horizon{
		Span: h.span(h.g.Layer, y, 0, 0), Field: h.fields[0], Phase: phase, Share: 1 / float32(len(h.spokes[0][0])),
		Record: simd.HorizonRecord{Weight: scratch.weight, Tangent: scratch.tangent},
	}
	k.X0, k.DX = k.X0+float32(phase)*k.DX, simd.Phases*k.DX
	k.Depth = scratch.surface[0][phase]
	for axis := range k.Normal {
		k.Normal[axis] = scratch.surface[1+axis][phase]
	}
	return k
}

func (scratch *horizonScratch) aim(k *simd.Horizon, s spoke) {
	scratch.steps = append(scratch.steps[:0], s.steps...)
	k.Steps, k.EX, k.EY, k.Dither = scratch.steps, s.ex, s.ey, s.dither
}

func (h *horizon) samplePhase(scratch *horizonScratch, y, phase int) {
	k := h.kernel(scratch, y, phase)
	for _, channel := range scratch.channels {
		clear(channel[phase])
	}
	for _, spoke := range h.spokes[y%sampling.Tile][phase] {
		scratch.aim(&k, spoke)
		for m, guess := range h.guesses {
			k.Guess, k.Occlusion = guess, scratch.channels[h.marchChannel(m)][phase]
			if m > 0 || h.flat() && h.channels.count == 1 {
				k.Run(h.vector())
			} else {
				h.weigh(k, scratch)
			}
		}
	}
}
