// Package surface brings stored depth and normals into view space, in place.
package surface

import (
	"context"
	"iter"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/parallel"
)

// Image is planar depth, 0 on the background, and the camera that saw it.
type Image struct {
	W, H  int
	Depth []float32
	// Others holds the depth of a deep image's other layers, in which a surface may go on.
	Others  [][]float32
	Step    geom.DepthStep
	Camera  camera.Camera
	Threads int
}

// bandRows keeps the cost of handing out work small.
const bandRows = 16

// eachRow calls do for every row, in parallel.
func (m *Image) eachRow(ctx context.Context, do func(worker, y int)) error {
	return parallel.Each(ctx, (m.H+bandRows-1)/bandRows, m.Threads, func(worker, band int) {
		for y := band * bandRows; y < min((band+1)*bandRows, m.H); y++ {
			do(worker, y)
		}
	})
}

func (m *Image) row(plane []float32, y int) []float32 { return plane[y*m.W:][:m.W] }

// EachSpan calls do, in parallel, for ranges that together cover [0, n).
func EachSpan(ctx context.Context, n, threads int, do func(start, end int)) error {
	const length = 1 << 15
	return parallel.Each(ctx, (n+length-1)/length, threads, func(_, i int) { do(i*length, min((i+1)*length, n)) })
}

// Sample yields a few thousand indices below n, in order, which fall into no columns at any image width.
func Sample(n int) iter.Seq[int] {
	const count, golden = 4096, 2654435769 // 2³² over the golden ratio
	return func(yield func(int) bool) {
		taken := min(n, count)
		for i := range taken {
			start, end := i*n/taken, (i+1)*n/taken
			jitter := float64(uint32(i*i)*golden) / (1 << 32)
			if !yield(start + int(jitter*float64(end-start))) {
				return
			}
		}
	}
}
