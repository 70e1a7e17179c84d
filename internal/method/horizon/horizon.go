// Package horizon is the horizon method. It integrates cosine-weighted slices as GTAO does (Jimenez
// and others, 2016), and marks what each sample hides in a visibility bitmask (Therrien, Levesque and
// Gilet, 2023), so that light passes behind thin things.
package horizon

import (
	"context"
	"image"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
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
	Spokes   int // of a typical pixel, unless the frame's samples say otherwise
	ladder   ladder
	networks bool
}

// The qualities.
var (
	Draft  = Quality{Spokes: 2, ladder: ladder{ratio: 1.44, sparseFrom: 3, endFrom: 40}}
	Normal = Quality{Spokes: 4, ladder: ladder{ratio: 1.3, sparseFrom: 6, endFrom: 100}}
	Best   = Quality{Spokes: 6, ladder: Normal.ladder, networks: true}
)

// Options are the method's own settings.
type Options struct {
	Model *Model
	Quality
	// FixedThickness is that of every surface, or 0 to estimate it.
	FixedThickness float64
}

// tileWidth is long enough for the kernel's set-up not to count, and short enough to share among many threads.
const tileWidth = 512

// horizon marches spokes out from each pixel, and marks the directions that each sample hides.
type horizon struct {
	*frame.Frame
	Options
	fields  []kernel.Field // one for each layer
	spokes  [frame.Levels]func() *spokes
	guess   kernel.Guess
	unit    kernel.LengthUnit
	picture float32 // the root of its area, at scale 1
	scratch []horizonScratch
}

// phased is a row of a tile, split into its phases.
type phased = [kernel.Phases][]float32

type horizonScratch struct {
	march           kernel.Horizon
	depth           phased
	normal, shading [3]phased
	channels        []phased
	record          kernel.HorizonRecord
	unused          []float32
	levels          [opacityLevels][]uint32
	records         []kernel.HorizonRecord // one for each layer
	blend           *network.Pass
	thickness       []float32
}

// New gives every layer thickness, and returns the estimator.
func New(ctx context.Context, f *frame.Frame, o Options) (frame.Estimator, error) {
	return newHorizon(ctx, f, o)
}

func newHorizon(ctx context.Context, f *frame.Frame, o Options) (*horizon, error) {
	h := &horizon{Frame: f, Options: o, guess: o.Model.Rule.Guess, scratch: make([]horizonScratch, f.Workers)}
	if h.FixedThickness > 0 || h.G.Back != nil {
		h.guess.Join = knownJoin
	}
	h.guess.Reach *= h.Reach()
	h.picture = geom.Sqrt(float32(f.Width) * f.Lens.DX * float32(f.Height) * -f.Lens.DY)
	h.unit = kernel.LengthUnit{Radius: h.Reach(), Widest: o.Model.Rule.WidestUnit * h.picture}
	for _, layer := range h.Layers {
		field, err := h.newField(ctx, layer)
		if err != nil {
			return nil, err
		}
		h.fields = append(h.fields, field)
	}
	h.spokes = frame.PerLevel(f, h.newSpokes)
	for worker := range h.scratch {
		h.scratch[worker] = h.newScratch()
	}
	return h, nil
}

func (h *horizon) newScratch() (s horizonScratch) {
	const n = tileWidth / kernel.Phases
	phases := func() phased { return phased(frame.NewRows(kernel.Phases, n)) }
	s.depth, s.unused = phases(), make([]float32, n)
	for axis := range s.normal {
		s.normal[axis], s.shading[axis] = phases(), phases()
	}
	for range h.Channels.Count + h.Features() {
		s.channels = append(s.channels, phases())
	}
	s.record = kernel.HorizonRecord{Weight: make([]float32, n), Tangent: make([]float32, n), Hidden: make([]uint32, n)}
	for level := range s.levels {
		s.levels[level] = make([]uint32, n)
	}
	if h.learned() {
		s.blend, s.thickness = h.Model.Blend.NewPass(h.CPU), make([]float32, h.Width)
	}
	return s
}

// Features are the marches beyond the first.
func (h *horizon) Features() int {
	if h.learned() {
		return kernel.Marches - 1
	}
	return 0
}

func (h *horizon) TileWidth() int { return tileWidth }

