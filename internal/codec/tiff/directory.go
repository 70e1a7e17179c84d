package tiff

import (
	"encoding/binary"
	"io"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/icc"
	"github.com/ssao/ssao/internal/codec/raster"
)

// The tags that bear on the pixels.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagPlanar          = 284
	tagPredictor       = 317
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagImageDepth      = 32997
	tagICCProfile      = 34675
)

// The integer types of a tag's values.
const (
	typeByte  = 1
	typeShort = 3
	typeLong  = 4
	typeBlob  = 7
	typeLong8 = 16
)

var typeSizes = map[uint64]uint64{typeByte: 1, typeShort: 2, typeLong: 4, typeLong8: 8}

// A directory is the tags of a file's first image. Values are read when asked for; after the first failure
// they come back empty, and err says why.
type directory struct {
	r         io.ReaderAt
	size      uint64
	bigEndian bool
	word      uint64            // the length of an offset: 4, or 8 in a BigTIFF
	entries   map[uint64][]byte // by tag: the type, the count, and the values or their offset
	err       error
}

func readDirectory(r io.ReaderAt, size int64) (*directory, error) {
	d := &directory{r: r, size: uint64(size), word: 4, entries: map[uint64][]byte{}}
	head, countSize := d.bytes(0, 4, 1), uint64(2)
	if d.err != nil {
		return nil, d.err
	}
	d.bigEndian = head[0] == 'M'
	if d.number(head[2:]) == 43 {
		d.word, countSize = 8, 8
	}
	at, entrySize := d.number(d.bytes(d.word, 1, d.word)), 4+2*d.word
	if d.err == nil && at < 2*d.word {
		return nil, flat.Damaged("its writer did not finish it")
	}
	table := d.bytes(at+countSize, d.number(d.bytes(at, 1, countSize)), entrySize)
	for ; len(table) > 0; table = table[entrySize:] {
		d.entries[d.number(table[:2])] = table[2:entrySize]
	}
	return d, d.err
}

// bytes reads count items of a size.
func (d *directory) bytes(at, count, size uint64) []byte {
	if d.err == nil && (at > d.size || count > (d.size-at)/size) {
		d.err = flat.Damaged("it is cut off: its TIFF header points past its %d bytes", d.size)
	}
	if d.err != nil {
		return nil
	}
	data := make([]byte, count*size)
	d.err = flat.ReadAt(d.r, data, int64(at))
	return data
}

// number decodes an unsigned integer of up to 8 bytes.
func (d *directory) number(b []byte) uint64 {
	var padded [8]byte
	if d.bigEndian {
		copy(padded[8-len(b):], b)
		return binary.BigEndian.Uint64(padded[:])
	}
	copy(padded[:], b)
	return binary.LittleEndian.Uint64(padded[:])
}

// list returns up to limit values of a tag, and none if it is absent.
func (d *directory) list(tag, limit uint64) []uint64 {
	entry := d.entries[tag]
	if entry == nil || d.err != nil {
		return nil
	}
	size, count, data := typeSizes[d.number(entry[:2])], d.number(entry[2:2+d.word]), entry[2+d.word:]
	if size == 0 {
		d.err = flat.Damaged("its TIFF tag %d does not hold integers", tag)
		return nil
	}
	if count > d.word/size {
		if data = d.bytes(d.number(data), min(count, limit), size); d.err != nil {
			return nil
		}
	}
	values := make([]uint64, min(count, limit))
	for i := range values {
		values[i] = d.number(data[uint64(i)*size:][:size])
	}
	return values
}

// value returns a tag's first value.
func (d *directory) value(tag, absent uint64) uint64 {
	if values := d.list(tag, 1); len(values) > 0 {
		return values[0]
	}
	return absent
}

// color passes over a damaged tag, since the pixels do not depend on these.
func (d directory) color() (c raster.Color) {
	if alpha := d.value(tagExtraSamples, 0); alpha <= uint64(raster.Straight) {
		c.Alpha = raster.Alpha(alpha)
	}
	if entry := d.entries[tagICCProfile]; entry != nil {
		if count := d.number(entry[2 : 2+d.word]); count > d.word && count < icc.MaxBytes {
			c.ICC = d.bytes(d.number(entry[2+d.word:]), count, 1)
			c.Gamma = icc.Profile(c.ICC).Gamma()
		}
	}
	return c
}
