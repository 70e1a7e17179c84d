// Package flat holds what the codecs of single, unnamed images share: the raster.File that describes such an
// image, and the conversions between stored samples and planes.
package flat

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"regexp"
	"slices"
	"sync"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
)

// File is a raster.File of one part. A codec fills it in from a header that has passed raster.CheckSize.
type File struct {
	Width, Height, Channels int // as stored, before Orientation
	Orientation             Orientation
	Kind                    raster.Kind
	Signed                  bool // Kind is an integer stored with a sign; a negative value is refused
	Compression             string
	Color                   raster.Color
	// Scratch is the bytes that Decode holds beside the planes.
	Scratch int64
	// Decode fills planes, which has an entry for each channel of the file: nil where it is not wanted.
	Decode func(ctx context.Context, planes [][]float32, threads int) error
}

// Parts implements raster.File.
func (f *File) Parts() []raster.Part {
	window := image.Rect(0, 0, f.Width, f.Height)
	if f.Orientation.Transposed {
		window = image.Rect(0, 0, f.Height, f.Width)
	}
	part := raster.Part{Data: window, Display: window, PixelAspect: 1, Compression: f.Compression, Color: f.Color}
	for _, name := range channelNames(f.Channels) {
		part.Channels = append(part.Channels, raster.Channel{Name: name, Kind: f.Kind})
	}
	return []raster.Part{part}
}

func channelNames(n int) []string {
	if n <= 2 {
		return []string{"Y", "A"}[:n]
	}
	names := []string{"R", "G", "B", "A"}
	for len(names) < n {
		names = append(names, fmt.Sprintf("channel%d", len(names)))
	}
	return names[:n]
}

// Need implements raster.File.
func (f *File) Need(_, channels, _ int) int64 {
	if f.Orientation.Transposed {
		channels *= 2
	}
	return f.Scratch + 4*int64(channels)*int64(f.Width)*int64(f.Height)
}

// Read implements raster.File.
func (f *File) Read(ctx context.Context, part int, channels []int, threads int) ([][]float32, error) {
	planes := make([][]float32, f.Channels)
	for _, c := range channels {
		if part != 0 || c < 0 || c >= f.Channels {
			return nil, fmt.Errorf("there is no channel %d in part %d", c, part)
		}
		if planes[c] == nil {
			planes[c] = memory.Make[float32](f.Width * f.Height)
		}
	}
	if err := f.Decode(ctx, planes, threads); err != nil {
		return nil, err
	}
	if err := f.finish(ctx, planes, threads); err != nil {
		return nil, err
	}
	wanted, given := make([][]float32, len(channels)), make([]bool, f.Channels)
	for i, c := range channels {
		wanted[i] = planes[c]
		if given[c] { // callers work in place, so no two planes may be the same
			wanted[i] = slices.Clone(planes[c])
		}
		given[c] = true
	}
	return wanted, nil
}

// finish checks the signs of decoded planes and turns them upright.
func (f *File) finish(ctx context.Context, planes [][]float32, threads int) (err error) {
	signBit := float32(f.Kind.Max()+1) / 2
	for c, plane := range planes {
		if plane == nil {
			continue
		}
		if f.Signed && slices.Max(plane) >= signBit {
			return Unsupported("it holds negative or huge signed integers; save them as 32-bit floats")
		}
		if planes[c], err = f.Orientation.upright(ctx, plane, f.Width, f.Height, threads); err != nil {
			return err
		}
	}
	return nil
}

// Damaged returns an error that wraps raster.ErrDamaged.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s; write or copy it again", raster.ErrDamaged, fmt.Sprintf(format, args...))
}

// Unsupported returns an error that wraps raster.ErrUnsupported.
func Unsupported(format string, args ...any) error {
	return fmt.Errorf("%w: %s", raster.ErrUnsupported, fmt.Sprintf(format, args...))
}

// CutOff is the error for a file that is too short for the image that its header describes.
func CutOff(width, height, size int64) error {
	return Damaged("it is cut off: %d bytes cannot hold the %dx%d pixels that its header promises", size, width, height)
}

// ReadAt fills p, and calls a file that ends too soon damaged.
func ReadAt(r io.ReaderAt, p []byte, offset int64) error {
	n, err := r.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return Damaged("it is cut off before byte %d", offset+int64(len(p)))
	default:
		return err
	}
}

// Head returns the first n bytes of a file, or all of a shorter one.
func Head(r io.ReaderAt, size, n int64) ([]byte, error) {
	head := make([]byte, min(size, n))
	return head, ReadAt(r, head, 0)
}

// Pattern compiles a regular expression on first use, so that a run pays only for the formats that it reads.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
