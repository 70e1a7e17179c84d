// Package horizon is the horizon method. It integrates cosine-weighted slices as GTAO does (Jimenez
// and others, 2016), and marks what each sample hides in a visibility bitmask (Therrien, Levesque and
// Gilet, 2023), so that light passes behind thin things.
package horizon

import (
	"context"
	"image"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/horizon/network"
	"github.com/ssao/ssao/sampling"
)

// StepsPerSpoke is about how many steps of the ladder a pixel uses.
const StepsPerSpoke = 12

// knownJoin is kernel.Guess.Join where thickness is not a guess: it joins only what is plainly one surface.
const knownJoin = .2

// Quality is how much work a pixel gets.
type Quality struct {
	Spokes   int // unless the frame's samples say otherwise
	ladder   ladder
	networks bool
}

// The qualities.
var (
	Draft  = Quality{Spokes: 2, ladder: ladder{ratio: 1.44, sparseFrom: 3, endFrom: 40}}
	Normal = Quality{Spokes: 4, ladder: ladder{ratio: 1.3, sparseFrom: 6, endFrom: 100}}
	Best   = Quality{Spokes: 5, ladder: Normal.ladder, networks: true}
)

// Options are the method's own settings.
type Options struct {
	Model *Model
	Quality
	// FixedThickness is that of every surface, or 0 to estimate it.
	FixedThickness float64
}

// horizon marches spokes out from each pixel, and marks the directions that each sample hides.
type horizon struct {
	*frame.Frame
	Options
	fields []kernel.Field // one for each layer
	spokes [sampling.Tile][sampling.Tile][]spoke
	// guesses[0] gives the occlusion. The others give the blend more to go on.
	guesses []kernel.Guess
	scratch []horizonScratch
}

// horizonScratch holds one row, split into its phases.
type horizonScratch struct {
	surface         [4][kernel.Phases][]float32 // depth and normal
	channels        [][kernel.Phases][]float32
	unused          []float32
	weight, tangent []float32
	levels          [opacityLevels][]uint32
	records         []kernel.HorizonRecord // one for each layer
	steps           []kernel.HorizonStep
	blend           *network.Pass
	blended         []float32
}

// New gives every layer thickness, and returns the estimator.
func New(ctx context.Context, f *frame.Frame, o Options) (frame.Estimator, error) {
	return newHorizon(ctx, f, o)
}

func newHorizon(ctx context.Context, f *frame.Frame, o Options) (*horizon, error) {
	h := &horizon{Frame: f, Options: o, guesses: []kernel.Guess{o.Model.Rule.Guess}, scratch: make([]horizonScratch, f.Workers)}
	if h.FixedThickness > 0 || h.G.Back != nil {
		h.guesses[0].Join = knownJoin
	}
	if h.learned() {
		h.guesses = append(h.guesses, otherGuesses[:]...)
	}
	for i := range h.guesses {
		h.guesses[i].Reach *= h.Reach()
	}
	for _, layer := range h.Layers {
		field, err := h.newField(ctx, layer)
		if err != nil {
			return nil, err
		}
		h.fields = append(h.fields, field)
	}
	h.spokes = h.newSpokes(max(2, (h.Samples+StepsPerSpoke/2)/StepsPerSpoke), o.ladder)

	n := (h.fields[0].PhaseWidth + kernel.MaxLanes - 1) / kernel.MaxLanes * kernel.MaxLanes
	phases := func() [kernel.Phases][]float32 { return [kernel.Phases][]float32(frame.NewRows(kernel.Phases, n)) }
	for worker := range h.scratch {
		scratch := &h.scratch[worker]
		scratch.surface = [4][kernel.Phases][]float32{phases(), phases(), phases(), phases()}
		for range h.Channels.Count + h.Features() {
			scratch.channels = append(scratch.channels, phases())
		}
		rows := frame.NewRows(3, n)
		scratch.unused, scratch.weight, scratch.tangent = rows[0], rows[1], rows[2]
		if h.learned() {
			scratch.blend, scratch.blended = h.Model.Blend.NewPass(h.CPU), make([]float32, h.Width)
		}
		for level := range scratch.levels {
			scratch.levels[level] = make([]uint32, n)
		}
	}
	return h, nil
}

func (h *horizon) Features() int { return len(h.guesses) - 1 }

func (h *horizon) Tile() image.Point { return image.Pt(h.Width, 1) }

// marchChannel is the channel that holds the occlusion under guess m.
func (h *horizon) marchChannel(m int) int {
	if m == 0 {
		return 0
	}
	return h.Channels.Count + m - 1
}

func (h *horizon) Occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32) []float32 {
	if h.learned() {
		return h.blend(&h.scratch[worker], receiver, y, filtered)
	}
	return filtered[0]
}

func (h *horizon) Sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, raw *frame.Ring) {
	scratch := &h.scratch[worker]
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		h.splitRow(scratch, receiver, y)
		for phase := range kernel.Phases {
			h.samplePhase(scratch, y, phase)
		}
		for channel, phases := range scratch.channels {
			row := kernel.Phased{Row: raw.Row(channel, y), Phase: phases}
			row.Join(h.CPU)
		}
	}
}

func (h *horizon) splitRow(scratch *horizonScratch, receiver gbuffer.Layer, y int) {
	for i, plane := range [4]*gbuffer.Plane{receiver.Depth, receiver.Normal[0], receiver.Normal[1], receiver.Normal[2]} {
		row := kernel.Phased{Row: plane.Row(y), Phase: scratch.surface[i]}
		row.Split(h.CPU)
	}
}

// march is the kernel, set up for a phase of the row that was last split, all but its spoke, guess and sums.
func (h *horizon) march(scratch *horizonScratch, y, phase int) kernel.Horizon {
	k := kernel.Horizon{
		Span: h.Span(h.G.Layer, y, 0, 0), Field: h.fields[0], Phase: phase, Share: 1 / float32(len(h.spokes[0][0])),
		Record: kernel.HorizonRecord{Weight: scratch.weight, Tangent: scratch.tangent},
	}
	k.X0, k.DX = k.X0+float32(phase)*k.DX, kernel.Phases*k.DX
	k.Depth = scratch.surface[0][phase]
	for axis := range k.Normal {
		k.Normal[axis] = scratch.surface[1+axis][phase]
	}
	return k
}

func (scratch *horizonScratch) aim(k *kernel.Horizon, s spoke) {
	scratch.steps = append(scratch.steps[:0], s.steps...)
	k.Steps, k.EX, k.EY, k.Dither = scratch.steps, s.ex, s.ey, s.dither
}

func (h *horizon) samplePhase(scratch *horizonScratch, y, phase int) {
	k := h.march(scratch, y, phase)
	for _, channel := range scratch.channels {
		clear(channel[phase])
	}
	for _, spoke := range h.spokes[y%sampling.Tile][phase] {
		scratch.aim(&k, spoke)
		for m, guess := range h.guesses {
			k.Guess, k.Occlusion = guess, scratch.channels[h.marchChannel(m)][phase]
			if m > 0 || h.Flat() && h.Channels.Count == 1 {
				k.Run(h.CPU)
			} else {
				h.weigh(k, scratch)
			}
		}
	}
}
