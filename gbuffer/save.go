package gbuffer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"maps"
	"slices"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/memory"
)

// Output says how planes are saved. Its zero value saves them as they are, in the format's defaults.
// For planes computed from a G-buffer, start from [GBuffer.MaskOutput] or [GBuffer.ColorOutput].
type Output struct {
	// Format is exr, pfm, png, tiff or npy. If it is empty, [Save] goes by the extension.
	Format string
	// Compression and BitDepth are as the command's flags; zero is the format's default.
	Compression string
	BitDepth    int
	// Content decides what formats that hold only 0..1 do with the values.
	Content Content
	// Window is usually the G-buffer's. EXR keeps it. Other formats have no windows, so they hold the
	// display window, with Outside, and an alpha of 0, wherever the planes do not reach.
	Window  Window
	Outside float32
	// Names are EXR's channel names. Nil means Y; Y, A; R, G, B; or R, G, B, A.
	Names []string
	// Metadata becomes string attributes of an EXR.
	Metadata map[string]string
	// Threads of 0 means every CPU.
	Threads int

	tags tags
}

// Save writes planes of one size to a file. Whatever happens, the file is either as it was or whole.
func Save(ctx context.Context, path string, o Output, planes ...*Plane) error {
	if o.Format == "" {
		var err error
		if o.Format, err = imagefile.FormatOf(path); err != nil {
			return err
		}
	}
	return files.Write(ctx, path, func(w io.Writer) error { return Encode(ctx, w, o, planes...) })
}

// Encode is [Save] for a stream. It needs o.Format.
func Encode(ctx context.Context, w io.Writer, o Output, planes ...*Plane) error {
	options, err := o.options(planes)
	if err != nil {
		return err
	}
	img, err := o.image(planes)
	if err != nil {
		return err
	}
	if options.Format != imagefile.EXR && img.Data != img.Display {
		if err := o.fitToDisplay(img); err != nil {
			return err
		}
	}
	o.tags.apply(img, o.Content, options)
	if img.Planes, err = o.Content.stored(ctx, img, options); err != nil {
		return err
	}
	if options.Format == imagefile.PFM && o.hasAlpha(len(planes)) {
		img.Planes, img.Names = img.Planes[:alphaPlane], img.Names[:alphaPlane]
	}
	return imagefile.Encode(ctx, w, img, options)
}

// hasAlpha reports whether the last of so many planes is the alpha of R, G and B.
func (o Output) hasAlpha(planes int) bool {
	return planes == alphaPlane+1 && (o.Content.isLight() || o.Names == nil)
}

func (o Output) image(planes []*Plane) (*raster.Image, error) {
	if len(planes) == 0 || slices.Contains(planes, nil) {
		return nil, errors.New("a plane to save is missing")
	}
	data := cmp.Or(o.Window.Data, planes[0].Bounds())
	img := &raster.Image{
		Data: data, Display: cmp.Or(o.Window.Display, data), PixelAspect: cmp.Or(o.Window.PixelAspect, 1),
		Names: o.Names, Attributes: stringAttributes(o.Metadata),
	}
	if img.Names == nil && len(planes) <= 4 {
		img.Names = [][]string{{"Y"}, {"Y", "A"}, {"R", "G", "B"}, {"R", "G", "B", "A"}}[len(planes)-1]
	}
	if len(img.Names) != len(planes) {
		return nil, fmt.Errorf("there are %d planes to save, but %d names", len(planes), len(img.Names))
	}
	for _, p := range planes {
		if image.Pt(p.W, p.H) != data.Size() || len(p.Pix) != p.W*p.H {
			return nil, fmt.Errorf("a plane to save is %dx%d with %d values, but the image is %dx%d",
				p.W, p.H, len(p.Pix), data.Dx(), data.Dy())
		}
		img.Planes = append(img.Planes, p.Pix)
	}
	return img, raster.CheckSize(int64(data.Dx()), int64(data.Dy()))
}

func stringAttributes(metadata map[string]string) []raster.Attribute {
	var attributes []raster.Attribute
	for _, name := range slices.Sorted(maps.Keys(metadata)) {
		attributes = append(attributes, raster.Attribute{Name: name, Type: "string", Text: []string{metadata[name]}})
	}
	return attributes
}

// fitToDisplay crops and pads the planes, so that they line up with the frame in a format without windows.
func (o Output) fitToDisplay(img *raster.Image) error {
	display := img.Display
	if err := raster.CheckSize(int64(display.Dx()), int64(display.Dy())); err != nil {
		return fmt.Errorf("the display window: %w", err)
	}
	// The planes, and their stored form.
	if err := memory.Check(2*int64(len(img.Planes))*planeBytes(display), o.tags.maxMemory); err != nil {
		return fmt.Errorf("the display window of %dx%d %w", display.Dx(), display.Dy(), err)
	}
	for i, pix := range img.Planes {
		outside := o.Outside
		if i == alphaPlane && o.hasAlpha(len(img.Planes)) {
			outside = 0
		}
		img.Planes[i] = surface.Reframe(pix, img.Data, display, outside)
	}
	img.Data = display
	return nil
}
