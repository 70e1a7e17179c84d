// Package cone is the cone method: Crytek's sphere of offsets (Mittring, "Finding Next Gen", 2007), with
// hits kept to a cone round the normal.
package cone

import (
	"image"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/sampling"
)

// cone counts the kernel offsets that lie buried behind a surface.
type cone struct {
	*frame.Frame
	angle   float64
	offsets [frame.Levels]func() *offsets
	// plain is set when the kernel's own count is all that is needed, and not the hits themselves.
	plain   bool
	scratch []coneScratch
}

type coneScratch struct {
	weight [kernel.ConeColumns]float32
	hits   [][]int32 // for each layer
}

// New returns the estimator, for a cone whose full angle is given in degrees.
func New(f *frame.Frame, angle float64) frame.Estimator {
	c := &cone{Frame: f, angle: angle, scratch: make([]coneScratch, f.Workers)}
	c.plain = f.Flat() && f.G.Back == nil && f.Channels.Count == 1
	c.offsets = frame.PerLevel(f, c.newOffsets)
	return c
}

// offsets holds those of each row of the pattern.
type offsets [sampling.Tile][]kernel.ConeOffset

func (c *cone) newOffsets(samples int) *offsets {
	var rows offsets
	for row, columns := range sampling.Ball(samples, c.Seed) {
		rows[row] = make([]kernel.ConeOffset, samples)
		for j := range rows[row] {
			offset := &rows[row][j]
			for column := range offset.X {
				k, radius := columns[column][j], c.Radius*c.ShareOfRadius((row*sampling.Tile+column)*samples+j)
				offset.X[column] = float32(k[0] * radius * c.G.Camera.FX)
				offset.Y[column] = float32(-k[1] * radius * c.G.Camera.FY)
				offset.Z[column] = float32(k[2] * radius)
			}
		}
	}
	return &rows
}

func (*cone) Features() int { return 0 }

func (*cone) TileWidth() int { return kernel.ConeColumns }

func (*cone) Occlusion(_ int, _ gbuffer.Layer, _ int, filtered [][]float32, out []float32) {
	copy(out, filtered[0])
}

func (c *cone) Sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, level frame.Level, raw *frame.Ring[float32]) {
	scratch := &c.scratch[worker]
	cos := math.Cos(c.angle * math.Pi / 360)
	k := kernel.Cone{
		Surface: c.G.Depth.Pix, Width: int32(c.Width), Height: int32(c.Height),
		Radius: float32(c.Radius), CosSquared: float32(cos * cos), Weight: scratch.weight[:],
	}
	x0, x1 := tile.Min.X, tile.Max.X
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		k.Span, k.Offsets, k.Occlusion = c.Span(receiver, y, x0, x1), c.offsets[level]()[y%sampling.Tile], raw.Row(0, y)[x0:x1]
		if c.plain {
			k.Run(c.CPU)
			continue
		}
		c.record(&k, scratch)
		c.weigh(&k, scratch.hits, raw)
	}
}

// record finds what each offset hits in each layer.
func (c *cone) record(k *kernel.Cone, scratch *coneScratch) {
	if scratch.hits == nil {
		scratch.hits = make([][]int32, len(c.Layers))
	}
	n := len(k.Depth) * len(k.Offsets)
	for l, layer := range c.Layers {
		scratch.hits[l] = slices.Grow(scratch.hits[l][:0], n)[:n]
		k.Surface, k.Hits = layer.Depth.Pix, scratch.hits[l]
		k.Run(c.CPU)
	}
}

// weigh sums the recorded hits into every channel. An offset behind several layers is blocked by each
// in turn, nearest first.
func (c *cone) weigh(k *kernel.Cone, hits [][]int32, raw *frame.Ring[float32]) {
	x0, y, n := int(k.X), int(k.Y), len(k.Depth)
	sums := c.NewSums(func(channel int) []float32 {
		span := raw.Row(channel, y)[x0:][:n]
		clear(span)
		return span
	})
	var open [kernel.ConeColumns]float32
	for j := range k.Offsets {
		copy(open[:], k.Weight)
		for l := range c.Layers {
			layer := &c.Layers[l]
			for i, hit := range hits[l][j*n:][:n] {
				if hit < 0 {
					continue
				}
				sample := k.Depth[i] - k.Offsets[j].Z[i%kernel.ConePeriod]
				if layer.Back != nil && layer.Back.Pix[hit] > 0 && sample > layer.Back.Pix[hit] {
					continue
				}
				share := open[i] * frame.OpacityAt(layer, int(hit))
				open[i] -= share
				sums.Occlusion[i] += share
				sums.AddColor(i, share, int(hit))
				if c.BentNormal {
					p, q := c.Lens.Point(x0+i, y, k.Depth[i]), c.Lens.Point(int(hit)%c.Width, int(hit)/c.Width, layer.Depth.Pix[hit])
					sums.AddDirection(i, share, frame.Unit([3]float32{q[0] - p[0], q[1] - p[1], q[2] - p[2]}))
				}
			}
		}
	}
}
