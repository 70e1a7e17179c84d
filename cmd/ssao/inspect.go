package main

import (
	"cmp"
	"context"
	"encoding/json"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/ssao/analytic"
)

const inspectExamples = `  ssao inspect render.exr                     what was understood, and from where
  ssao inspect --depth d.exr --normal n.exr   any command line works after "inspect"; nothing is written
  ssao inspect --stats --json image.exr       every channel's range, mean and checksum`

// inspection is the output of inspect --json.
type inspection struct {
	*gbuffer.Report // nil if --stats was given an image that is not a G-buffer

	Width        int             `json:"width"`
	Height       int             `json:"height"`
	Radius       float64         `json:"radius,omitempty"`
	RadiusSource gbuffer.Origin  `json:"radius_source,omitempty"`
	Unusable     string          `json:"unusable,omitempty"` // why there is no Report
	Frame        *int            `json:"frame,omitempty"`
	Frames       string          `json:"frames,omitempty"` // on disk
	Parts        []partInfo      `json:"parts"`
	Occluders    json.RawMessage `json:"occluders,omitempty"` // the list, as in an occluder file
	Voxels       *voxelInfo      `json:"voxels,omitempty"`

	near, far float32
	occluders *analytic.Scene
}

// fromScene is the origin of a default radius.
const fromScene gbuffer.Origin = "scene size"

func newInspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "inspect [RENDER] [flags]",
		Short:   "Say what was understood of the passes, and from where",
		Example: inspectExamples,
		Args:    oneRender,
	}
	var stats bool
	s := newSettings(cmd)
	flagGroup{cmd, runningGroup}.toggle("stats", &stats, "read every channel for its range, mean and checksum; works on any image")
	cmd.Flags().Lookup("json").Usage = "print one JSON object"
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		group := annotation(f, groupKey)
		f.Hidden = group == outputGroup || group == lookGroup || group == occlusionGroup && f.Name != "radius" ||
			f.Name == "skip-existing" || f.Name == "cpu" || f.Name == "quiet"
	})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := s.settle(args); err != nil {
			return err
		}
		limitCores(s.options.Threads)
		useCPU(s.options.CPU)
		found, err := inspect(cmd.Context(), s, cmd.InOrStdin(), stats)
		switch {
		case err != nil:
			return err
		case s.json:
			return writeJSON(cmd.OutOrStdout(), found)
		}
		return found.write(cmd.OutOrStdout())
	}
	return cmd
}

// inspect looks at one frame: the first that was asked for, or else the sequence's reference.
func inspect(ctx context.Context, s *settings, stdin io.Reader, stats bool) (*inspection, error) {
	s.source.WantColor = s.source.WantColor || s.source.Color != ""
	from, err := newInputs(s)
	if err != nil {
		return nil, err
	}
	if err := refusePipes("inspect", imageFiles(&s.source)...); err != nil {
		return nil, err
	}
	if err := from.readStdin(stdin); err != nil {
		return nil, err
	}
	found, number := &inspection{}, from.frames[0]
	if from.isSequence() {
		if reference, found := from.shot.Reference(ctx); found && s.frames == nil {
			number = reference.Number
		}
		found.Frame, found.Frames = &number, sequence.FormatFrames(from.shot.OnDisk())
	}
	loadErr := found.addPasses(ctx, from, number)
	if loadErr != nil && !stats {
		return nil, loadErr
	}
	if found.Parts, err = describeFiles(ctx, from, number, stats); err != nil {
		return nil, err
	}
	if loadErr != nil {
		found.Unusable, found.Width, found.Height = loadErr.Error(), found.Parts[0].Data.Width, found.Parts[0].Data.Height
	}
	return found, cmp.Or(found.addGeometry(from, number), ctx.Err())
}

func (in *inspection) addPasses(ctx context.Context, from *inputs, number int) error {
	p, err := from.shot.Load(ctx, number)
	if err != nil {
		return err
	}
	in.Report, in.Width, in.Height = p.Report, p.Report.Width, p.Report.Height
	in.Warnings = append(in.Warnings, from.doubts(p.Report)...)
	in.Radius, in.RadiusSource = p.Radius, fromScene
	if from.options.Radius != 0 {
		in.RadiusSource = gbuffer.FromFlags
	} else if reference, found := from.shot.Reference(ctx); found && number != reference.Number {
		in.RadiusSource = gbuffer.FromFirstFrame
	}
	for _, z := range p.GBuffer.Depth.Pix {
		if z > 0 {
			in.near, in.far = min(cmp.Or(in.near, z), z), max(in.far, z)
		}
	}
	return nil
}
