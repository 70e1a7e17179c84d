package tune

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"io"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/picture/sheet"
	"github.com/ssao/ssao/ssao"
)

type view string

const (
	maskView      view = "mask"
	compositeView view = "composite"
	wipeView      view = "wipe" // the composite, and then the plain picture
	depthView     view = "depth"
	normalsView   view = "normals"
)

// picture is an 8-bit PNG, and where it lies in the display window. It is not compressed, as it only crosses the loopback.
type picture struct {
	X      int `json:"x"`
	Y      int `json:"y"`
	Width  int `json:"width"`
	Height int `json:"height"`
	encode func(io.Writer) error
}

// draw adds a view's pictures to the status.
func (f *openFrame) draw(ctx context.Context, s *status, v view, l *level, o ssao.Options, look *Look) error {
	add := func(covers image.Rectangle, encode func(io.Writer) error) {
		at := covers.Min.Sub(f.GBuffer.Window.Display.Min)
		s.Pictures = append(s.Pictures, picture{at.X, at.Y, covers.Dx(), covers.Dy(), encode})
	}
	data := f.GBuffer.Window.Data
	switch v {
	case depthView:
		depth, _, _ := sheet.Depth(l.g.Depth)
		add(data, encodeImage(depth))
		return nil
	case normalsView:
		add(data, encodeImage(sheet.Normals(l.g.Normal, l.g.Depth)))
		return nil
	case maskView, compositeView, wipeView:
	default:
		return fmt.Errorf("there is no view %q", v)
	}
	if look.InContext != nil && l == &f.full && !l.holds(o) {
		unshaped, err := look.InContext(ctx, f.number)
		if err != nil {
			return err
		}
		l.keep(unshaped, o)
	}
	result, err := l.result(ctx, o)
	if err != nil {
		return err
	}
	s.Notes, s.Warnings = slices.Concat(s.Notes, l.unshaped.Notes), slices.Concat(s.Warnings, result.Warnings)
	if channels := look.Channels; v == maskView {
		if channels == ssao.RGBA {
			channels = ssao.RGB
		}
		add(data, encodePlanes(ctx, gbuffer.Data, result.Planes(l.g, channels)))
		return nil
	}
	if err := f.findPlain(ctx); err != nil {
		return err
	}
	if s.Notes = slices.Concat(s.Notes, f.plainNotes); l.plain == nil {
		l.plain = reduce(f.plain, l.step)
	}
	planes, as, err := l.plain.CompositeLight(result.Light())
	if err != nil {
		return err
	}
	if l.step > 1 {
		as.Window.Data = data
	}
	if add(as.Window.Data, encodePlanes(ctx, as.Content, planes)); v == wipeView {
		add(data, encodePlanes(ctx, as.Content, append(l.plain.Color[:], l.plain.Alpha)[:len(planes)]))
	}
	return nil
}

// findPlain loads the colour apart from the G-buffer, which must stay as the command would load it.
func (f *openFrame) findPlain(ctx context.Context) error {
	if f.plain != nil {
		return nil
	}
	if f.GBuffer.Color[0] != nil {
		f.plain = f.GBuffer
		return nil
	}
	source := f.Source
	source.WantColor, source.Like = true, f.Report
	g, _, err := gbuffer.Load(ctx, source)
	switch {
	case err == nil:
		f.plain = g
	case ctx.Err() != nil || source.Color != "":
		return err
	default:
		f.plain, f.plainNotes = clay(f.GBuffer), []string{"no colour was found, so grey clay stands in for it; name one with --color"}
	}
	return nil
}

// clay lights the surfaces from above the camera's left shoulder, and all round.
func clay(g *gbuffer.GBuffer) *gbuffer.GBuffer {
	const ambient, backdrop = 0.36, 0.03
	key := [3]float32{-0.12, 0.22, 0.16}
	grey := gbuffer.NewPlane(g.Depth.W, g.Depth.H)
	for i, z := range g.Depth.Pix {
		if grey.Pix[i] = backdrop; z > 0 {
			grey.Pix[i] = ambient + key[0]*g.Normal[0].Pix[i] + key[1]*g.Normal[1].Pix[i] + key[2]*g.Normal[2].Pix[i]
		}
	}
	return &gbuffer.GBuffer{Layer: g.Layer, Color: [3]*gbuffer.Plane{grey, grey, grey}, Window: g.Window}
}

func encodeImage(picture image.Image) func(io.Writer) error {
	return func(w io.Writer) error { return (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(w, picture) }
}

// encodePlanes shows premultiplied colour over black, as a compositor's viewer does.
func encodePlanes(ctx context.Context, content gbuffer.Content, planes []*gbuffer.Plane) func(io.Writer) error {
	if content == gbuffer.Light {
		planes = planes[:3]
	}
	as := gbuffer.Output{Format: "png", Compression: "none", BitDepth: 8, Content: content}
	return func(w io.Writer) error { return gbuffer.Encode(ctx, w, as, planes...) }
}
