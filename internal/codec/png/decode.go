// Package png reads and writes PNG files whose values are data: no gamma is applied and nothing is premultiplied.
// What a file says of its colours is passed on.
package png

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image/color"
	stdpng "image/png"
	"io"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
)

const signature = "\x89PNG\r\n\x1a\n"

// The colour types of a PNG header.
const (
	grey      = 0
	rgb       = 2
	indexed   = 3
	greyAlpha = 4
	rgbAlpha  = 6
)

// Sniff reports whether a file that starts with head is a PNG.
func Sniff(head []byte) bool { return bytes.HasPrefix(head, []byte(signature[:4])) }

// Open checks the header. A palette is expanded, and grey of under 8 bits is stretched to 0..255.
func Open(r io.ReaderAt, size int64) (*flat.File, error) {
	var head [33]byte // the signature and the IHDR chunk
	if err := flat.ReadAt(r, head[:], 0); err != nil {
		return nil, err
	}
	if string(head[:8]) != signature {
		return nil, flat.Damaged("its PNG signature was changed, as by a transfer in text mode")
	}
	if string(head[12:16]) == "CgBI" {
		return nil, flat.Unsupported("it is a PNG that Xcode rewrote for iOS; use the original")
	}
	if string(head[12:16]) != "IHDR" || crc32.ChecksumIEEE(head[12:29]) != binary.BigEndian.Uint32(head[29:]) {
		return nil, flat.Damaged("its PNG header fails its checksum")
	}
	width, height := int64(binary.BigEndian.Uint32(head[16:])), int64(binary.BigEndian.Uint32(head[20:]))
	if err := raster.CheckSize(width, height); err != nil {
		return nil, err
	}
	bits, colorType := int64(head[24]), head[25]
	stored := map[byte]int{grey: 1, indexed: 1, greyAlpha: 2, rgb: 3, rgbAlpha: 4}[colorType]
	if width*height*int64(stored)*bits/8/flat.MaxDeflateRatio > size {
		return nil, flat.CutOff(width, height, size)
	}
	config, err := stdpng.DecodeConfig(io.NewSectionReader(r, 0, size))
	if err != nil {
		return nil, explain(err)
	}
	f := &flat.File{Width: int(width), Height: int(height), Channels: stored, Kind: raster.Uint8, Compression: "zip"}
	if bits == 16 {
		f.Kind = raster.Uint16
	}
	if palette, ok := config.ColorModel.(color.Palette); ok {
		f.Channels = flat.PaletteChannels(palette)
	}
	f.Color = readColor(io.NewSectionReader(r, int64(len(head)), size))
	f.Scratch = f.ImageBytes(colorType == grey)
	if interlaced := head[28] != 0; interlaced {
		f.Scratch *= 2
	}
	f.Decode = func(ctx context.Context, planes [][]float32, threads int) error {
		img, err := stdpng.Decode(bufio.NewReaderSize(flat.Section(ctx, r, 0, size), 64<<10))
		if err != nil {
			return explain(err)
		}
		return flat.UnpackImage(ctx, planes, img, threads)
	}
	return f, nil
}

func explain(err error) error {
	var unsupported stdpng.UnsupportedError
	switch {
	case errors.As(err, &unsupported):
		return flat.Unsupported("PNG with %s; save it again as a plain PNG", string(unsupported))
	case errors.Is(err, stdpng.FormatError("not enough pixel data")):
		return flat.Damaged("it is cut off")
	default:
		return flat.StreamError(err)
	}
}
