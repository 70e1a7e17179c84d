package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

// job is the main command: a shot, and what to write for each of its frames.
type job struct {
	*inputs
	geometry geometry
	outputs  []output
	stdout   io.Writer

	inFlight       sync.WaitGroup // the frames that have been read, and not yet written
	masks          []int          // the frames whose masks were on disk at the start
	radiusCompared bool           // with that of the masks beside this run's
}

// frame is one frame on its way through the stages. Each stage lets go of what the next does not need.
type frame struct {
	number  int
	absent  []int // a run of frames that are not on disk, for which this one stands
	skipped bool
	err     error

	passes   *shot.Frame
	options  ssao.Options
	encoders []func(io.Writer) error // one for each output

	report *gbuffer.Report
	radius float64
	// reference is the frame that set the default radius, or nil.
	reference *int
	context   []int
	notes     []string
	warnings  []string
	seconds   stageSeconds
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
	ctx := cmd.Context()
	stopped := j.process(ctx, log.frameDone)
	if stopped == nil && log.written+log.skipped > 0 && s.savedSettings != "" {
		stopped = j.saveSettingsUsed(ctx, log.frameRadius)
	}
	return log.finish(ctx, stopped)
}

// saveSettingsUsed takes a radius of 0 if every frame was skipped.
func (j *job) saveSettingsUsed(ctx context.Context, radius float64) error {
	if radius = cmp.Or(radius, j.radius(ctx)); radius == 0 {
		f, err := j.shot.Load(ctx, j.frames[0])
		if err != nil {
			return err
		}
		radius = f.Radius
	}
	return j.saveSettings(ctx, radius)
}

// newJob does everything that can be refused before a frame is read.
func newJob(cmd *cobra.Command, s *settings, args []string) (j *job, warnings []string, err error) {
	if err := s.settle(args); err != nil {
		return nil, nil, err
	}
	limitCores(s.options.Threads)
	useCPU(s.options.CPU)
	j = &job{stdout: cmd.OutOrStdout()}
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
	if err := cmp.Or(err, j.checkClashes(j.outputs)); err != nil {
		return nil, nil, err
	}
	if j.geometry, err = newGeometry(j.inputs); err != nil {
		return nil, nil, err
	}
	if mask := j.outputs[0].name; mask.Numbered() {
		j.masks, _ = mask.OnDisk() // a folder that cannot be listed holds none to go by
	}
	if err := j.readStdin(cmd.InOrStdin()); err != nil {
		return nil, nil, err
	}
	o := j.shotOptions()
	if o.Context, o.Prepare = j.context, j.prepare; len(j.present) > 1 {
		o.Wait = func() {
			j.inFlight.Wait()
			runtime.GC()
		}
	}
	if j.shot, err = shot.Open(o); err != nil {
		return nil, nil, err
	}
	// A sequence that has nowhere to go fails once, not at every frame.
	if j.isSequence() && len(j.present) > 0 {
		if err := j.makeFolders(j.present[0]); err != nil {
			return nil, nil, err
		}
	}
	return j, slices.Concat(j.flagsWithoutEffect(), warnings, j.missingFrames()), nil
}

func (j *job) makeFolders(number int) error {
	for _, o := range j.outputs {
		if err := files.MakeFolder(o.name.Path(number)); err != nil {
			return err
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
		for rest := j.frames; len(rest) > 0 && ctx.Err() == nil; {
			f := j.next(rest)
			rest = rest[max(1, len(f.absent)):]
			f.seconds.Read = f.stage(ctx, j.read)
			j.inFlight.Add(1)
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
		f.encoders, f.options = nil, ssao.Options{}
		j.inFlight.Done()
		if f.err != nil && ctx.Err() != nil {
			continue // it was stopped, and did not fail
		}
		if err := done(f); err != nil {
			stop(err)
		}
	}
	return context.Cause(ctx)
}

// next starts on the first of some frames, or on the whole run of them that is not on disk.
func (j *job) next(numbers []int) *frame {
	f, run := &frame{number: numbers[0]}, 0
	// A frame that has been done may be skipped, though its input has since been deleted.
	for run < len(numbers) && !holds(j.present, numbers[run]) && (run == 0 || !holds(j.masks, numbers[run]) && !holds(j.masks, f.number)) {
		run++
	}
	f.absent = numbers[:run]
	return f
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
	if f.skipped = j.skipExisting && j.isDone(ctx, f.number); f.skipped {
		f.warnings = j.staleness(ctx, f.number)
		return nil
	}
	if len(f.absent) > 0 {
		return j.absence(f.number)
	}
	if err := j.checkMergeable(f.number); err != nil {
		return err
	}
	if f.number != j.present[0] {
		runtime.GC() // a G-buffer has just been let go, and this frame's can take its place
	}
	if f.passes, err = j.shot.Load(ctx, f.number); err != nil {
		return err
	}
	f.report, f.options, f.radius = f.passes.Report, f.passes.Options, f.passes.Radius
	if j.hasDefaultRadius() {
		if reference, found := j.shot.Reference(ctx); found {
			f.reference = &reference.Number
		}
	}
	f.warnings = j.radiusClash(f)
	if err := j.makeFolders(f.number); err != nil {
		return err
	}
	for _, o := range j.outputs {
		if !o.isStream() {
			if err := files.Check(o.name.Path(f.number)); err != nil {
				return err
			}
		}
	}
	return nil
}

// prepare reads a frame's mattes and shapes.
func (j *job) prepare(ctx context.Context, f *shot.Frame) error {
	if err := j.addMattes(ctx, &f.Options, j.shot.Source(f.Number), f.GBuffer, f.Number); err != nil {
		return err
	}
	return j.geometry.addTo(&f.Options, f.Number)
}

func (j *job) flagsWithoutEffect() []string {
	return slices.Concat(j.ignoredFlags(),
		j.ignored(!j.isSequence() && j.context > 0, "on a lone frame; name a sequence, as in 'shot.####.exr'", "context"),
		j.ignored(j.isSequence() && !hasRadius(j.options.Method), "with --method "+string(j.options.Method)+"; it is for cone and horizon", "context"))
}

// hasDefaultRadius reports whether the radius comes from the frames of a sequence.
func (j *job) hasDefaultRadius() bool {
	return j.isSequence() && j.options.Radius == 0 && hasRadius(j.options.Method)
}

// radius is that of the run, or 0 if only the frame itself can tell.
func (j *job) radius(ctx context.Context) float64 {
	if j.hasDefaultRadius() {
		reference, _ := j.shot.Reference(ctx)
		return reference.Radius
	}
	return j.options.Radius
}

func (j *job) absence(number int) error {
	return fmt.Errorf("%s: no such file; render it, or leave it out of --frames", j.lead.Path(number))
}

// checkMergeable refuses from the header what --merge would refuse after all the work.
func (j *job) checkMergeable(number int) error {
	if !j.wants(mergeOutput) {
		return nil
	}
	path := j.primary().Find(number)
	file, err := imagefile.FromBytes("standard input", j.stdin)
	if path != stdio {
		file, err = imagefile.Open(path)
	}
	if err != nil {
		return err
	}
	if file.Format != imagefile.EXR {
		err = fmt.Errorf("%s is not an EXR, and only an EXR can take another channel; convert it, or drop --merge", file.Name)
	}
	return cmp.Or(err, file.Close())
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
