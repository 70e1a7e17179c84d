package tiff

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"github.com/ssao/ssao/internal/codec/flat"
)

// Values of the compression tag.
const (
	compressNone     = 1
	compressLZW      = 5
	compressZIP      = 8
	compressPackBits = 32773
	compressOldZIP   = 32946
	compressZstd     = 50000
)

type compression struct {
	name     string
	maxRatio uint64 // the most that it can shrink data; 0 if it is not read
}

var compressions = map[uint64]compression{
	compressNone:     {"none", 1},
	compressLZW:      {"lzw", 4096 * 8 / 9}, // the longest string in the shortest code
	compressZIP:      {"zip", flat.MaxDeflateRatio},
	compressOldZIP:   {"zip", flat.MaxDeflateRatio},
	compressPackBits: {"packbits", 128 / 2},
	compressZstd:     {"zstd", 128 << 10 / 4}, // a block of one repeated byte

	2: {name: "fax"}, 3: {name: "fax"}, 4: {name: "fax"}, 6: {name: "JPEG"}, 7: {name: "JPEG"},
	32909: {name: "PixarLog"}, 34676: {name: "LogLuv"}, 34677: {name: "LogLuv"}, 34712: {name: "JPEG 2000"},
	34887: {name: "LERC"}, 34925: {name: "LZMA"}, 50001: {name: "WebP"}, 50002: {name: "JPEG XL"},
}

// An expander decompresses one block after another, keeping its buffers.
type expander struct {
	in   *bufio.Reader
	zlib io.Reader
	zstd *zstd.Decoder
}

func (e *expander) open(c compression, block io.Reader) (_ io.Reader, err error) {
	if e.in == nil {
		e.in = bufio.NewReaderSize(nil, 64<<10)
	}
	e.in.Reset(block)
	switch c.name {
	case "lzw":
		return lzw.NewReader(e.in, lzw.MSB, 8), nil
	case "packbits":
		return &packBits{in: e.in}, nil
	case "zip":
		if used, ok := e.zlib.(zlib.Resetter); ok {
			return e.zlib, used.Reset(e.in, nil)
		}
		e.zlib, err = zlib.NewReader(e.in)
		return e.zlib, err
	case "zstd":
		if e.zstd != nil {
			return e.zstd, e.zstd.Reset(e.in)
		}
		// With a concurrency of 1 it starts no goroutine, so it needs no Close.
		e.zstd, err = zstd.NewReader(e.in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27))
		return e.zstd, err
	default:
		return e.in, nil
	}
}

// packBits expands runs: a signed count n, then n+1 bytes, or if n is negative one byte to repeat 1−n times.
type packBits struct {
	in      *bufio.Reader
	run     [128]byte
	pending []byte
}

func (p *packBits) Read(dst []byte) (int, error) {
	for len(p.pending) == 0 {
		if err := p.nextRun(); err != nil {
			return 0, err
		}
	}
	n := copy(dst, p.pending)
	p.pending = p.pending[n:]
	return n, nil
}

func (p *packBits) nextRun() error {
	code, err := p.in.ReadByte()
	switch n := int(int8(code)); {
	case err != nil, n == -128:
	case n >= 0:
		p.pending = p.run[:n+1]
		_, err = io.ReadFull(p.in, p.pending)
	default:
		p.pending = p.run[:1-n]
		code, err = p.in.ReadByte()
		for i := range p.pending {
			p.pending[i] = code
		}
	}
	return err
}
