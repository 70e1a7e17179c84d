package matte

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
	"strings"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/passes"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/text"
)

// Reader reads the mattes of one frame. It keeps what it has decoded of the Cryptomatte, and is for one
// goroutine at a time.
type Reader struct {
	source gbuffer.Source
	window gbuffer.Window
	render *imagefile.File // nil until it is needed
	crypto []*cryptomatte
}

// NewReader takes the source that g was loaded from. If the render is s.Stdin, that must have been rewound.
func NewReader(s gbuffer.Source, g *gbuffer.GBuffer) *Reader {
	r := &Reader{source: s, window: g.Window}
	if r.window.Data.Empty() {
		r.window.Data = g.Depth.Bounds()
	}
	if r.window.Display.Empty() {
		r.window.Display = r.window.Data
	}
	return r
}

// Close releases the render.
func (r *Reader) Close() error {
	if r.render == nil {
		return nil
	}
	return r.render.Close()
}

// Union returns the largest of the mattes at each pixel, from 0 to 1, or nil if there are none.
// Objects share a pixel without overlapping, so they are added first.
func (r *Reader) Union(ctx context.Context, names []string) (*gbuffer.Plane, error) {
	if len(names) == 0 {
		return nil, nil
	}
	union := gbuffer.NewPlane(r.window.Data.Dx(), r.window.Data.Dy())
	var objects []string
	for _, name := range names {
		if glob, ok := strings.CutPrefix(name, ObjectPrefix); ok {
			objects = append(objects, glob)
			continue
		}
		pix, err := r.read(ctx, name)
		if err != nil {
			return nil, err
		}
		unite(union.Pix, pix)
	}
	return union, r.addObjects(ctx, union.Pix, objects)
}

// unite also clamps, and takes NaN as 0.
func unite(union, pix []float32) {
	for i, v := range pix {
		if v > union[i] {
			union[i] = min(v, 1)
		}
	}
}

