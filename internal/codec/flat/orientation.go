package flat

import (
	"context"
	"slices"

	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// Orientation is what turns stored pixels upright: a transposition, then mirrors of the result.
type Orientation struct{ Transposed, FlipX, FlipY bool }

// upright may reuse plane, whose stored rows are width long.
func (o Orientation) upright(ctx context.Context, plane []float32, width, height, threads int) (_ []float32, err error) {
	if o.Transposed {
		if plane, err = transpose(ctx, plane, width, height, threads); err != nil {
			return nil, err
		}
		width = height
	}
	if o.FlipY {
		slices.Reverse(plane) // which mirrors x as well
	}
	if o.FlipX != o.FlipY {
		for row := range slices.Chunk(plane, width) {
			slices.Reverse(row)
		}
	}
	return plane, nil
}

func transpose(ctx context.Context, src []float32, width, height, threads int) ([]float32, error) {
	const columns = 16 // a cache line of the source
	dst := memory.Make[float32](len(src))
	return dst, parallel.Each(ctx, (width+columns-1)/columns, threads, func(_, band int) {
		left := band * columns
		for y := range height {
			for i, v := range src[y*width:][left:min(left+columns, width)] {
				dst[(left+i)*height+y] = v
			}
		}
	})
}
