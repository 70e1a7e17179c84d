// Package deflate reads and writes zlib streams that are wholly in memory.
package deflate

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/zlib"
)

// Inflater holds scratch space for one goroutine. Its zero value is ready.
type Inflater struct{}

// Inflate decodes src, which must fill dst exactly.
func (*Inflater) Inflate(dst, src []byte) error {
	r, err := zlib.NewReader(bytes.NewReader(src))
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, r)
	return err
}

// Deflater holds scratch space for one goroutine. Its zero value is ready.
type Deflater struct{}

// Append compresses src onto the end of dst.
func (*Deflater) Append(dst, src []byte) []byte {
	out := bytes.NewBuffer(dst)
	w, _ := zlib.NewWriterLevel(out, zlib.BestSpeed)
	_, _ = w.Write(src)
	_ = w.Close()
	return out.Bytes()
}
