package flat

import (
	"context"
	"io"

	"github.com/ssao/ssao/internal/parallel"
)

// bandBytes keeps a band of rows in the CPU's cache between reading and converting it.
const bandBytes = 256 << 10

// BandRows is how many rows of the given length to read, write or compress at once.
func BandRows(rowBytes int) int { return max(1, bandBytes/rowBytes) }

// ReadRows reads height uncompressed rows that start at offset, in parallel, and hands each to use.
func ReadRows(ctx context.Context, r io.ReaderAt, offset int64, rowBytes, height, threads int, use func(y int, row []byte)) error {
	perBand := min(BandRows(rowBytes), height)
	bands := (height + perBand - 1) / perBand
	buffers := make([][]byte, parallel.Workers(bands, threads))
	return parallel.Try(ctx, bands, threads, func(worker, band int) error {
		if buffers[worker] == nil {
			buffers[worker] = make([]byte, perBand*rowBytes)
		}
		top := band * perBand
		n := min(perBand, height-top)
		buffer := buffers[worker][:n*rowBytes]
		if err := ReadAt(r, buffer, offset+int64(top)*int64(rowBytes)); err != nil {
			return err
		}
		for i := range n {
			use(top+i, buffer[i*rowBytes:][:rowBytes])
		}
		return nil
	})
}

// WriteRows writes a header and then height uncompressed rows, each made by fill.
func WriteRows(ctx context.Context, w io.Writer, header []byte, rowBytes, height int, fill func(y int, row []byte)) error {
	if _, err := w.Write(header); err != nil {
		return err
	}
	perBand := min(BandRows(rowBytes), height)
	buffer := make([]byte, perBand*rowBytes)
	for top := 0; top < height; top += perBand {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := min(perBand, height-top)
		for i := range n {
			fill(top+i, buffer[i*rowBytes:][:rowBytes])
		}
		if _, err := w.Write(buffer[:n*rowBytes]); err != nil {
			return err
		}
	}
	return nil
}
