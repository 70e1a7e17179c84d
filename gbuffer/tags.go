package gbuffer

import (
	"math"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/icc"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
)

// tags is what a frame's files say about it that its outputs should say too.
type tags struct {
	time      []raster.Attribute
	color     *colorTags // nil unless the planes are made from the colour pass
	maxMemory int64
}

// colorTags is how the colour pass was stored.
type colorTags struct {
	raster.Color
	format     imagefile.Format
	kind       raster.Kind
	attributes []raster.Attribute // of an EXR, but for its chromaticities
}

// OpenEXR's standard attributes.
var (
	timeAttributes  = []string{"timeCode", "framesPerSecond", "captureRate", "keyCode", "imageCounter", "reelName"}
	colorAttributes = []string{interopAttribute, "whiteLuminance", "adoptedNeutral", "renderingTransform", "lookModTransform"}
	rec709          = []float64{0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329}
)

const (
	chromaticitiesAttribute = "chromaticities"
	interopAttribute        = "colorInteropID"
)

// MaskOutput is how to save a mask of g: in its window, white outside it, and with its time code and frame rate.
func (g *GBuffer) MaskOutput() Output {
	return Output{Window: g.Window, Outside: 1, tags: tags{time: g.tags.time, maxMemory: g.tags.maxMemory}}
}

// ColorOutput is how to save planes made from g's colour, such as bounce: in its window, and with its colour space,
// time code and frame rate.
func (g *GBuffer) ColorOutput() Output { return Output{Window: g.Window, tags: g.tags} }

func (l *loader) tags() tags {
	t := tags{maxMemory: l.MaxMemory, time: attributesOf(timeAttributes, l.main, l.color)}
	if l.color == nil {
		return t
	}
	t.color = &colorTags{l.color.part().Color, l.color.file.Format, l.color.kind(0), attributesOf(colorAttributes, l.color)}
	if a := attributesOf([]string{chromaticitiesAttribute}, l.color); a != nil && len(a[0].Numbers) == len(rec709) {
		t.color.Chromaticities = a[0].Numbers
	}
	if !icc.Profile(t.color.ICC).IsRGB() { // grey has become three planes
		t.color.ICC = nil
	}
	return t
}

// attributesOf takes each named attribute from the first input that has it, in its own part or in its file's first.
// OpenImageIO writes some of them with a capital.
func attributesOf(names []string, inputs ...*input) (found []raster.Attribute) {
	var all []raster.Attribute
	for _, in := range inputs {
		if in != nil {
			all = slices.Concat(all, in.part().Attributes, in.file.Parts()[0].Attributes)
		}
	}
	for _, name := range names {
		at := slices.IndexFunc(all, func(a raster.Attribute) bool {
			return strings.EqualFold(a.Name, name) && len(a.Text)+len(a.Numbers) > 0
		})
		if at >= 0 {
			found = append(found, all[at])
		}
	}
	return found
}

// apply gives img those of the tags that its format holds, and says what curve and alpha its values must have.
func (t tags) apply(img *raster.Image, content Content, o imagefile.Options) {
	img.Color, img.Attributes = t.color.heldBy(content, o), slices.Concat(t.time, img.Attributes)
	if t.color != nil {
		img.Attributes = append(img.Attributes, t.color.attributes...)
	}
	if xy := img.Color.Chromaticities; xy != nil {
		img.Attributes = append(img.Attributes, raster.Attribute{Name: chromaticitiesAttribute, Type: chromaticitiesAttribute, Numbers: xy})
	}
}

// heldBy keeps the colour's own curve where the format can name it. A profile is kept only with its curve.
func (c *colorTags) heldBy(content Content, o imagefile.Options) raster.Color {
	held, encoded := raster.Color{Gamma: 1}, content.isLight() && o.Kind().Encoded()
	if encoded {
		held.Gamma = 0
	}
	if c == nil {
		return held
	}
	isPNG, isTIFF := o.Format == imagefile.PNG, o.Format == imagefile.TIFF
	if encoded && c.kind.Encoded() && (isPNG || c.ICC != nil) {
		held.Gamma = c.Gamma
	}
	if (isPNG || isTIFF) && (held.Gamma == c.Gamma || !c.kind.Encoded() && !o.Kind().Encoded()) {
		if held.ICC = c.ICC; isPNG {
			held.CICP = c.CICP
		}
	}
	if o.Format == imagefile.EXR || isPNG && !isRec709(c.Chromaticities) && slices.Min(c.Chromaticities) >= 0 {
		held.Chromaticities = c.Chromaticities
	}
	if isTIFF && encoded && c.kind.Encoded() {
		held.Alpha = c.Alpha
	}
	return held
}

// lostBy reports whether the colour would be taken for sRGB's in that format, and is not.
func (c *colorTags) lostBy(content Content, o imagefile.Options) bool {
	if held := c.heldBy(content, o); held.ICC != nil || held.CICP != nil || held.Chromaticities != nil {
		return false
	}
	const cicpRec709 = 1
	otherID := slices.ContainsFunc(c.attributes, func(a raster.Attribute) bool {
		id := strings.Join(a.Text, "")
		return a.Name == interopAttribute && id != "data" && id != "unknown" && !strings.Contains(id, "rec709")
	})
	return otherID && o.Format != imagefile.EXR || !isRec709(c.Chromaticities) ||
		c.ICC != nil && !icc.Profile(c.ICC).HasSRGBPrimaries() || c.CICP != nil && c.CICP[0] != cicpRec709
}

func isRec709(xy []float64) bool {
	const tolerance = 0.002
	return xy == nil || slices.EqualFunc(xy, rec709, func(a, b float64) bool { return math.Abs(a-b) < tolerance })
}
