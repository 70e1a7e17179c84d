package exr

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

// Options says how Encode stores pixels.
type Options struct {
	Compression string      // one of Compressions; "" is zip
	Kind        raster.Kind // Half or Float
	Threads     int         // 0 means every CPU
}

// Compressions lists the names that Options takes.
func Compressions() []string {
	var names []string
	for m := block.None; m.Writable(); m++ {
		names = append(names, m.String())
	}
	return names
}

func (o Options) parse() (block.Method, block.Type, error) {
	method := int(block.ZIP)
	if o.Compression != "" {
		method = slices.Index(Compressions(), strings.ToLower(o.Compression))
	}
	if method < 0 {
		return 0, 0, fmt.Errorf("EXR compression %q cannot be written; choose from %s", o.Compression, strings.Join(Compressions(), ", "))
	}
	if o.Kind != raster.Half && o.Kind != raster.Float {
		return 0, 0, fmt.Errorf("EXR cannot be written as %v; choose half or float", o.Kind)
	}
	return block.Method(method), block.Type(slices.Index(kinds[:], o.Kind)), nil
}

// Encode writes img as one scanline part. The bytes do not depend on o.Threads.
func Encode(ctx context.Context, w io.Writer, img *raster.Image, o Options) error {
	p, err := imagePart(img, o)
	if err != nil {
		return err
	}
	sources := make([][]float32, len(p.channels))
	for i, c := range p.channels {
		sources[i] = img.Planes[slices.Index(img.Names, c.Name)]
	}
	out := newOutput(0, []*part{p})
	writers := make([]chunkWriter, parallel.Workers(p.chunks, o.Threads))
	err = parallel.Each(ctx, p.chunks, o.Threads, func(worker, index int) {
		writer, bounds, width := &writers[worker], p.grid.cell(index).bounds, p.data.Dx()
		raw := writer.space(p.layout(bounds))
		for line := range p.layout(bounds).Lines() {
			source := sources[line.Channel][(line.Y-p.data.Min.Y)*width:][:width]
			p.channels[line.Channel].Type.Store(raw[line.At:], source)
		}
		out.chunks[0][index] = writer.compress(out, p, index, raw)
	})
	if err != nil {
		return err
	}
	return out.writeTo(w)
}

func imagePart(img *raster.Image, o Options) (*part, error) {
	method, pixelType, err := o.parse()
	if err != nil {
		return nil, err
	}
	channels, err := imageChannels(img, pixelType)
	if err != nil {
		return nil, err
	}
	display, aspect := img.Display, img.PixelAspect
	if display.Empty() {
		display = img.Data
	}
	if !(aspect > 0) {
		aspect = 1
	}
	if both := img.Data.Union(display); min(both.Min.X, both.Min.Y) < math.MinInt32 || max(both.Max.X, both.Max.Y)-1 > math.MaxInt32 {
		return nil, fmt.Errorf("the windows %v and %v do not fit in EXR's 32-bit coordinates", img.Data, display)
	}
	h := header{
		channelsAttribute(channels),
		numberAttribute("compression", "compression", float64(method)),
		windowAttribute("dataWindow", img.Data),
		windowAttribute("displayWindow", display),
		numberAttribute("lineOrder", "lineOrder", increasingY),
		numberAttribute("pixelAspectRatio", "float", aspect),
		numberAttribute("screenWindowCenter", "v2f", 0, 0),
		numberAttribute("screenWindowWidth", "float", 1),
	}
	if h, err = h.withGiven(img.Attributes); err != nil {
		return nil, err
	}
	return newPart(0, h, 0)
}

func imageChannels(img *raster.Image, pixelType block.Type) ([]block.Channel, error) {
	if img.Data.Empty() || len(img.Names) == 0 || len(img.Names) != len(img.Planes) {
		return nil, errors.New("an EXR image needs pixels, and a name for each plane")
	}
	channels := make([]block.Channel, len(img.Names))
	for i, name := range img.Names {
		if err := checkPlane(name, img.Planes[i], img.Data.Dx(), img.Data.Dy()); err != nil {
			return nil, err
		}
		channels[i] = block.Channel{Name: name, Type: pixelType, XSampling: 1, YSampling: 1}
	}
	slices.SortFunc(channels, byName)
	if name, ok := repeatedName(channels); ok {
		return nil, fmt.Errorf("two channels are named %q", name)
	}
	return channels, nil
}

func checkPlane(name string, plane []float32, width, height int) error {
	if len(plane) != width*height {
		return fmt.Errorf("channel %q has %d values for %dx%d pixels", name, len(plane), width, height)
	}
	return checkName("channel", name)
}
