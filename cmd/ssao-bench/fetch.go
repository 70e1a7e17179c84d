package main

import (
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/parallel"
	"github.com/ssao/ssao/sampling"
)

// The loop goes over the image in blocks, so that the depth round them stays in the cache.
const (
	fetchColumns = 128
	fetchRows    = 32
)

// fetchLoop reads the depths that the cone method would, were every pixel at the median depth, and does
// nothing else: no projection, no bounds, no test. It is the limit that memory sets.
type fetchLoop struct {
	padded        []uint32 // the depth pass, with a margin as long as the longest offset at either end
	margin        int
	width, height int // width is rounded up to whole blocks
	stride        int
	// offsets are in elements, by row of the sampling tile, then sample, then column of the tile.
	offsets [sampling.Tile][][sampling.Tile]int
}

func newFetchLoop(g *gbuffer.GBuffer, radius float64, samples int) *fetchLoop {
	w, h := g.Depth.W, g.Depth.H
	f := &fetchLoop{width: (w + fetchColumns - 1) / fetchColumns * fetchColumns, height: h, stride: w}
	if !g.Camera.Orthographic {
		depths := slices.DeleteFunc(slices.Clone(g.Depth.Pix), func(z float32) bool { return z == 0 })
		slices.Sort(depths)
		radius /= float64(depths[len(depths)/2])
	}
	reachX, reachY := min(radius*g.Camera.FX, float64(w)), min(radius*g.Camera.FY, float64(h))
	for row, columns := range sampling.Ball(samples, 0) {
		f.offsets[row] = make([][sampling.Tile]int, samples)
		for column, kernel := range columns {
			for j, k := range kernel {
				offset := int(math.Round(-k[1]*reachY))*w + int(math.Round(k[0]*reachX))
				f.offsets[row][j][column], f.margin = offset, max(f.margin, offset, -offset)
			}
		}
	}
	f.padded = make([]uint32, w*h+2*f.margin+fetchColumns)
	for i, z := range g.Depth.Pix {
		f.padded[f.margin+i] = math.Float32bits(z)
	}
	return f
}

func (f *fetchLoop) fetches() float64 { return float64(f.width*f.height) * float64(len(f.offsets[0])) }

// run returns the sum of all that it read, which keeps the compiler from dropping the reads.
func (f *fetchLoop) run(ctx context.Context, threads int) (total uint32, err error) {
	sums := make([]uint32, (f.height+fetchRows-1)/fetchRows)
	err = parallel.Each(ctx, len(sums), threads, func(_, band int) {
		var sum uint32
		for x := 0; x < f.width; x += fetchColumns {
			for y := band * fetchRows; y < min((band+1)*fetchRows, f.height); y++ {
				sum += fetchSpan(f.padded, f.margin+y*f.stride+x, f.offsets[y%sampling.Tile])
			}
		}
		sums[band] = sum
	})
	for _, sum := range sums {
		total += sum
	}
	return total, err
}

// fetchSpan is unrolled, and indexes arrays, so that a fetch is one instruction.
func fetchSpan(depth []uint32, first int, offsets [][sampling.Tile]int) uint32 {
	var s0, s1, s2, s3 uint32
	span := func(offset int) *[fetchColumns]uint32 { return (*[fetchColumns]uint32)(depth[first+offset:]) }
	for i := range offsets {
		a, b, c, d := span(offsets[i][0]), span(offsets[i][1]), span(offsets[i][2]), span(offsets[i][3])
		for x := 0; x < fetchColumns-15; x += 16 {
			s0 += a[x] + a[x+4] + a[x+8] + a[x+12]
			s1 += b[x+1] + b[x+5] + b[x+9] + b[x+13]
			s2 += c[x+2] + c[x+6] + c[x+10] + c[x+14]
			s3 += d[x+3] + d[x+7] + d[x+11] + d[x+15]
		}
	}
	return s0 + s1 + s2 + s3
}
