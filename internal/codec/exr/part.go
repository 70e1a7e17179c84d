package exr

import (
	"image"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
)

const convertHint = "convert it with: oiiotool -a IN.exr --compression zip -o OUT.exr"

// part is a checked header, and where its chunks are.
type part struct {
	index    int
	header   header
	channels []block.Channel
	method   block.Method
	data     image.Rectangle
	display  image.Rectangle
	tiled    bool
	deep     bool
	grid     grid
	chunks   int     // of every level
	offsets  []int64 // of each chunk in the file
}

func newPart(index int, h header, flags uint32) (*part, error) {
	p := &part{index: index, header: h}
	for _, step := range []func() error{
		func() error { return p.parseStorage(flags) }, p.parseWindows, p.parseChannels, p.parseMethod, p.parseGrid,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *part) required(name, kind string) ([]float64, error) {
	a, _ := p.header.find(name)
	if numbers := a.numbers(); a.kind == kind && numbers != nil {
		return numbers, nil
	}
	return nil, damaged("its header has no valid %s", name)
}

func (p *part) text(name string) string {
	if a, _ := p.header.find(name); a.kind == "string" {
		return a.text()[0]
	}
	return ""
}

// parseStorage trusts the flags of a flat single-part file: converters leave stale type attributes.
func (p *part) parseStorage(flags uint32) error {
	if flags&(flagMultiPart|flagDeep) == 0 {
		p.tiled = flags&flagTiled != 0
		return nil
	}
	switch storage := p.text("type"); storage {
	case "scanlineimage":
	case "tiledimage":
		p.tiled = true
	case "deepscanline":
		p.deep = true
	case "deeptile":
		p.tiled, p.deep = true, true
	case "":
		return damaged("its header has no valid type")
	default:
		return unsupported("a part of type %q; %s", storage, convertHint)
	}
	return nil
}

func (p *part) parseWindows() (err error) {
	if p.data, err = p.window("dataWindow"); err != nil {
		return err
	}
	p.display, err = p.window("displayWindow")
	return err
}

func (p *part) window(name string) (image.Rectangle, error) {
	n, err := p.required(name, "box2i")
	if err != nil {
		return image.Rectangle{}, err
	}
	r := image.Rectangle{Min: image.Pt(int(n[0]), int(n[1])), Max: image.Pt(int(n[2])+1, int(n[3])+1)}
	return r, raster.CheckSize(int64(r.Dx()), int64(r.Dy()))
}

func (p *part) parseChannels() (err error) {
	a, _ := p.header.find("channels")
	if a.kind != "chlist" {
		return damaged("its header has no channel list")
	}
	if p.channels, err = parseChannels(a.value); err != nil {
		return err
	}
	for _, c := range p.channels {
		x, y := c.XSampling, c.YSampling
		if x < 1 || y < 1 || c.Subsampled() && (p.tiled || p.deep) ||
			p.data.Min.X%x != 0 || p.data.Dx()%x != 0 || p.data.Min.Y%y != 0 || p.data.Dy()%y != 0 {
			return damaged("channel %q has a sampling of %dx%d, which does not fit the image", c.Name, x, y)
		}
	}
	return nil
}

func (p *part) parseMethod() error {
	n, err := p.required("compression", "compression")
	if err != nil {
		return err
	}
	p.method = block.Method(n[0])
	return nil
}

func (p *part) checkMethod() error {
	if version := p.method.Since(); version != "" {
		return unsupported("%v compression; with an oiiotool built on OpenEXR %s or later, %s", p.method, version, convertHint)
	}
	if !p.method.Known() || p.deep && p.method > block.ZIP {
		return unsupported("%v compression; %s", p.method, convertHint)
	}
	return nil
}

func (p *part) parseGrid() error {
	switch {
	case p.tiled:
		n, err := p.required("tiles", "tiledesc")
		if err != nil {
			return err
		}
		if p.grid, err = tileGrid(p.data, int(n[0]), int(n[1]), byte(n[2])); err != nil {
			return err
		}
	case p.method.Known():
		p.grid = lineGrid(p.data, p.method.Lines())
	case !p.inferLines():
		return p.checkMethod() // without the lines in a chunk, not even the tables can be read
	}
	p.chunks = p.grid.count()
	if size := p.layout(p.grid.cell(0).bounds).Size(); size > maxChunkBytes {
		return unsupported("chunks of %d bytes, past the limit of 2 GiB; save it with fewer channels, or in tiles", size)
	}
	return nil
}

// inferLines finds the grid of a later compression from the number of chunks, which the parts of a
// multi-part file state. The file's other parts can then be read.
func (p *part) inferLines() bool {
	stated, err := p.required("chunkCount", "int")
	for lines := 1; err == nil && lines <= raster.MaxSide; lines *= 2 {
		if p.grid = lineGrid(p.data, lines); p.grid.count() == int(stated[0]) {
			return true
		}
	}
	return false
}

func (p *part) layout(bounds image.Rectangle) block.Layout {
	return block.Layout{Bounds: bounds, Channels: p.channels}
}

// leastBytes is what the part would take in a file if it compressed as well as its method can.
func (p *part) leastBytes() int64 {
	size := int64(p.layout(p.data).Size())
	if p.deep {
		size = countBytes * int64(p.data.Dx()) * int64(p.data.Dy())
	}
	return int64(p.chunks)*offsetBytes + size/int64(p.method.BestRatio())
}

func (p *part) describe() raster.Part {
	d := raster.Part{
		Name: p.text("name"), Data: p.data, Display: p.display, PixelAspect: 1,
		Compression: p.method.String(), Deep: p.deep,
	}
	if n, err := p.required("pixelAspectRatio", "float"); err == nil && n[0] > 0 && !math.IsInf(n[0], 0) {
		d.PixelAspect = n[0]
	}
	for _, c := range p.channels {
		d.Channels = append(d.Channels, raster.Channel{Name: c.Name, Kind: kinds[c.Type], Subsampled: c.Subsampled()})
	}
	for _, a := range p.header {
		if !slices.Contains(structural, a.name) {
			d.Attributes = append(d.Attributes, a.describe())
		}
	}
	return d
}

// structural names the attributes that say how pixels are stored. They are not passed on to
// callers, nor taken from them.
var structural = []string{
	"channels", "compression", "dataWindow", "displayWindow", "lineOrder", "pixelAspectRatio",
	"tiles", "type", "version", "chunkCount",
}