func (r *Reader) read(ctx context.Context, name string) (pix []float32, err error) {
	if channel, ok := strings.CutPrefix(name, ChannelPrefix); ok {
		return r.readChannel(ctx, channel)
	}
	file, err := imagefile.Open(name)
	if err != nil {
		return nil, fmt.Errorf("%w; a matte is an image file, %sNAME or %sNAME", err, ChannelPrefix, ObjectPrefix)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	return r.readFile(ctx, file)
}

func (r *Reader) openRender() (err error) {
	path := r.source.Depth
	if path == "" {
		path = r.source.Position
	}
	switch {
	case r.render != nil:
	case path == "":
		err = errors.New("there is no render file to find a matte's channel or object in")
	case path == "-" && r.source.Stdin != nil:
		var data []byte
		if data, err = io.ReadAll(r.source.Stdin); err == nil {
			r.render, err = imagefile.FromBytes("standard input", data)
		}
	default:
		r.render, err = imagefile.Open(path)
	}
	return err
}

// catalog lists the render's layers, and names the view layer that depth came from, if there is one.
func (r *Reader) catalog() (catalog *passes.Catalog, scope string, err error) {
	if err := r.openRender(); err != nil {
		return nil, "", err
	}
	if catalog, err = passes.New(r.render.Parts(), r.source.View); err != nil {
		return nil, "", fault(r.render, "%v", err)
	}
	depth, _ := catalog.Find(passes.Depth, "")
	if r.source.DepthChannel != "" {
		depth, _ = catalog.Named(passes.Depth, r.source.DepthChannel)
	}
	return catalog, depth.Scope, nil
}

func (r *Reader) readChannel(ctx context.Context, name string) ([]float32, error) {
	catalog, _, err := r.catalog()
	if err != nil {
		return nil, err
	}
	// Any lone channel can be named as depth is: with or without its part, its view or its suffix.
	pass, err := catalog.Named(passes.Depth, name)
	if err != nil || !namesAlone(name, &r.render.Parts()[pass.Part], pass.Channels[0]) {
		var names []string
		for _, part := range r.render.Parts() {
			for _, c := range part.Channels {
				names = append(names, c.Name)
			}
		}
		return nil, fault(r.render, "%q names no single channel; the nearest are %s", name, nearest(name, names))
	}
	planes, err := r.planes(ctx, r.render, pass.Part, pass.Channels)
	if err != nil {
		return nil, err
	}
	return planes[0], nil
}

// namesAlone reports whether a name is the channel's own, or that of a layer or part with no other channel.
func namesAlone(name string, part *raster.Part, channel int) bool {
	cut := func(name string) (layer, last string) {
		dot := strings.LastIndex(name, ".") + 1
		return strings.ToLower(name[:dot]), strings.ToLower(name[dot:])
	}
	_, asked := cut(name)
	layer, suffix := cut(part.Channels[channel].Name)
	inLayer := slices.DeleteFunc(slices.Clone(part.Channels), func(c raster.Channel) bool {
		other, _ := cut(c.Name)
		return other != layer
	})
	return asked == suffix || len(part.Channels) == 1 || len(inLayer) == 1 && strings.Contains("."+layer, "."+asked+".")
}

// readFile takes alpha if it holds a shape, as a roto's does, and otherwise the grey.
func (r *Reader) readFile(ctx context.Context, file *imagefile.File) ([]float32, error) {
	part := &file.Parts()[0]
	if part.Display.Size() != r.window.Display.Size() {
		return nil, fault(file, "this matte is %dx%d, but the render is %dx%d; scale it to match",
			part.Display.Dx(), part.Display.Dy(), r.window.Display.Dx(), r.window.Display.Dy())
	}
	alpha, colors := matteChannels(part)
	if alpha >= 0 {
		planes, err := r.planes(ctx, file, 0, []int{alpha})
		if err != nil {
			return nil, err
		}
		if len(colors) == 0 || r.varies(planes[0], r.covered(part)) {
			return planes[0], nil
		}
	}
	if len(colors) == 0 {
		return nil, fault(file, "it has %d channels, and none is A, Y or R; save the matte alone", len(part.Channels))
	}
	planes, err := r.planes(ctx, file, 0, colors)
	if err != nil {
		return nil, err
	}
	for _, other := range planes[1:] {
		unite(planes[0], other)
	}
	return planes[0], nil
}

// matteChannels finds a file's alpha, or −1, and its grey or colour channels.
func matteChannels(part *raster.Part) (alpha int, colors []int) {
	if len(part.Channels) == 1 {
		return -1, []int{0}
	}
	alpha = -1
	layered := !slices.ContainsFunc(part.Channels, func(c raster.Channel) bool { return !strings.Contains(c.Name, ".") })
	for i, c := range part.Channels {
		name := strings.ToUpper(c.Name)
		if layered && len(part.Channels) <= 4 { // one layer, under any name
			name = name[strings.LastIndex(name, ".")+1:]
		}
		switch name {
		case "A", "ALPHA":
			alpha = i
		case "Y", "R", "G", "B", "RED", "GREEN", "BLUE":
			colors = append(colors, i)
		}
	}
	return alpha, colors
}

// covered is where a part's pixels lie in the render's frame.
func (r *Reader) covered(part *raster.Part) image.Rectangle {
	return part.Data.Add(r.window.Display.Min.Sub(part.Display.Min))
}

// varies reports whether alpha is other than flat within the part that the file covers.
func (r *Reader) varies(alpha []float32, covered image.Rectangle) bool {
	return covered != r.window.Data && !r.window.Data.In(covered) || slices.Min(alpha) != slices.Max(alpha)
}

// planes reads channels upright and over the render's data window, with integers as 0 to 1.
func (r *Reader) planes(ctx context.Context, file *imagefile.File, index int, channels []int) ([][]float32, error) {
	part := &file.Parts()[index]
	if part.Deep {
		return nil, fault(file, "a matte cannot come from a deep image; flatten it with oiiotool --flatten, and name that file")
	}
	pixels := int64(part.Data.Dx())*int64(part.Data.Dy()) + int64(r.window.Data.Dx())*int64(r.window.Data.Dy())
	if err := memory.Check(pixels*int64(4*len(channels)), r.source.MaxMemory); err != nil {
		return nil, fault(file, "reading the matte %v", err)
	}
	planes, err := file.Read(ctx, index, channels, r.source.Threads)
	if err != nil {
		return nil, err
	}
	for i, channel := range channels {
		// 32-bit integers are labels or switches, never shares of their range.
		if kind := part.Channels[channel].Kind; kind != raster.Uint32 {
			if err := surface.ToUnitRange(ctx, planes[i], kind, r.source.Threads); err != nil {
				return nil, err
			}
		}
		planes[i] = surface.Reframe(planes[i], r.covered(part), r.window.Data, 0)
	}
	if r.source.FlipY {
		surface.FlipRows(r.window.Data.Dx(), planes...)
	}
	return planes, nil
}

func fault(file *imagefile.File, format string, args ...any) error {
	return errors.New(text.Safe(file.Name + ": " + fmt.Sprintf(format, args...)))
}

// ColorAlpha returns the alpha of the render's own beauty pass, or nil if it has none.
func (r *Reader) ColorAlpha(ctx context.Context) (*gbuffer.Plane, error) {
	catalog, scope, err := r.catalog()
	if err != nil {
		return nil, err
	}
	if color, err := catalog.Find(passes.Color, scope); err == nil && color.Alpha >= 0 &&
		r.render.Format == imagefile.EXR && !r.render.Parts()[color.Part].Deep {
		planes, err := r.planes(ctx, r.render, color.Part, []int{color.Alpha})
		if err != nil {
			return nil, err
		}
		alpha := gbuffer.NewPlane(r.window.Data.Dx(), r.window.Data.Dy())
		unite(alpha.Pix, planes[0])
		return alpha, nil
	}
	return nil, nil
}
