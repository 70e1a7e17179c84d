package gbuffer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/geom"
)

const largestHalf = 65504

// options settles the format and the bit depth. Colour gets 32 bits by default where 16 would lose some of it.
func (o Output) options(planes []*Plane) (imagefile.Options, error) {
	format, err := imagefile.ParseFormat(o.Format)
	if err != nil {
		return imagefile.Options{}, err
	}
	options := imagefile.Options{Format: format, Compression: o.Compression, BitDepth: o.BitDepth, Threads: o.Threads}
	if c := o.tags.color; c != nil && o.BitDepth == 0 {
		fitsHalf := c.kind == raster.Half || c.kind == raster.Uint8
		if format == imagefile.EXR && !fitsHalf && (o.Content.isLight() || exceeds(planes, largestHalf)) ||
			format == imagefile.TIFF && c.format == imagefile.TIFF && !c.kind.Encoded() {
			options.BitDepth = 32
		}
	}
	return options, options.Validate()
}

// Losses says, a line each, what o.Format cannot hold of these planes and of their colour space.
func (o Output) Losses(planes ...*Plane) (losses []string) {
	options, err := o.options(planes)
	if err != nil {
		return nil // Encode says why
	}
	lose := func(what, remedy string) {
		losses = append(losses, fmt.Sprintf("%s %s; %s", strings.ToUpper(options.Format), what, remedy))
	}
	if o.hasAlpha(len(planes)) && options.Format == imagefile.PFM {
		lose("has no alpha, so only R, G and B are written", "use EXR to keep it")
	}
	c := o.tags.color
	if c == nil {
		return losses
	}
	if c.lostBy(o.Content, options) {
		lose("cannot name the colour's primaries, so they will be taken for sRGB's", "assign them where it is read, or keep to the colour's own format")
	}
	const aboveWhite = 1.002 // by more than half an 8-bit step
	switch kind := options.Kind(); {
	case kind.Encoded() && !c.kind.Encoded() && exceeds(planes, aboveWhite):
		lose("with 8 or 16 bits clips the colour's values above 1", "use EXR to keep them")
	case kind == raster.Half && exceeds(planes, largestHalf):
		lose("with 16 bits makes the colour's values above 65504 infinite", "give --bit-depth 32 to keep them")
	}
	return losses
}

func exceeds(planes []*Plane, limit float32) bool {
	return slices.ContainsFunc(planes, func(p *Plane) bool {
		return p != nil && slices.ContainsFunc(p.Pix, func(v float32) bool { return geom.Abs(v) > limit })
	})
}
