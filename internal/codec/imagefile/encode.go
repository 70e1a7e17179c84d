package imagefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/exr"
	"github.com/ssao/ssao/internal/codec/npy"
	"github.com/ssao/ssao/internal/codec/pfm"
	"github.com/ssao/ssao/internal/codec/png"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/codec/tiff"
)

// Options says how to write an image.
type Options struct {
	Format      Format
	Compression string // one of Compressions(Format), in any letter case; "" means the format's default
	BitDepth    int    // bits a value; 0 means the format's default
	Threads     int    // 0 means every CPU
}

// writers says what each format can store. The kind for 0 bits is the default.
var writers = map[Format]struct {
	kinds        map[int]raster.Kind
	compressions []string
}{
	EXR:  {map[int]raster.Kind{0: raster.Half, 16: raster.Half, 32: raster.Float}, exr.Compressions()},
	PFM:  {map[int]raster.Kind{0: raster.Float, 32: raster.Float}, []string{"none"}},
	PNG:  {map[int]raster.Kind{0: raster.Uint16, 8: raster.Uint8, 16: raster.Uint16}, []string{"zip", "none"}},
	TIFF: {map[int]raster.Kind{0: raster.Uint16, 8: raster.Uint8, 16: raster.Uint16, 32: raster.Float}, []string{"zip", "none"}},
	NPY:  {map[int]raster.Kind{0: raster.Float, 16: raster.Half, 32: raster.Float}, []string{"none"}},
}

// Compressions lists the compressions that a format is written with.
func Compressions(format Format) []string { return slices.Clone(writers[format].compressions) }

// BitDepths lists the bit depths that a format is written with.
func BitDepths(format Format) []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(writers[format].kinds)), func(bits int) bool { return bits == 0 })
}

// Kind is how valid options store each value. An integer kind, one whose Max is not 0, holds only 0..1.
func (o Options) Kind() raster.Kind { return writers[o.Format].kinds[o.BitDepth] }

// Validate refuses a format that cannot be written, or a compression or bit depth that the format lacks.
func (o Options) Validate() error {
	writer, ok := writers[o.Format]
	if !ok {
		return fmt.Errorf("cannot write the format %q; use %s", o.Format, oneOf(Writable()))
	}
	if _, ok := writer.kinds[o.BitDepth]; !ok {
		return fmt.Errorf("--bit-depth %d is not written to %s files; use %s", o.BitDepth, o.Format, oneOf(BitDepths(o.Format)))
	}
	if o.Compression != "" && !slices.Contains(writer.compressions, strings.ToLower(o.Compression)) {
		return fmt.Errorf("--compression %q is not written to %s files; use %s", o.Compression, o.Format, oneOf(writer.compressions))
	}
	return nil
}

// Encode writes an image. Only EXR keeps its windows, channel names and attributes;
// the other formats hold the planes of the data window, in order.
func Encode(ctx context.Context, w io.Writer, img *raster.Image, o Options) error {
	if err := o.Validate(); err != nil {
		return err
	}
	if err := checkImage(img); err != nil {
		return err
	}
	compression := strings.ToLower(o.Compression)
	switch o.Format {
	case PFM:
		return pfm.Encode(ctx, w, img)
	case PNG:
		return png.Encode(ctx, w, img, png.Options{Kind: o.Kind(), Compress: compression != "none", Threads: o.Threads})
	case TIFF:
		return tiff.Encode(ctx, w, img, tiff.Options{Kind: o.Kind(), Compress: compression != "none", Threads: o.Threads})
	case NPY:
		return npy.Encode(ctx, w, img, o.Kind())
	default:
		return exr.Encode(ctx, w, img, exr.Options{Compression: compression, Kind: o.Kind(), Threads: o.Threads})
	}
}

func checkImage(img *raster.Image) error {
	width, height := img.Data.Dx(), img.Data.Dy()
	if len(img.Planes) == 0 || width <= 0 || height <= 0 {
		return errors.New("the image to write is empty")
	}
	for i, plane := range img.Planes {
		if len(plane) != width*height {
			return fmt.Errorf("plane %d has %d values, but the image is %dx%d", i, len(plane), width, height)
		}
	}
	return raster.CheckSize(int64(width), int64(height))
}
