// Package tiff reads the first image of a TIFF file, and writes TIFF files. Values are data: none is inverted,
// premultiplied or corrected. Plain 8- and 16-bit files go to x/image/tiff, and the layouts that it does not know
// (floats, separate planes, extra channels, BigTIFF) are decoded here.
package tiff

import (
	"context"
	"image/color"
	"io"
	"slices"

	xtiff "golang.org/x/image/tiff"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

var orientations = map[uint64]flat.Orientation{
	2: {FlipX: true}, 3: {FlipX: true, FlipY: true}, 4: {FlipY: true},
	5: {Transposed: true}, 6: {Transposed: true, FlipX: true},
	7: {Transposed: true, FlipX: true, FlipY: true}, 8: {Transposed: true, FlipY: true},
}

// Sniff reports whether a file that starts with head is a TIFF or a BigTIFF.
func Sniff(head []byte) bool {
	return len(head) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4]))
}

// Open checks the header.
func Open(r io.ReaderAt, size int64) (*flat.File, error) {
	d, err := readDirectory(r, size)
	if err != nil {
		return nil, err
	}
	l, err := readLayout(d)
	if err != nil {
		return nil, err
	}
	f := &flat.File{
		Width: l.width, Height: l.height, Channels: l.channels, Orientation: orientations[d.value(tagOrientation, 1)],
		Kind: l.sample.Kind, Signed: l.signed, Compression: l.compression.name, Color: d.color(),
		Scratch: 2 * int64(l.rowBytes()) * int64(parallel.Workers(len(l.offsets), 0)),
	}
	f.Decode = func(ctx context.Context, planes [][]float32, threads int) error {
		return l.decode(ctx, r, planes, threads)
	}
	if plain := l.isPlain(d) && useLibrary(f, r, size); !plain && l.photometric == palette {
		return nil, unsupported("a palette in an unusual layout")
	}
	return f, d.err
}

// isPlain keeps from x/image/tiff the files that it would misread or refuse halfway.
func (l *layout) isPlain(d *directory) bool {
	if l.tiled && (min(l.blockWidth, l.blockHeight) < 8 || max(l.blockWidth, l.blockHeight) > 1024) {
		return false
	}
	return !l.planar && l.photometric != whiteIsZero && l.compression.name != "zstd" &&
		len(d.list(tagBitsPerSample, raster.MaxChannels)) == l.channels
}

// useLibrary makes x/image/tiff the file's decoder, if it accepts the header.
func useLibrary(f *flat.File, r io.ReaderAt, size int64) bool {
	config, err := xtiff.DecodeConfig(io.NewSectionReader(r, 0, size))
	if err != nil || config.Width != f.Width || config.Height != f.Height {
		return false
	}
	if colors, ok := config.ColorModel.(color.Palette); ok {
		if f.Kind != raster.Uint8 {
			return false
		}
		f.Channels = flat.PaletteChannels(colors)
	}
	grey := config.ColorModel == color.GrayModel || config.ColorModel == color.Gray16Model
	f.Scratch = 3 * f.ImageBytes(grey) // the image, and a strip as large while it grows
	f.Decode = func(ctx context.Context, planes [][]float32, threads int) error {
		img, err := xtiff.Decode(flat.Section(ctx, r, 0, size))
		if err != nil {
			return flat.StreamError(err)
		}
		return flat.UnpackImage(ctx, planes, img, threads)
	}
	return true
}

type blockDecoder struct {
	expander
	row, spare []byte
}

func (l *layout) decode(ctx context.Context, r io.ReaderAt, planes [][]float32, threads int) error {
	decoders := make([]blockDecoder, parallel.Workers(len(l.offsets), threads))
	err := parallel.Try(ctx, len(l.offsets), threads, func(worker, i int) error {
		if _, channel := l.block(i); l.planar && planes[channel] == nil {
			return nil
		}
		stored := flat.Section(ctx, r, int64(l.offsets[i]), int64(l.lengths[i]))
		return flat.StreamError(decoders[worker].decode(l, i, stored, planes))
	})
	if err == nil && l.predictor == predictFloats && l.sample.BigEndian && slices.ContainsFunc(planes, looksSwapped) {
		return flat.Damaged("its floats have their bytes swapped, as libtiff 4.5 leaves them in a big-endian file with a predictor, " +
			"so choose little-endian")
	}
	return err
}

// looksSwapped reports whether many values are vanishingly small, as when mantissa bits stand in the exponent.
func looksSwapped(plane []float32) bool {
	tiny := 0
	for _, v := range plane {
		if v != 0 && max(v, -v) < 1e-30 {
			tiny++
		}
	}
	return tiny > len(plane)/50
}

// decode streams a block a row at a time, since one strip may be the whole image.
func (b *blockDecoder) decode(l *layout, block int, stored io.Reader, planes [][]float32) error {
	in, err := b.open(l.compression, stored)
	if err != nil {
		return err
	}
	if b.row == nil {
		b.row, b.spare = make([]byte, l.rowBytes()), make([]byte, l.rowBytes())
	}
	area, channel := l.block(block)
	planes = planes[channel:][:l.blockChannels()]
	for y := area.Min.Y; y < area.Max.Y; y++ {
		if _, err := io.ReadFull(in, b.row); err != nil {
			return err
		}
		row, sample := b.row, l.sample
		switch l.predictor {
		case predictIntegers:
			sample.Accumulate(row, len(planes)*sample.Size())
		case predictFloats:
			flat.Sample{Kind: raster.Uint8}.Accumulate(row, len(planes))
			row, sample.BigEndian = b.spare, true
			transposeBytes(row, b.row, sample.Size())
		}
		sample.UnpackPixels(planes, y*l.width+area.Min.X, area.Dx(), row)
	}
	if l.compression.name == "zip" || l.compression.name == "zstd" { // the checksum follows any padding
		_, err = io.Copy(io.Discard, io.LimitReader(in, int64(l.blockHeight-area.Dy())*int64(len(b.row))+1))
	}
	return err
}

// transposeBytes interleaves the n equal parts of src. The floating-point predictor stores a row's most significant
// bytes first, then the next, whatever the file's byte order.
func transposeBytes(dst, src []byte, n int) {
	length := len(src) / n
	for part := range n {
		for i, b := range src[part*length:][:length] {
			dst[i*n+part] = b
		}
	}
}
