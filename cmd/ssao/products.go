package main

import (
	"bytes"
	"context"
	"slices"

	"github.com/ssao/ssao/internal/files"
)

// compute leaves the frame with an encoder for each output. None of them holds on to the G-buffer.
func (j *job) compute(ctx context.Context, f *frame) error {
	result, err := f.passes.Compute(ctx)
	if err != nil {
		return err
	}
	f.warnings = slices.Concat(f.warnings, f.report.Warnings, j.flagsIgnoredIn(f.report), j.doubts(f.report), result.Warnings)
	if f.notes = slices.Concat(f.report.Notes, result.Notes); f.options.Occluders != nil && f.report.Camera.PoseSource == "" {
		f.notes = append(f.notes, "the camera has no pose, so the occluders are in view space; "+
			"for world space give --camera with camera_to_world, or --position")
	}
	f.context = result.Context
	f.seconds.Occlusion, f.seconds.Denoise = seconds(result.OcclusionTime), seconds(result.DenoiseTime)
	for _, o := range j.outputs {
		encode, err := j.encoder(ctx, f, result.Result, o)
		if err != nil {
			return err
		}
		f.encoders = append(f.encoders, encode)
	}
	return nil
}

// write lets no output of a frame appear until all are whole. The mask comes last, so that whatever
// waits for it finds the others too.
func (j *job) write(ctx context.Context, f *frame) error {
	batch := files.NewBatch(ctx)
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
