package frame

import (
	"context"
	"image"

	"github.com/ssao/ssao/internal/parallel"
)

// rowsAtOnce is a worker's share in the passes that go by rows.
const rowsAtOnce = 4

// EachTile shares an area among the workers. Tiles go down before they go across, so that the depth
// round them stays in the cache however wide the image is.
func (f *Frame) EachTile(ctx context.Context, area image.Rectangle, size image.Point, do func(worker int, tile image.Rectangle)) error {
	across, down := (area.Dx()+size.X-1)/size.X, (area.Dy()+size.Y-1)/size.Y
	return parallel.Each(ctx, across*down, f.Workers, func(worker, i int) {
		corner := area.Min.Add(image.Pt(i/down*size.X, i%down*size.Y))
		do(worker, image.Rectangle{corner, corner.Add(size)}.Intersect(area))
	})
}

// EachRow shares rows [top, bottom) among the workers.
func (f *Frame) EachRow(ctx context.Context, top, bottom int, do func(worker, y int)) error {
	return f.EachTile(ctx, image.Rect(0, top, f.Width, bottom), image.Pt(f.Width, rowsAtOnce), func(worker int, tile image.Rectangle) {
		for y := tile.Min.Y; y < tile.Max.Y; y++ {
			do(worker, y)
		}
	})
}

// NewRows returns scratch rows that share one allocation.
func NewRows(count, width int) [][]float32 {
	rows, values := make([][]float32, count), make([]float32, count*width)
	for i := range rows {
		rows[i] = values[i*width:][:width:width]
	}
	return rows
}
