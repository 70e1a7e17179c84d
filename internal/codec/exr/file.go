// Package exr reads and writes OpenEXR files: their headers, parts and chunks. Package block knows how
// the pixels of one chunk are compressed.
package exr

import (
	"bytes"
	"fmt"
	"io"

	"github.com/ssao/ssao/internal/codec/raster"
)

const magic = "\x76\x2f\x31\x01"

// The word after the magic number holds the format's version and these flags.
const (
	formatVersion = 2
	flagTiled     = 1 << 9
	flagLongNames = 1 << 10
	flagDeep      = 1 << 11
	flagMultiPart = 1 << 12
	knownFlags    = flagTiled | flagLongNames | flagDeep | flagMultiPart
)

// Limits beside those of package raster.
const (
	MaxParts       = 4096
	MaxDeepSamples = 1 << 29 // in one part
	maxAttributes  = 1 << 16 // in one part
	maxSampling    = 16      // of a channel that is read
	maxChunkBytes  = 1<<31 - 1
)

// File is an OpenEXR file whose headers and chunk tables have been read and checked. Its methods may
// be called from several goroutines.
type File struct {
	r         io.ReaderAt
	size      int64
	flags     uint32
	parts     []*part
	described []raster.Part
}

var _ raster.DeepFile = (*File)(nil)

// Sniff reports whether head is the start of an OpenEXR file.
func Sniff(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Open reads the headers and chunk tables. It keeps r to read pixels from.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f := &File{r: r, size: size}
	in := newHeaderReader(r, size)
	var err error
	if f.flags, err = in.flags(); err != nil {
		return nil, err
	}
	headers, err := in.headers(f.multiPart())
	if err != nil {
		return nil, err
	}
	for i, h := range headers {
		p, err := newPart(i, h, f.flags)
		if err != nil {
			return nil, f.inPart(i, err)
		}
		f.parts = append(f.parts, p)
		f.described = append(f.described, p.describe())
	}
	if err := f.readTables(in.at); err != nil {
		return nil, err
	}
	return f, nil
}

// Parts describes the file's images. Channels are in the file's order, which is by name.
func (f *File) Parts() []raster.Part { return f.described }

func (f *File) multiPart() bool { return f.flags&flagMultiPart != 0 }

func (f *File) inPart(index int, err error) error {
	if err == nil || !f.multiPart() {
		return err
	}
	return fmt.Errorf("part %d: %w", index, err)
}

// decodable returns a part whose pixels this package can decode.
func (f *File) decodable(index int) (*part, error) {
	if index < 0 || index >= len(f.parts) {
		return nil, fmt.Errorf("there is no part %d: the file has %d", index, len(f.parts))
	}
	p := f.parts[index]
	return p, f.inPart(index, p.checkMethod())
}

// readAt fills b, which the caller has checked to lie within the file.
func (f *File) readAt(b []byte, at int64) error {
	n, err := f.r.ReadAt(b, at)
	switch {
	case n == len(b):
		return nil
	case err == io.EOF:
		return errCutOff
	default:
		return err
	}
}

const renderAgain = "render or copy it again"

var errCutOff = damaged("it is cut off")

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s; %s", raster.ErrDamaged, fmt.Sprintf(format, args...), renderAgain)
}

func unsupported(format string, args ...any) error {
	return fmt.Errorf("%w: %s", raster.ErrUnsupported, fmt.Sprintf(format, args...))
}
