package tiff

import (
	"fmt"
	"image"
	"slices"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
)

// Values of the photometric, sample format and predictor tags.
const (
	whiteIsZero, blackIsZero, rgb, palette      = 0, 1, 2, 3
	formatUnsigned, formatSigned, formatFloat   = 1, 2, 3
	predictNone, predictIntegers, predictFloats = 1, 2, 3
)

var foreignColors = map[uint64]string{
	5: "CMYK", 6: "YCbCr", 8: "Lab", 9: "Lab", 10: "Lab", 32803: "camera raw", 34892: "camera raw", 32844: "LogL", 32845: "LogLuv",
}

// A layout says where and how the pixels are stored: in blocks, which are strips or tiles, left to right and top to
// bottom. A planar file has all the blocks of one channel, then those of the next.
type layout struct {
	width, height, channels int
	sample                  flat.Sample
	signed, planar, tiled   bool
	photometric, predictor  uint64
	compression             compression
	blockWidth, blockHeight int
	offsets, lengths        []uint64
}

func unsupported(format string, args ...any) error {
	return flat.Unsupported("a TIFF with %s; save it again as grey or RGB with ZIP or LZW compression", fmt.Sprintf(format, args...))
}

func readLayout(d *directory) (*layout, error) {
	l := new(layout)
	for _, step := range []func(*directory) error{l.readSize, l.readCompression, l.readSamples, l.readBlocks} {
		if err := step(d); d.err != nil {
			return nil, d.err
		} else if err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *layout) readSize(d *directory) error {
	width, height, channels := int64(d.value(tagWidth, 0)), int64(d.value(tagHeight, 0)), d.value(tagSamplesPerPixel, 1)
	switch {
	case channels == 0:
		return flat.Damaged("it has no channels")
	case channels > raster.MaxChannels:
		return unsupported("%d channels, past the limit of %d", channels, raster.MaxChannels)
	case d.value(tagSubfileType, 0)&1 != 0:
		return unsupported("a thumbnail for its first image, as in a camera's raw file")
	case d.value(tagImageDepth, 1) > 1:
		return unsupported("a volume of pixels")
	}
	l.width, l.height, l.channels = int(width), int(height), int(channels)
	return raster.CheckSize(width, height)
}

func (l *layout) readCompression(d *directory) error {
	id := d.value(tagCompression, compressNone)
	l.compression, l.predictor = compressions[id], d.value(tagPredictor, predictNone)
	switch {
	case l.compression.name == "":
		return unsupported("compression number %d", id)
	case l.compression.maxRatio == 0:
		return unsupported("%s compression", l.compression.name)
	case l.predictor < predictNone || l.predictor > predictFloats:
		return unsupported("predictor number %d", l.predictor)
	case l.predictor != predictNone && (id == compressNone || id == compressPackBits):
		return unsupported("a predictor and the compression %q, which programs read differently", l.compression.name)
	case d.value(tagFillOrder, 1) == 2:
		return unsupported("reversed bits")
	}
	return nil
}

func (l *layout) readSamples(d *directory) error {
	l.photometric, l.planar = d.value(tagPhotometric, whiteIsZero), d.value(tagPlanar, 1) == 2 && l.channels > 1
	if name, ok := foreignColors[l.photometric]; ok {
		return unsupported("%s colour", name)
	} else if l.photometric > palette {
		return unsupported("colour model number %d", l.photometric)
	}
	for _, tag := range []uint64{tagBitsPerSample, tagSampleFormat} {
		if len(slices.Compact(d.list(tag, uint64(l.channels)))) > 1 {
			return unsupported("channels of different types")
		}
	}
	bits, format := d.value(tagBitsPerSample, 1), d.value(tagSampleFormat, formatUnsigned)
	sample, known := flat.SampleOf(bits, format == formatFloat, d.bigEndian)
	l.sample, l.signed = sample, format == formatSigned
	switch {
	case !known:
		return unsupported("%d-bit values, not 8, 16 or 32", bits)
	case format < formatUnsigned || format > formatFloat:
		return unsupported("values that are complex or of no stated type")
	case l.predictor == predictFloats && format != formatFloat:
		return unsupported("a floating-point predictor on integers")
	}
	return nil
}

// readBlocks also proves that the file is long enough for its pixels.
func (l *layout) readBlocks(d *directory) error {
	width, height := uint64(l.width), min(d.value(tagRowsPerStrip, uint64(l.height)), uint64(l.height))
	offsetsTag, lengthsTag := uint64(tagStripOffsets), uint64(tagStripByteCounts)
	if l.tiled = d.entries[tagTileWidth] != nil; l.tiled {
		width, height = d.value(tagTileWidth, 0), d.value(tagTileHeight, 0)
		offsetsTag, lengthsTag = tagTileOffsets, tagTileByteCounts
	}
	if raster.CheckSize(int64(width), int64(height)) != nil {
		return flat.Damaged("its strips or tiles are %dx%d", width, height)
	}
	l.blockWidth, l.blockHeight = int(width), int(height)
	count := l.across() * l.down() * l.channels / l.blockChannels()
	l.offsets, l.lengths = d.list(offsetsTag, uint64(count)), d.list(lengthsTag, uint64(count))
	if len(l.offsets) < count || len(l.lengths) < count {
		return flat.Damaged("it lists fewer than the %d strips or tiles that it needs", count)
	}
	var total uint64 // blocks may overlap, so the sum is checked too
	for i, offset := range l.offsets {
		if offset == 0 && l.lengths[i] == 0 {
			return unsupported("strips or tiles left out")
		}
		area, _ := l.block(i)
		need := uint64(area.Dy()) * uint64(l.rowBytes())
		total += need
		if offset > d.size || l.lengths[i] > d.size-offset || need/l.compression.maxRatio > l.lengths[i] || total/l.compression.maxRatio > d.size {
			return flat.CutOff(int64(l.width), int64(l.height), int64(d.size))
		}
	}
	return nil
}

func (l *layout) across() int { return (l.width + l.blockWidth - 1) / l.blockWidth }
func (l *layout) down() int   { return (l.height + l.blockHeight - 1) / l.blockHeight }

func (l *layout) blockChannels() int {
	if l.planar {
		return 1
	}
	return l.channels
}

// rowBytes is the length of a block's row, with a tile's padding.
func (l *layout) rowBytes() int { return l.blockWidth * l.blockChannels() * l.sample.Size() }

// block returns the pixels that a block covers, and its first channel.
func (l *layout) block(i int) (area image.Rectangle, channel int) {
	x, y := i%l.across()*l.blockWidth, i/l.across()%l.down()*l.blockHeight
	return image.Rect(x, y, min(x+l.blockWidth, l.width), min(y+l.blockHeight, l.height)), i / (l.across() * l.down())
}
