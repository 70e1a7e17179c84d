package ssao

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/simd"
	"github.com/ssao/ssao/sampling"
)

// stepsPerSpoke is about how many steps of the ladder a pixel uses.
const stepsPerSpoke = 12

// knownJoin is simd.Guess.Join where thickness is not a guess: it joins only what is plainly one surface.
const knownJoin = .2

var horizonLadder = ladder{ratio: 1.3, sparseFrom: 6, endFrom: 100}

// horizon marches spokes out from each pixel, and marks the directions that each sample hides.
type horizon struct {
	*scene
	fields []simd.Field // one for each layer
	spokes [sampling.Tile][sampling.Tile][]spoke
	// guesses[0] gives the occlusion. The others give the refiner its features.
	guesses []simd.Guess
	scratch []horizonScratch
}

// horizonScratch holds one row, split into its phases.
type horizonScratch struct {
	surface         [4][simd.Phases][]float32 // depth and normal
	channels        [][simd.Phases][]float32
	total, unused   []float32
	weight, tangent []float32
	levels          [opacityLevels][]uint32
	records         []simd.HorizonRecord // one for each layer
}

func newHorizon(ctx context.Context, s *scene) (*horizon, error) {
	h := &horizon{scene: s, guesses: []simd.Guess{tuned.guess}, scratch: make([]horizonScratch, s.workers)}
	if s.Thickness > 0 || s.g.Back != nil {
		h.guesses[0].Join = knownJoin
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
	slices := max(1, (s.samples()+stepsPerSpoke)/(2*stepsPerSpoke))
	h.spokes = s.newSpokes(2*slices, horizonLadder, &h.fields[0])

	n := (h.fields[0].PhaseWidth + simd.Lanes - 1) / simd.Lanes * simd.Lanes
	phases := func() [simd.Phases][]float32 { return [simd.Phases][]float32(newRows(simd.Phases, n)) }
	for worker := range h.scratch {
		scratch := &h.scratch[worker]
		scratch.surface = [4][simd.Phases][]float32{phases(), phases(), phases(), phases()}
		for range s.channels.count + h.features() {
			scratch.channels = append(scratch.channels, phases())
		}
		rows := newRows(4, n)
		scratch.total, scratch.unused, scratch.weight, scratch.tangent = rows[0], rows[1], rows[2], rows[3]
		for level := range scratch.levels {
			scratch.levels[level] = make([]uint32, n)
		}
	}
	return h, nil
}

func (h *horizon) features() int { return len(h.guesses) - 1 }

func (h *horizon) occlusion(_ int, _ gbuffer.Layer, _ int, filtered [][]float32) []float32 {
	return filtered[0]
}

func (h *horizon) sample(worker int, receiver gbuffer.Layer, y0, y1 int, raw *ring) {
	scratch := &h.scratch[worker]
	for y := y0; y < y1; y++ {
		for i, plane := range [4]*gbuffer.Plane{receiver.Depth, receiver.Normal[0], receiver.Normal[1], receiver.Normal[2]} {
			row := simd.Phased{Row: plane.Row(y), Phase: scratch.surface[i]}
			row.Split(h.vector())
		}
		for phase := range simd.Phases {
			h.samplePhase(scratch, y, phase)
		}
		for channel, phases := range scratch.channels {
			row := simd.Phased{Row: raw.row(channel, y), Phase: phases}
			row.Join(h.vector())
		}
	}
}

func (h *horizon) samplePhase(scratch *horizonScratch, y, phase int) {
	k := simd.Horizon{
		Span: h.span(h.g.Layer, y, 0, 0), Field: h.fields[0], Total: scratch.total,
		Record: simd.HorizonRecord{Weight: scratch.weight, Tangent: scratch.tangent},
	}
	k.X0, k.DX = k.X0+float32(phase)*k.DX, simd.Phases*k.DX
	k.Depth = scratch.surface[0][phase]
	for axis := range k.Normal {
		k.Normal[axis] = scratch.surface[1+axis][phase]
	}
	clear(scratch.total)
	for _, channel := range scratch.channels {
		clear(channel[phase])
	}
	for _, spoke := range h.spokes[y%sampling.Tile][phase] {
		k.Steps, k.EX, k.EY, k.Dither = spoke.steps, spoke.ex, spoke.ey, spoke.dither
		k.Guess, k.Occluded = h.guesses[0], scratch.channels[0][phase]
		if h.flat() && h.channels.count == 1 {
			k.Run(h.vector())
		} else {
			h.weigh(k, scratch, phase)
		}
		for i, guess := range h.guesses[1:] {
			other := k
			other.Guess, other.Occluded, other.Total = guess, scratch.channels[h.channels.count+i][phase], scratch.unused
			other.Run(h.vector())
		}
	}
	for _, channel := range scratch.channels {
		quotient := simd.Quotient{Values: channel[phase], Divisors: scratch.total}
		quotient.Run(h.vector())
	}
}
