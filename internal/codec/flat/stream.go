package flat

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/klauspost/compress/flate"
)

// MaxDeflateRatio is the most that deflate can shrink anything: 258 bytes into two bits.
const MaxDeflateRatio = 1032

// DeflateLevel is the level for writing. Masks are noisy in their low bits, so higher levels gain little.
func DeflateLevel(compress bool) int {
	if compress {
		return flate.BestSpeed
	}
	return flate.NoCompression
}

// Section reads n bytes from offset, and fails once ctx is done, which stops a decoder that takes no context.
func Section(ctx context.Context, r io.ReaderAt, offset, n int64) *io.SectionReader {
	return io.NewSectionReader(cancellable{ctx, r}, offset, n)
}

type cancellable struct {
	ctx context.Context
	r   io.ReaderAt
}

func (c cancellable) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.ReadAt(p, offset)
}

// StreamError blames the file's contents for a decompressor's error, unless the disk or the context caused it.
func StreamError(err error) error {
	var disk *fs.PathError
	switch {
	case err == nil, errors.As(err, &disk), errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return Damaged("it is cut off")
	default:
		return Damaged("its pixels do not decode (%v)", err)
	}
}