// marchChannel is the channel that holds march m.
func (h *horizon) marchChannel(m int) int {
	if m == 0 {
		return 0
	}
	return h.Channels.Count + m - 1
}

func (h *horizon) Occlusion(worker int, receiver gbuffer.Layer, y int, filtered [][]float32, out []float32) {
	if h.learned() {
		h.blend(&h.scratch[worker], receiver, y, filtered, out)
	} else {
		copy(out, filtered[0])
	}
}

func (h *horizon) Sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, level frame.Level, raw *frame.Ring[float32]) {
	scratch, pattern := &h.scratch[worker], h.spokes[level]()
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		h.eachPhase(scratch, receiver, y, tile.Min.X, tile.Max.X, func(k *kernel.Horizon) {
			h.samplePhase(scratch, k, pattern[y%sampling.Tile][k.Phase])
		})
		for channel, phases := range scratch.channels {
			row := kernel.Phased{Row: raw.Row(channel, y)[tile.Min.X:tile.Max.X], Phase: phases}
			row.Join(h.CPU)
		}
	}
}

// eachPhase sets the kernel up for each phase of pixels [x0, x1) of row y, all but its spoke and sums.
func (h *horizon) eachPhase(scratch *horizonScratch, receiver gbuffer.Layer, y, x0, x1 int, do func(*kernel.Horizon)) {
	const block = kernel.Phases * kernel.MaxLanes
	k := &scratch.march
	*k = kernel.Horizon{Span: h.Span(receiver, y, x0, x1), Guess: h.guess, Field: h.fields[0], Record: scratch.record}
	n, left := (x1-x0+block-1)/block*kernel.MaxLanes, k.X0
	for _, depth := range scratch.depth {
		clear(depth[n-kernel.MaxLanes : n]) // the padding is background
	}
	split := func(row []float32, into phased) { (&kernel.Phased{Row: row, Phase: into}).Split(h.CPU) }
	split(k.Depth, scratch.depth)
	shading := scratch.normal
	for axis := range shading {
		if split(k.Normal[axis], scratch.normal[axis]); receiver.GeometricNormal[0] != nil {
			shading[axis] = scratch.shading[axis]
			split(receiver.Normal[axis].Row(y)[x0:x1], shading[axis])
		}
	}
	k.X, k.DX = int32(x0/kernel.Phases), kernel.Phases*h.Lens.DX
	for k.Phase = range kernel.Phases {
		k.X0, k.Depth = left+float32(k.Phase)*h.Lens.DX, scratch.depth[k.Phase][:n]
		for axis := range shading {
			k.Normal[axis], k.Shading[axis] = scratch.normal[axis][k.Phase], shading[axis][k.Phase]
		}
		do(k)
	}
}

func (h *horizon) aim(k *kernel.Horizon, s *spoke) {
	k.Steps, k.EX, k.EY, k.Dither, k.Reach = s.steps, s.ex, s.ey, s.dither, h.guess.Reach*s.reach
}

func (h *horizon) samplePhase(scratch *horizonScratch, k *kernel.Horizon, spokes []spoke) {
	for _, channel := range scratch.channels {
		clear(channel[k.Phase][:len(k.Depth)])
	}
	for m := range 1 + h.Features() {
		k.Occlusion[m] = scratch.channels[h.marchChannel(m)][k.Phase]
	}
	k.Share = 1 / float32(len(spokes))
	for s := range spokes {
		if h.aim(k, &spokes[s]); h.Flat() && !h.Bounce {
			k.Run(h.CPU)
			h.addDirections(k, scratch, scratch.record.Hidden, 1)
		} else {
			h.weigh(*k, scratch)
		}
	}
}

// addDirections adds a share of the hidden sectors to the sums of directions, if those are wanted.
func (h *horizon) addDirections(k *kernel.Horizon, scratch *horizonScratch, hidden []uint32, share float32) {
	if h.Channels.Direction == 0 {
		return
	}
	directions := kernel.Directions{Span: k.Span, EX: k.EX, EY: k.EY, Share: share, Record: scratch.record}
	directions.Record.Hidden = hidden
	for axis := range directions.Sum {
		directions.Sum[axis] = scratch.channels[h.Channels.Direction+axis][k.Phase]
	}
	directions.Run(h.CPU)
}
