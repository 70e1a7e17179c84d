package main

import (
	"context"
	"io"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/ssao"
)

func (j *job) encoder(ctx context.Context, f *frame, result *ssao.Result, o output) (encode func(io.Writer) error, err error) {
	g := f.passes.GBuffer
	as := gbuffer.Output{Window: g.Window}
	var planes []*gbuffer.Plane
	switch o.kind {
	case previewOutput:
		return preview(ctx, f.passes, f.options, result.Mask)
	case mergeOutput:
		source, mask := j.shot.Source(f.number), result.Mask
		return func(w io.Writer) error { return gbuffer.Merge(ctx, w, source, f.report, mask, j.metadata(f)) }, nil
	case bentNormalOutput:
		planes, as.Content = result.BentNormal[:], gbuffer.Direction
	case bounceOutput:
		planes = result.Bounce[:]
	case edgesOutput:
		planes = []*gbuffer.Plane{result.Edges}
	case compositeOutput:
		if planes, as, err = g.Composite(visibility(result.Mask, j.options.Invert)); err != nil {
			return nil, err
		}
		if g.Alpha != nil && o.encoding.Format == imagefile.PFM {
			f.warnings = append(f.warnings, "PFM has no alpha, so --composite loses it; use EXR to keep it")
		}
	default:
		if planes = []*gbuffer.Plane{result.Mask}; !j.options.Invert {
			as.Outside = 1
		}
	}
	as.Format, as.Compression, as.BitDepth = o.encoding.Format, o.encoding.Compression, o.encoding.BitDepth
	as.Metadata, as.Threads = j.metadata(f), j.options.Threads
	return func(w io.Writer) error { return gbuffer.Encode(ctx, w, as, planes...) }, nil
}

// visibility undoes --invert.
func visibility(mask *gbuffer.Plane, inverted bool) *gbuffer.Plane {
	if !inverted {
		return mask
	}
	open := gbuffer.NewPlane(mask.W, mask.H)
	for i, v := range mask.Pix {
		open.Pix[i] = 1 - v
	}
	return open
}
