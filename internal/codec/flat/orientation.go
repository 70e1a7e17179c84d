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
	const side = 32 // of a square whose lines, read and written, stay in the cache
	dst := memory.Make[float32](len(src))
	return dst, parallel.Each(ctx, (width+side-1)/side, threads, func(_, band int) {
		for top := 0; top < height; top += side {
			for x := band * side; x < min((band+1)*side, width); x++ {
				row, column := dst[x*height:][top:min(top+side, height)], src[top*width+x:]
				for i := range row {
					row[i] = column[i*width]
				}
			}
		}
	})
}
