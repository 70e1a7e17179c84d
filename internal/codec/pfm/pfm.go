// Package pfm reads and writes portable float maps.
package pfm

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
)

const (
	maxHeader = 4096
	gap       = `(?:[\s\v]|#[^\n]*\n)+`
)

var (
	crlf = []byte("\r\n")
	// The last group may run on into the pixels, whose bytes can look like white space.
	header = flat.Pattern(`^P([Ff])` + gap + `(\d{1,18})` + gap + `(\d{1,18})` + gap + `([-+.\deE]+)([\s\v]+)`)
)

// Sniff reports whether a file that starts with head is a PFM.
func Sniff(head []byte) bool {
	return len(head) >= 3 && head[0] == 'P' && (head[1] == 'F' || head[1] == 'f') && strings.IndexByte(" \t\n\v\f\r", head[2]) >= 0
}

// Open checks the header. The scale gives the byte order and is not applied to the values.
func Open(r io.ReaderAt, size int64) (*flat.File, error) {
	head, err := flat.Head(r, size, maxHeader)
	if err != nil {
		return nil, err
	}
	fields := header().FindSubmatch(head)
	if fields == nil {
		return nil, flat.Damaged("its PFM header lacks a width, a height or a scale")
	}
	width, _ := strconv.ParseInt(string(fields[2]), 10, 64) // 18 digits always fit
	height, _ := strconv.ParseInt(string(fields[3]), 10, 64)
	if err := raster.CheckSize(width, height); err != nil {
		return nil, err
	}
	scale, err := strconv.ParseFloat(string(fields[4]), 64)
	if err != nil || scale == 0 {
		return nil, flat.Damaged("its scale %.20q does not give a byte order", fields[4])
	}
	f := &flat.File{Width: int(width), Height: int(height), Channels: 1, Kind: raster.Float, Compression: "none"}
	if fields[1][0] == 'F' {
		f.Channels = 3
	}
	rowBytes := f.Width * f.Channels * 4
	scaleEnd := int64(len(fields[0]) - len(fields[5]))
	spare := size - scaleEnd - height*int64(rowBytes)
	if spare < 1 || spare == 1 && bytes.Contains(head[:scaleEnd], crlf) && bytes.HasPrefix(fields[5], crlf) {
		return nil, flat.CutOff(width, height, size)
	}
	skip, err := separatorLength(r, size, fields[5], spare)
	if err != nil {
		return nil, err
	}
	sample := flat.Sample{Kind: raster.Float, BigEndian: !math.Signbit(scale)}
	f.Decode = func(ctx context.Context, planes [][]float32, threads int) error {
		return flat.ReadRows(ctx, r, scaleEnd+skip, rowBytes, f.Height, threads, func(y int, row []byte) {
			sample.UnpackPixels(planes, (f.Height-1-y)*f.Width, f.Width, row)
		})
	}
	return f, nil
}

// separatorLength decides how many of the white-space bytes after the scale belong to the header, given how many
// bytes the file has beyond its scale and its pixels.
func separatorLength(r io.ReaderAt, size int64, space []byte, spare int64) (int64, error) {
	line := max(1, int64(bytes.IndexByte(space, '\n'))+1) // the rest of the scale's line, or one byte if it has no end
	if spare == 1 || spare <= int64(len(space)) && (space[spare-1] == '\n' || line == 1 && space[0] != '\n') {
		return spare, nil
	}
	// Some writers end the file with a line break. Anything else means that the header is wrong about the pixels.
	if extra := spare - line; extra == 1 || extra == 2 {
		tail := make([]byte, extra)
		if err := flat.ReadAt(r, tail, size-extra); err != nil || bytes.HasSuffix(crlf, tail) {
			return line, err
		}
	}
	return 0, flat.Damaged("it is %d bytes longer than its header says", spare-line)
}

// Encode writes one or three planes, little-endian.
func Encode(ctx context.Context, w io.Writer, img *raster.Image) error {
	letter, ok := map[int]byte{1: 'f', 3: 'F'}[len(img.Planes)]
	if !ok {
		return fmt.Errorf("PFM holds 1 or 3 channels, not %d; write EXR, TIFF or npy", len(img.Planes))
	}
	width, height := img.Data.Dx(), img.Data.Dy()
	head := fmt.Appendf(nil, "P%c\n%d %d\n-1.0\n", letter, width, height)
	return flat.WriteRows(ctx, w, head, width*len(img.Planes)*4, height, func(y int, row []byte) {
		flat.Sample{Kind: raster.Float}.PackPixels(row, img.Planes, (height-1-y)*width, width)
	})
}
