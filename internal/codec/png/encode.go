package png

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/adler32"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

// Options says how to store an image.
type Options struct {
	Kind     raster.Kind // Uint8 or Uint16
	Compress bool
	Threads  int // 0 means every CPU
}

// A band is some rows, deflated on their own so that bands can be made in parallel and joined into one stream.
type band struct {
	deflated bytes.Buffer
	adler    uint32
	length   int
}

// Encode writes one to four planes as grey, grey and alpha, RGB or RGBA.
func Encode(ctx context.Context, w io.Writer, img *raster.Image, o Options) error {
	colorType, ok := map[int]byte{1: grey, 2: greyAlpha, 3: rgb, 4: rgbAlpha}[len(img.Planes)]
	if !ok {
		return fmt.Errorf("PNG holds 1 to 4 channels, not %d; write EXR, TIFF or npy", len(img.Planes))
	}
	sample := flat.Sample{Kind: o.Kind, BigEndian: true}
	bands, err := deflateBands(ctx, img, sample, o)
	if err != nil {
		return err
	}
	header := binary.BigEndian.AppendUint32(nil, uint32(img.Data.Dx()))
	header = binary.BigEndian.AppendUint32(header, uint32(img.Data.Dy()))
	header = append(header, byte(8*sample.Size()), colorType, 0, 0, 0)
	out := appendColor(appendChunk([]byte(signature), "IHDR", header), img.Color)
	out = appendChunk(out, "IDAT", []byte{0x78, 0x01}) // the zlib header
	adler := uint32(1)
	for i := range bands {
		if _, err := w.Write(appendChunk(out, "IDAT", bands[i].deflated.Bytes())); err != nil {
			return err
		}
		out, adler = out[:0], joinAdler(adler, bands[i].adler, bands[i].length)
	}
	emptyFinalBlock := []byte{1, 0, 0, 0xff, 0xff}
	out = appendChunk(out, "IDAT", binary.BigEndian.AppendUint32(emptyFinalBlock, adler))
	_, err = w.Write(appendChunk(out, "IEND", nil))
	return err
}

func deflateBands(ctx context.Context, img *raster.Image, sample flat.Sample, o Options) ([]band, error) {
	width, height := img.Data.Dx(), img.Data.Dy()
	rowBytes := 1 + width*len(img.Planes)*sample.Size()
	perBand := min(flat.BandRows(rowBytes), height)
	bands := make([]band, (height+perBand-1)/perBand)
	workers := make([]struct {
		raw      []byte
		deflater *flate.Writer
	}, parallel.Workers(len(bands), o.Threads))
	return bands, parallel.Try(ctx, len(bands), o.Threads, func(worker, i int) (err error) {
		own, b, top := &workers[worker], &bands[i], i*perBand
		if own.raw == nil {
			own.raw = make([]byte, perBand*rowBytes)
			if own.deflater, err = flate.NewWriter(nil, flat.DeflateLevel(o.Compress)); err != nil {
				return err
			}
		}
		n := min(perBand, height-top)
		raw := own.raw[:n*rowBytes]
		for y := range n {
			sample.PackPixels(raw[y*rowBytes+1:], img.Planes, (top+y)*width, width)
		}
		filterUp(raw, rowBytes)
		b.adler, b.length = adler32.Checksum(raw), len(raw)
		own.deflater.Reset(&b.deflated)
		if _, err := own.deflater.Write(raw); err != nil {
			return err
		}
		return own.deflater.Flush()
	})
}

// filterUp replaces each row but the first by its difference from the row above, and marks it so.
func filterUp(raw []byte, rowBytes int) {
	const up = 2
	for at := len(raw) - rowBytes; at > 0; at -= rowBytes {
		row := raw[at:][:rowBytes]
		for i, above := range raw[at-rowBytes:][:len(row)] {
			row[i] -= above
		}
		row[0] = up
	}
}

// joinAdler is the Adler-32 of two pieces of data, given each one's own and the length of the second.
func joinAdler(first, second uint32, length int) uint32 {
	const modulus = 65521
	carried := uint64(first&0xffff) + modulus - 1 // both sums started from 1
	low := (carried + uint64(second&0xffff)) % modulus
	high := (uint64(first>>16) + uint64(second>>16) + carried*uint64(length)) % modulus
	return uint32(high<<16 | low)
}

func appendChunk(out []byte, name string, data []byte) []byte {
	out = binary.BigEndian.AppendUint32(out, uint32(len(data)))
	start := len(out)
	out = append(append(out, name...), data...)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out[start:]))
}
