package tiff

import (
	"bytes"
	"compress/lzw"
	"compress/zlib"
	"encoding/binary"
	"io"
	"maps"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/x448/float16"
)

const specWidth, specHeight = 19, 10

// A spec builds a TIFF the slow, plain way, sharing nothing with the decoder but the tags' numbers.
type spec struct {
	channels, bits, format int
	compression, predictor int
	bigEndian, big         bool
	planar, tiled          bool
	swapped                bool          // floats are byte-swapped before the predictor
	extra                  map[int][]int // replaces tags; nil removes one
}

func value(x, y, c int) int { return (x/3*37 + y*11 + c*50) % 128 }

func (s spec) want() [][]float32 {
	planes := make([][]float32, s.channels)
	for c := range planes {
		for i := range specWidth * specHeight {
			planes[c] = append(planes[c], float32(value(i%specWidth, i/specWidth, c)))
		}
	}
	return planes
}

func (s spec) bitsOf(v int) uint64 {
	switch {
	case s.format != formatFloat:
		return uint64(v)
	case s.swapped:
		return uint64(bits.ReverseBytes32(math.Float32bits(float32(v) / 7)))
	case s.bits == 16:
		return uint64(float16.Fromfloat32(float32(v)).Bits())
	case s.bits == 32:
		return uint64(math.Float32bits(float32(v)))
	default:
		return math.Float64bits(float64(v))
	}
}

func (s spec) put(out []byte, v uint64, size int) []byte {
	b := binary.LittleEndian.AppendUint64(nil, v)[:size]
	if s.bigEndian {
		slices.Reverse(b)
	}
	return append(out, b...)
}

func (s spec) row(samples []uint64, stride int) (row []byte) {
	if s.predictor == predictFloats {
		for shift := s.bits - 8; shift >= 0; shift -= 8 {
			for _, v := range samples {
				row = append(row, byte(v>>shift))
			}
		}
		for i := len(row) - 1; i >= stride; i-- {
			row[i] -= row[i-stride]
		}
		return row
	}
	for i, v := range samples {
		if s.predictor == predictIntegers && i >= stride {
			v -= samples[i-stride]
		}
		row = s.put(row, v, s.bits/8)
	}
	return row
}

func (s spec) compress(t testing.TB, raw []byte) []byte {
	var (
		out bytes.Buffer
		w   io.WriteCloser
	)
	switch s.compression {
	case compressZIP, compressOldZIP:
		w = zlib.NewWriter(&out)
	case compressZstd:
		return zstdEncoder.EncodeAll(raw, nil)
	case compressLZW: // the same as TIFF's variant until the codes outgrow 9 bits
		w = lzw.NewWriter(&out, lzw.MSB, 8)
	case compressPackBits:
		for pair := range slices.Chunk(raw, 2) {
			if len(pair) == 2 && pair[0] == pair[1] {
				out.Write([]byte{0x80, 0xff, pair[0]})
			} else {
				out.Write(append([]byte{byte(len(pair) - 1)}, pair...))
			}
		}
		return out.Bytes()
	default:
		return raw
	}
	if _, err := w.Write(raw); err != nil || w.Close() != nil {
		t.Fatal("cannot compress", err)
	}
	return out.Bytes()
}

var zstdEncoder, _ = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))

// blocks returns strips of 3 rows, or tiles of 16×8.
func (s spec) blocks(t testing.TB) (blocks [][]byte) {
	width, height, stride := specWidth, 3, s.channels
	if s.tiled {
		width, height = 16, 8
	}
	if s.planar {
		stride = 1
	}
	for first := 0; first < s.channels; first += stride {
		for top := 0; top < specHeight; top += height {
			for left := 0; left < specWidth; left += width {
				var raw []byte
				for y := top; y < top+height && (s.tiled || y < specHeight); y++ {
					samples := make([]uint64, width*stride)
					for i := range samples {
						samples[i] = s.bitsOf(value(left+i/stride, y, first+i%stride))
					}
					raw = append(raw, s.row(samples, stride)...)
				}
				blocks = append(blocks, s.compress(t, raw))
			}
		}
	}
	return blocks
}

func (s spec) tags(offsets, lengths []int) map[int][]int {
	tags := map[int][]int{
		tagWidth: {specWidth}, tagHeight: {specHeight}, tagSamplesPerPixel: {s.channels}, tagPhotometric: {blackIsZero},
		tagBitsPerSample: slices.Repeat([]int{s.bits}, s.channels), tagSampleFormat: slices.Repeat([]int{s.format}, s.channels),
		tagCompression: {max(s.compression, compressNone)}, tagPredictor: {max(s.predictor, predictNone)},
	}
	if s.channels >= 3 {
		tags[tagPhotometric] = []int{rgb}
	}
	if s.planar {
		tags[tagPlanar] = []int{2}
	}
	if s.tiled {
		tags[tagTileWidth], tags[tagTileHeight], tags[tagTileOffsets], tags[tagTileByteCounts] = []int{16}, []int{8}, offsets, lengths
	} else {
		tags[tagRowsPerStrip], tags[tagStripOffsets], tags[tagStripByteCounts] = []int{3}, offsets, lengths
	}
	maps.Copy(tags, s.extra)
	maps.DeleteFunc(tags, func(_ int, values []int) bool { return values == nil })
	return tags
}

// file puts the pixels first and the directory last, as libtiff does.
func (s spec) file(t testing.TB) []byte {
	body, word, countSize, valueType := make([]byte, 16), 4, 2, uint64(typeLong)
	head := map[bool][]byte{false: []byte("II"), true: []byte("MM")}[s.bigEndian]
	if s.big {
		head, word, countSize, valueType = s.put(s.put(s.put(head, 43, 2), 8, 2), 0, 2), 8, 8, typeLong8
	} else {
		head = s.put(head, 42, 2)
	}
	var offsets, lengths []int
	for _, block := range s.blocks(t) {
		offsets, lengths, body = append(offsets, len(body)), append(lengths, len(block)), append(body, block...)
	}
	tags := s.tags(offsets, lengths)
	table := s.put(nil, uint64(len(tags)), countSize)
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		table = s.put(s.put(s.put(table, uint64(tag), 2), valueType, 2), uint64(len(tags[tag])), word)
		if len(tags[tag]) == 1 {
			table = s.put(table, uint64(tags[tag][0]), word)
			continue
		}
		table = s.put(table, uint64(len(body)), word)
		for _, v := range tags[tag] {
			body = s.put(body, uint64(v), word)
		}
	}
	copy(body, s.put(head, uint64(len(body)), word))
	return append(body, table...)
}
