package ssao

import (
	"image"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/simd"
	"github.com/ssao/ssao/sampling"
)

// cone counts the kernel offsets that lie buried behind a surface.
type cone struct {
	*scene
	offsets [sampling.Tile][]simd.ConeOffset
	// plain is set when the kernel's own count is all that is needed, and not the hits themselves.
	plain   bool
	scratch []coneScratch
}

type coneScratch struct {
	weight [simd.ConeColumns]float32
	hits   [][]int32 // for each layer
}

func newCone(s *scene) *cone {
	c := &cone{scene: s, scratch: make([]coneScratch, s.workers)}
	c.plain = s.flat() && s.g.Back == nil && s.channels.count == 1
	samples := s.samples()
	for row, columns := range sampling.Ball(samples, s.Seed) {
		c.offsets[row] = make([]simd.ConeOffset, samples)
		for j := range c.offsets[row] {
			offset := &c.offsets[row][j]
			for lane := range offset.X {
				k := columns[lane%sampling.Tile][j]
				offset.X[lane] = float32(k[0] * s.Radius * s.g.Camera.FX)
				offset.Y[lane] = float32(-k[1] * s.Radius * s.g.Camera.FY)
				offset.Z[lane] = float32(k[2] * s.Radius)
			}
		}
	}
	return c
}

func (*cone) features() int { return 0 }

func (c *cone) tile() image.Point {
	// Few enough rows that cancellation is prompt at any number of samples.
	return image.Pt(simd.ConeColumns, min(max(1<<15/c.samples(), 1), 64))
}

func (*cone) occlusion(_ int, _ gbuffer.Layer, _ int, filtered [][]float32) []float32 {
	return filtered[0]
}

func (c *cone) sample(worker int, receiver gbuffer.Layer, tile image.Rectangle, raw *ring) {
	scratch := &c.scratch[worker]
	cos := math.Cos(c.ConeAngle * math.Pi / 360)
	k := simd.Cone{
		Surface: c.g.Depth.Pix, Width: int32(c.width), Height: int32(c.height),
		Radius: float32(c.Radius), CosSquared: float32(cos * cos), Weight: scratch.weight[:],
	}
	x0, x1 := tile.Min.X, tile.Max.X
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		k.Span, k.Offsets, k.Occlusion = c.span(receiver, y, x0, x1), c.offsets[y%sampling.Tile], raw.row(0, y)[x0:x1]
		if c.plain {
			k.Run(c.vector())
			continue
		}
		c.record(&k, scratch)
		c.weigh(&k, scratch.hits, raw)
	}
}

// record finds what each offset hits in each layer.
func (c *cone) record(k *simd.Cone, scratch *coneScratch) {
	if scratch.hits == nil {
		scratch.hits = make([][]int32, len(c.layers))
	}
	n := len(k.Depth) * len(k.Offsets)
	for l, layer := range c.layers {
		scratch.hits[l] = slices.Grow(scratch.hits[l][:0], n)[:n]
		k.Surface, k.Hits = layer.Depth.Pix, scratch.hits[l]
		k.Run(c.vector())
	}
}

// weigh sums the recorded hits into every channel. An offset behind several layers is blocked by each
// in turn, nearest first.
func (c *cone) weigh(k *simd.Cone, hits [][]int32, raw *ring) {
	x0, y, n := int(k.X), int(k.Y), len(k.Depth)
	sums := c.newSums(func(channel int) []float32 {
		span := raw.row(channel, y)[x0:][:n]
		clear(span)
		return span
	})
	var open [simd.ConeColumns]float32
	for j := range k.Offsets {
		copy(open[:], k.Weight)
		for l := range c.layers {
			layer := &c.layers[l]
			for i, hit := range hits[l][j*n:][:n] {
				if hit < 0 {
					continue
				}
				sample := k.Depth[i] - k.Offsets[j].Z[i%simd.Lanes]
				if layer.Back != nil && layer.Back.Pix[hit] > 0 && sample > layer.Back.Pix[hit] {
					continue
				}
				share := open[i] * opacityAt(layer, int(hit))
				open[i] -= share
				sums.occlusion[i] += share
				sums.addColor(i, share, int(hit))
				if c.BentNormal {
					p, q := c.lens.Point(x0+i, y, k.Depth[i]), c.lens.Point(int(hit)%c.width, int(hit)/c.width, layer.Depth.Pix[hit])
					sums.addDirection(i, share, unit([3]float32{q[0] - p[0], q[1] - p[1], q[2] - p[2]}))
				}
			}
		}
	}
}
