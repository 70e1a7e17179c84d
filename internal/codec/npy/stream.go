package npy

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
)

// Drain decodes an array as it arrives through a pipe, so that its bytes are never held whole. The file gives
// each channel only once.
func Drain(r io.Reader) (raster.File, error) {
	f, err := Open(&forward{r: bufio.NewReader(r)}, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	if err := memory.Check(f.Need(0, f.Channels, 1), 0); err != nil {
		return nil, fmt.Errorf("an array of %dx%d %w", f.Width, f.Height, err)
	}
	planes, err := f.Read(context.Background(), 0, []int{0, 1, 2, 3}[:f.Channels], 1)
	return drained{f, planes}, err
}

type drained struct {
	*flat.File
	planes [][]float32
}

func (d drained) Read(_ context.Context, _ int, channels []int, _ int) (planes [][]float32, _ error) {
	for _, c := range channels {
		if d.planes[c] == nil {
			return nil, errors.New("it is a pipe, which cannot be read twice; name a file")
		}
		planes, d.planes[c] = append(planes, d.planes[c]), nil
	}
	return planes, nil
}

// forward reads a stream at offsets that follow one another. Its first bytes can be read again.
type forward struct {
	r  *bufio.Reader
	at int64
}

func (f *forward) ReadAt(p []byte, offset int64) (n int, err error) {
	switch {
	case offset == 0 && f.at == 0:
		start, err := f.r.Peek(len(p))
		return copy(p, start), err
	case offset < f.at:
		return 0, errors.New("a pipe cannot be read backwards")
	}
	if _, err = f.r.Discard(int(offset - f.at)); err == nil {
		n, err = io.ReadFull(f.r, p)
	}
	if f.at = offset + int64(n); errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}
