package main

import (
	"cmp"
	"context"
	"io"
	"os"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

// job is the main command: a shot, and what to write for each of its frames.
type job struct {
	*inputs
	geometry geometry
	outputs  []output
	recorded string // the flags that EXR outputs record
	stdout   io.Writer
}

// frame is one frame on its way through the stages. Each stage lets go of what the next does not need.
type frame struct {
	number  int
	skipped bool
	err     error

	passes   *shot.Frame
	options  ssao.Options
	encoders []func(io.Writer) error // one for each output

	report   *gbuffer.Report
	radius   float64
	notes    []string
	warnings []string
	seconds  stageSeconds
}

type stageSeconds struct {
	Read      seconds `json:"read"`
	Occlusion seconds `json:"occlusion"`
	Denoise   seconds `json:"denoise"`
	Write     seconds `json:"write"`
	Total     seconds `json:"total"`
}

// seconds is a duration that JSON shows in seconds.
type seconds time.Duration

func (s seconds) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, time.Duration(s).Seconds(), 'f', 6, 64), nil
}

func run(cmd *cobra.Command, s *settings, args []string) error {
	j, warnings, err := newJob(cmd, s, args)
	if err != nil {
		return err
	}
	log := newLog(j, cmd.ErrOrStderr())
	log.warn("", warnings)
	return log.finish(cmd.Context(), j.process(cmd.Context(), log.frameDone))
}

// newJob does everything that can be refused before a frame is read.
func newJob(cmd *cobra.Command, s *settings, args []string) (j *job, warnings []string, err error) {
	if err := s.settle(args); err != nil {
		return nil, nil, err
	}
	limitCores(s.options.Threads)
	j = &job{stdout: cmd.OutOrStdout(), recorded: s.resultFlags()}
	if j.inputs, err = newInputs(s); err != nil {
		return nil, nil, err
	}
	if j.outputs, warnings, err = j.planOutputs(); err != nil {
		return nil, nil, err
	}
	if slices.ContainsFunc(j.outputs, output.isStdout) && isTerminal(j.stdout) {
		return nil, nil, usagef("- writes an image to standard output, which is a terminal; pipe it or name a file")
	}
	if s.wants(mergeOutput) {
		err = refusePipes("--merge", new(j.primary().String()))
	}
	if err := cmp.Or(err, j.checkClashes(j.outputs), j.checkSharedFolders()); err != nil {
		return nil, nil, err
	}
	if j.geometry, err = newGeometry(j.inputs); err != nil {
		return nil, nil, err
	}
	if j.isSequence() && len(j.shot.OnDisk()) == 0 {
		warnings = append(warnings, j.nothingOnDisk())
	}
	return j, append(s.ignoredFlags(), warnings...), j.readStdin(cmd.InOrStdin())
}

// checkSharedFolders fails a sequence once, not at every frame, when it has nowhere to go.
func (j *job) checkSharedFolders() error {
	for _, o := range j.outputs {
		if o.name.Numbered() && len(j.shot.OnDisk()) > 0 {
			if err := files.CheckFolder(o.name.Path(j.frames[0])); err != nil {
				return err
			}
		}
	}
	return nil
}

// process overlaps reading, computing and writing. The channels have no room, so at most three frames
// are in memory. Frames reach done in order; an error from it stops the run.
func (j *job) process(ctx context.Context, done func(*frame) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	loaded, computed := make(chan *frame), make(chan *frame)
	go func() {
		defer close(loaded)
		for _, number := range j.frames {
			if ctx.Err() != nil {
				return
			}
			f := &frame{number: number, skipped: j.skipExisting && allExist(j.outputs, number)}
			if !f.skipped && number != j.frames[0] {
				runtime.GC() // a G-buffer has just been let go, and this frame's can take its place
			}
			f.seconds.Read = f.stage(ctx, j.read)
			loaded <- f
		}
	}()
	go func() {
		defer close(computed)
		for f := range loaded {
			f.stage(ctx, j.compute)
			f.passes = nil
			computed <- f
		}
	}()
	for f := range computed {
		f.seconds.Write = f.stage(ctx, j.write)
		f.encoders = nil
		if f.err != nil && ctx.Err() != nil {
			continue // it was stopped, and did not fail
		}
		if err := done(f); err != nil {
			stop(err)
		}
	}
	return context.Cause(ctx)
}

// stage runs one step on a frame that is still alive, and returns the seconds that it took.
func (f *frame) stage(ctx context.Context, step func(context.Context, *frame) error) seconds {
	if f.skipped || f.err != nil {
		return 0
	}
	start := time.Now()
	if f.err = ctx.Err(); f.err == nil {
		f.err = step(ctx, f)
	}
	took := seconds(time.Since(start))
	f.seconds.Total += took
	return took
}

func (j *job) read(ctx context.Context, f *frame) (err error) {
	if f.passes, err = j.shot.Load(ctx, f.number); err != nil {
		return err
	}
	f.report, f.radius = f.passes.Report, f.passes.Radius
	for _, o := range j.outputs {
		if !o.isStream() {
			if err := files.Check(o.name.Path(f.number)); err != nil {
				return err
			}
		}
	}
	f.options = j.options
	f.options.Radius = f.radius
	return j.geometry.addTo(&f.options, f.number)
}

func isTerminal[T any](stream T) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// limitCores holds the whole process, with its collector and its overlapped stages, to that many cores.
func limitCores(threads int) {
	if threads > 0 && threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(threads)
	}
}
