package tiff

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

// Options says how to store an image.
type Options struct {
	Kind     raster.Kind // Uint8, Uint16 or Float
	Compress bool
	Threads  int // 0 means every CPU
}

// Encode writes little-endian strips. One or two planes are grey and more are RGB; the second or fourth is alpha.
func Encode(ctx context.Context, w io.Writer, img *raster.Image, o Options) error {
	l := &layout{width: img.Data.Dx(), height: img.Data.Dy(), channels: len(img.Planes), sample: flat.Sample{Kind: o.Kind}}
	l.blockWidth = l.width
	l.blockHeight = min(flat.BandRows(l.rowBytes()), l.height)
	strips := make([]bytes.Buffer, l.down())
	encoders := make([]stripEncoder, parallel.Workers(len(strips), o.Threads))
	err := parallel.Try(ctx, len(strips), o.Threads, func(worker, i int) error {
		return encoders[worker].encode(&strips[i], l, i, img.Planes, o.Compress)
	})
	if err != nil {
		return err
	}
	tags := describe(l, img.Color, o.Compress)
	offsets, lengths := make([]uint32, len(strips)), make([]uint32, len(strips))
	tags[tagStripOffsets], tags[tagStripByteCounts] = offsets, lengths
	at := int64(len(header(tags))) // its length does not depend on the offsets in it
	for i := range strips {
		offsets[i], lengths[i] = uint32(at), uint32(strips[i].Len())
		at += int64(strips[i].Len())
	}
	if at > math.MaxUint32 {
		return errors.New("the image needs more than the 4 GiB that a TIFF holds; write EXR")
	}
	_, err = w.Write(header(tags))
	for i := 0; i < len(strips) && err == nil; i++ {
		_, err = strips[i].WriteTo(w)
	}
	return err
}

type stripEncoder struct {
	raw, spare []byte
	zlib       *zlib.Writer
}

func (e *stripEncoder) encode(out *bytes.Buffer, l *layout, strip int, planes [][]float32, compress bool) (err error) {
	if e.raw == nil {
		e.raw, e.spare = make([]byte, l.blockHeight*l.rowBytes()), make([]byte, l.rowBytes())
		if e.zlib, err = zlib.NewWriterLevel(nil, flat.DeflateLevel(compress)); err != nil {
			return err
		}
	}
	area, _ := l.block(strip)
	raw := e.raw[:area.Dy()*l.rowBytes()]
	for y := range area.Dy() {
		row, at := raw[y*l.rowBytes():][:l.rowBytes()], (area.Min.Y+y)*l.width
		switch {
		case !compress:
			l.sample.PackPixels(row, planes, at, l.width)
		case l.sample.Kind == raster.Float:
			flat.Sample{Kind: raster.Float, BigEndian: true}.PackPixels(e.spare, planes, at, l.width)
			for significance := range 4 {
				part := row[significance*len(row)/4:][:len(row)/4]
				for i := range part {
					part[i] = e.spare[4*i+significance]
				}
			}
			flat.Sample{Kind: raster.Uint8}.Difference(row, l.channels)
		default:
			l.sample.PackPixels(row, planes, at, l.width)
			l.sample.Difference(row, l.channels*l.sample.Size())
		}
	}
	if !compress {
		out.Write(raw)
		return nil
	}
	e.zlib.Reset(out)
	_, err = e.zlib.Write(raw)
	return errors.Join(err, e.zlib.Close())
}

// describe returns every tag but the strips' offsets and lengths.
func describe(l *layout, color raster.Color, compress bool) map[uint16][]uint32 {
	format, predictor, alpha := uint32(formatUnsigned), uint32(predictIntegers), raster.Straight
	if l.sample.Kind == raster.Float {
		format, predictor, alpha = formatFloat, predictFloats, raster.Premultiplied
	}
	tags := map[uint16][]uint32{
		tagWidth:           {uint32(l.width)},
		tagHeight:          {uint32(l.height)},
		tagBitsPerSample:   slices.Repeat([]uint32{uint32(8 * l.sample.Size())}, l.channels),
		tagCompression:     {compressNone},
		tagPhotometric:     {blackIsZero},
		tagSamplesPerPixel: {uint32(l.channels)},
		tagRowsPerStrip:    {uint32(l.blockHeight)},
		tagPlanar:          {1},
		tagSampleFormat:    slices.Repeat([]uint32{format}, l.channels),
	}
	if compress {
		tags[tagCompression], tags[tagPredictor] = []uint32{compressZIP}, []uint32{predictor}
	}
	extra := l.channels - 1
	if l.channels >= 3 {
		tags[tagPhotometric], extra = []uint32{rgb}, l.channels-3
	}
	if extra > 0 {
		tags[tagExtraSamples] = append([]uint32{uint32(cmp.Or(color.Alpha, alpha))}, make([]uint32, extra-1)...)
	}
	for _, b := range color.ICC {
		tags[tagICCProfile] = append(tags[tagICCProfile], uint32(b))
	}
	return tags
}

// header lays out the start of a file: the magic, one directory, and the values too long to fit in it.
func header(tags map[uint16][]uint32) []byte {
	order := binary.LittleEndian
	out := order.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), uint16(len(tags)))
	overflowAt := len(out) + 12*len(tags) + 4
	var overflow []byte
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		valueType, values := encodeValues(tag, tags[tag])
		out = order.AppendUint32(order.AppendUint16(order.AppendUint16(out, tag), valueType), uint32(len(tags[tag])))
		if len(values) > 4 {
			out, overflow = order.AppendUint32(out, uint32(overflowAt+len(overflow))), append(overflow, values...)
			overflow = append(overflow, make([]byte, len(values)%2)...) // values start on even offsets
		} else {
			out = append(out, append(values, 0, 0)[:4]...)
		}
	}
	return append(order.AppendUint32(out, 0), overflow...)
}

func encodeValues(tag uint16, values []uint32) (valueType uint16, data []byte) {
	valueType = typeShort
	if slices.Contains([]uint16{tagWidth, tagHeight, tagRowsPerStrip, tagStripOffsets, tagStripByteCounts}, tag) {
		valueType = typeLong
	} else if tag == tagICCProfile {
		valueType = typeBlob
	}
	for _, v := range values {
		switch valueType {
		case typeBlob:
			data = append(data, byte(v))
		case typeShort:
			data = binary.LittleEndian.AppendUint16(data, uint16(v))
		default:
			data = binary.LittleEndian.AppendUint32(data, v)
		}
	}
	return valueType, data
}
