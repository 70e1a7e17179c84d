// Package npy reads and writes images stored as NumPy arrays.
package npy

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
)

const (
	magic = "\x93NUMPY"
	// MagicBytes is how many bytes Sniff needs.
	MagicBytes = len(magic)
	// maxChannels is the longest axis that is taken for channels rather than for rows or columns.
	maxChannels = 4
)

// Sniff reports whether a file that starts with head is a NumPy array.
func Sniff(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Open checks the header of an array shaped H×W, H×W×C or C×H×W.
func Open(r io.ReaderAt, size int64) (*flat.File, error) {
	h, err := readHeader(r, size)
	if err != nil {
		return nil, err
	}
	shape, planar, err := threeAxes(h.shape)
	if err != nil {
		return nil, err
	}
	if h.fortran { // the same bytes as the reversed shape in C order
		slices.Reverse(shape[:])
		planar = !planar
	}
	height, width, channels := shape[0], shape[1], shape[2]
	if planar {
		channels, height, width = shape[0], shape[1], shape[2]
	}
	if err := raster.CheckSize(width, height); err != nil {
		return nil, err
	}
	planeBytes := width * height * int64(h.sample.Size())
	if planeBytes*channels > size-h.dataAt {
		return nil, flat.CutOff(width, height, size)
	}
	f := &flat.File{
		Width: int(width), Height: int(height), Channels: int(channels), Orientation: flat.Orientation{Transposed: h.fortran},
		Kind: h.sample.Kind, Signed: h.signed, Compression: "none",
	}
	read := func(ctx context.Context, planes [][]float32, at int64, threads int) error {
		return flat.ReadRows(ctx, r, at, f.Width*len(planes)*h.sample.Size(), f.Height, threads, func(y int, row []byte) {
			h.sample.UnpackPixels(planes, y*f.Width, f.Width, row)
		})
	}
	f.Decode = func(ctx context.Context, planes [][]float32, threads int) (err error) {
		if !planar {
			return read(ctx, planes, h.dataAt, threads)
		}
		for c := 0; c < len(planes) && err == nil; c++ {
			if planes[c] != nil {
				err = read(ctx, planes[c:c+1], h.dataAt+int64(c)*planeBytes, threads)
			}
		}
		return err
	}
	return f, nil
}

// threeAxes returns the shape as H×W×C, or as C×H×W when planar.
func threeAxes(given []int64) (shape [3]int64, planar bool, err error) {
	axes := given
	for len(axes) > 3 && axes[0] == 1 { // a batch of one
		axes = axes[1:]
	}
	switch {
	case slices.Contains(axes, 0):
		return shape, false, flat.Unsupported("its array of shape %s is empty", tuple(given))
	case len(axes) == 2:
		return [3]int64{axes[0], axes[1], 1}, false, nil
	case len(axes) != 3 || min(axes[0], axes[2]) > maxChannels:
		return shape, false, flat.Unsupported("an array of shape %s is not one image; save each frame as HxW, HxWxC or CxHxW, with 1 to %d channels",
			tuple(given), maxChannels)
	case max(axes[0], axes[2]) <= maxChannels && (axes[0] != 1 || axes[1] != 1): // 1×1×C is one pixel
		return shape, false, flat.Unsupported("its shape %s could be HxWxC or CxHxW; save so small an image as HxW, or as EXR or TIFF", tuple(given))
	}
	return [3]int64(axes), axes[2] > maxChannels, nil
}

// Encode writes one plane as H×W, and several as H×W×C. The kind is Half or Float.
func Encode(ctx context.Context, w io.Writer, img *raster.Image, kind raster.Kind) error {
	width, height, sample := img.Data.Dx(), img.Data.Dy(), flat.Sample{Kind: kind}
	shape := []int64{int64(height), int64(width)}
	if len(img.Planes) > 1 {
		shape = append(shape, int64(len(img.Planes)))
	}
	const length = 128 // the format wants the values to start at a multiple of 64 bytes
	head := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), length-10)
	dict := fmt.Sprintf("{'descr': '<f%d', 'fortran_order': False, 'shape': %s, }", sample.Size(), tuple(shape))
	head = fmt.Appendf(head, "%-*s\n", length-len(head)-1, dict)
	return flat.WriteRows(ctx, w, head, width*len(img.Planes)*sample.Size(), height, func(y int, row []byte) {
		sample.PackPixels(row, img.Planes, y*width, width)
	})
}
