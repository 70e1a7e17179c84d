package main

import (
	"context"
	"io"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/ssao"
)

func (j *job) encoder(ctx context.Context, f *frame, result *ssao.Result, o output) (encode func(io.Writer) error, err error) {
	g := f.passes.GBuffer
	as := g.MaskOutput()
	var planes []*gbuffer.Plane
	switch o.kind {
	case previewOutput:
		return preview(ctx, f.passes, f.options, result.Mask)
	case mergeOutput:
		source, mask := j.shot.Source(f.number), result.Mask
		return func(w io.Writer) error { return gbuffer.Merge(ctx, w, source, f.report, mask, j.metadata(f)) }, nil
	case bentNormalOutput:
		planes, as.Content, as.Outside = result.BentNormal[:], gbuffer.Direction, 0
	case bounceOutput:
		planes, as = result.Bounce[:], g.ColorOutput()
	case edgesOutput:
		planes, as.Outside = []*gbuffer.Plane{result.Edges}, 0
	case compositeOutput:
		if planes, as, err = g.CompositeLight(result.Light()); err != nil {
			return nil, err
		}
	default:
		if planes = result.Planes(g, j.channels); j.options.Invert {
			as.Outside = 0
		}
	}
	as.Format, as.Compression, as.BitDepth = o.encoding.Format, o.encoding.Compression, o.encoding.BitDepth
	as.Metadata, as.Threads = j.metadata(f), j.options.Threads
	f.warnings = append(f.warnings, as.Losses(planes...)...)
	return func(w io.Writer) error { return gbuffer.Encode(ctx, w, as, planes...) }, nil
}
