package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/atomicfile"
	"github.com/ssao/ssao/internal/imagefile"
	"github.com/ssao/ssao/ssao"
)

// compute leaves the frame with an encoder for each output. None of them holds on to the G-buffer.
func (j *job) compute(ctx context.Context, f *frame) error {
	result, err := ssao.Compute(ctx, f.passes.gbuffer, f.options)
	if err != nil {
		return err
	}
	f.warnings = slices.Concat(f.report.Warnings, j.flagsIgnoredIn(f.report), result.Warnings)
	if f.notes = slices.Clone(f.report.Notes); f.options.Occluders != nil && f.report.Camera.PoseSource == "" {
		f.notes = append(f.notes, "the camera has no pose, so the occluders are in view space; "+
			"for world space give --camera with camera_to_world, or --position")
	}
	f.seconds.Occlusion, f.seconds.Denoise = seconds(result.OcclusionTime), seconds(result.DenoiseTime)
	for _, o := range j.outputs {
		encode, err := j.encoder(ctx, f, result, o)
		if err != nil {
			return err
		}
		f.encoders = append(f.encoders, encode)
	}
	return nil
}

func (j *job) encoder(ctx context.Context, f *frame, result *ssao.Result, o output) (encode func(io.Writer) error, err error) {
	g := f.passes.gbuffer
	as := gbuffer.Output{Window: g.Window}
	var planes []*gbuffer.Plane
	switch o.kind {
	case previewOutput:
		return preview(ctx, f.passes, f.options, result.Mask)
	case mergeOutput:
		source, mask := j.sourceOf(f.number), result.Mask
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

// write lets no output of a frame appear until all are whole. The mask comes last, so that whatever
// waits for it finds the others too.
func (j *job) write(ctx context.Context, f *frame) error {
	batch := atomicfile.NewBatch(ctx)
	defer batch.Discard()
	var piped bytes.Buffer
	for i, o := range slices.Backward(j.outputs) {
		var err error
		if o.isStdout() {
			err = f.encoders[i](&piped)
		} else {
			err = batch.Add(o.name.Path(f.number), f.encoders[i])
		}
		if err != nil {
			return err
		}
	}
	if _, err := piped.WriteTo(j.stdout); err != nil {
		return stdoutFailure(err)
	}
	return batch.Commit()
}

// metadata is what an EXR records of its making. It is the same in every chunk of a shot, on any machine.
func (j *job) metadata(f *frame) map[string]string {
	flags := j.recorded
	if hasRadius(j.options.Method) {
		flags += fmt.Sprint(" --radius ", f.radius)
	}
	return map[string]string{"ssao/version": buildVersion(), "ssao/settings": flags, "ssao/input": f.report.Summary()}
}

// resultFlags spells the flags that decide the result, but for the radius, as a shell would take them.
func (s *settings) resultFlags() string {
	always := map[ssao.Method][]string{
		ssao.Cone:    {"quality", "cone-angle", "seed"},
		ssao.Horizon: {"quality", "seed"},
	}[s.options.Method]
	always = append(always, "method", "strength")
	var words []string
	s.flags.VisitAll(func(f *pflag.Flag) {
		group, isFile := annotation(f, groupKey), annotation(f, argumentKey) == "FILE"
		switch {
		case !f.Changed && !slices.Contains(always, f.Name), f.Name == "radius", group == runningGroup,
			group == passesGroup && isFile, group == outputGroup && f.Name != "invert":
		case f.Value.Type() != "bool":
			words = append(words, "--"+f.Name, shellWord(f.Value.String()))
		case f.Value.String() == "true":
			words = append(words, "--"+f.Name)
		}
	})
	return strings.Join(words, " ")
}

func shellWord(s string) string {
	special := func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && !strings.ContainsRune("0123456789_.,/+-", r)
	}
	if !strings.ContainsFunc(s, special) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
