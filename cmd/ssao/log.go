package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/sequence"
)

// runLog tells the user what became of each frame, and keeps the score.
type runLog struct {
	*job
	stderr io.Writer
	bar    *progress // nil unless a sequence is being watched on a terminal

	reached, written, skipped int
	failed                    []int
	lastErr                   error
	frameRadius               float64 // once a frame has been written
	introduced                bool
	lastLines                 []string // the notes and warnings of the frame before, which are not repeated
}

// frameRecord is a line of --json.
type frameRecord struct {
	Frame     *int              `json:"frame,omitempty"`
	Output    string            `json:"output,omitempty"`
	Outputs   map[string]string `json:"outputs,omitempty"`
	Skipped   bool              `json:"skipped,omitempty"`
	Radius    float64           `json:"radius,omitempty"`
	Reference *int              `json:"reference_frame,omitempty"`
	Context   []int             `json:"context,omitempty"`
	Seconds   stageSeconds      `json:"seconds,omitzero"`
	Warnings  []string          `json:"warnings,omitempty"`
	Error     string            `json:"error,omitempty"`
}

func newLog(j *job, stderr io.Writer) *runLog {
	l := &runLog{job: j, stderr: stderr}
	if len(j.frames) > 1 && !j.quiet && isTerminal(stderr) {
		l.bar = newProgress(stderr, len(j.frames))
	}
	return l
}

func (l *runLog) line(format string, args ...any) {
	l.bar.clear()
	printLine(l.stderr, format, args...)
}

func (l *runLog) inform(format string, args ...any) {
	if !l.quiet {
		l.line(format, args...)
	}
}

func (l *runLog) warn(where string, warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(l.lastLines, warning) {
			l.line("warning: %s%s", where, warning)
		}
	}
}

func (l *runLog) frameDone(f *frame) error {
	if len(f.absent) > 1 {
		return l.framesAbsent(f.absent)
	}
	l.reached++
	switch {
	case f.skipped:
		l.skipped++
		l.warn(l.where(f), f.warnings)
		l.lastLines = f.warnings
	case f.err != nil:
		l.failed, l.lastErr = append(l.failed, f.number), f.err
		if l.isSequence() {
			l.line("ssao: frame %d: %v", f.number, f.err)
		}
	default:
		l.written++
		l.describe(f)
	}
	defer l.bar.advance(f.skipped)
	if !l.json {
		return nil
	}
	l.bar.clear()
	return writeJSON(l.stdout, l.record(f))
}

// framesAbsent fails a run of frames in one line.
func (l *runLog) framesAbsent(numbers []int) error {
	l.reached, l.failed = l.reached+len(numbers), append(l.failed, numbers...)
	l.line("ssao: frames %s: %s: no such files; render them, or leave them out of --frames", sequence.FormatFrames(numbers), l.lead)
	defer l.bar.drop(len(numbers))
	if !l.json {
		return nil
	}
	out := bufio.NewWriter(l.stdout)
	for _, number := range numbers {
		if err := writeJSON(out, frameRecord{Frame: &number, Error: l.absence(number).Error()}); err != nil {
			return err
		}
	}
	return stdoutFailure(out.Flush())
}

func (l *runLog) where(f *frame) string {
	if !l.isSequence() {
		return ""
	}
	return fmt.Sprintf("frame %d: ", f.number)
}

// describe says, once, what was understood; then whatever is new about a frame that was written.
func (l *runLog) describe(f *frame) {
	summary := f.report.Summary()
	if hasRadius(l.options.Method) {
		summary += fmt.Sprintf(", radius %.4g", f.radius)
	}
	if l.frameRadius = f.radius; f.reference != nil {
		summary += fmt.Sprintf(" (frame %d)", *f.reference)
	}
	where := ""
	switch {
	case !l.isSequence():
		l.inform("%s: %s -> %s", displayName(l.primary().String(), "standard input"), summary, l.outputList(f))
	case l.introduced:
		where = l.where(f)
	default:
		l.inform("%s: %s", l.lead, summary)
	}
	for _, note := range f.notes {
		if !slices.Contains(l.lastLines, note) {
			l.inform("note: %s%s", where, note)
		}
	}
	l.warn(where, f.warnings)
	l.introduced, l.lastLines = true, slices.Concat(f.notes, f.warnings)
	if l.isSequence() && l.bar == nil {
		l.inform("frame %d (%d of %d): %s in %.2f s", f.number, l.reached, len(l.frames), l.outputList(f),
			time.Duration(f.seconds.Total).Seconds())
	}
}

func (l *runLog) outputList(f *frame) string {
	var names []string
	for _, o := range l.outputs {
		names = append(names, displayName(o.name.Path(f.number), "standard output"))
	}
	return strings.Join(names, ", ")
}

func displayName(path, stream string) string {
	if path == stdio {
		return stream
	}
	return path
}

func (l *runLog) record(f *frame) frameRecord {
	var r frameRecord
	if l.isSequence() {
		r.Frame = &f.number
	}
	if f.err != nil {
		r.Error = f.err.Error()
		return r
	}
	r.Output, r.Outputs = l.outputs[0].name.Path(f.number), map[string]string{}
	for _, o := range l.outputs[1:] {
		r.Outputs[o.kind.flag()] = o.name.Path(f.number)
	}
	if r.Skipped, r.Warnings = f.skipped, f.warnings; !f.skipped {
		r.Radius, r.Reference, r.Context, r.Seconds = f.radius, f.reference, f.context, f.seconds
	}
	return r
}

// finish sums the run up. Its error ends with the frames to run again, ready to paste.
func (l *runLog) finish(ctx context.Context, stopped error) error {
	l.bar.clear()
	if !l.isSequence() {
		if l.skipped > 0 {
			l.inform("%s exists, and is skipped", l.outputs[0].name)
		}
		if l.lastErr != nil {
			return l.lastErr
		}
		return stopped
	}
	score := fmt.Sprintf("%d of %d frames written", l.written, len(l.frames))
	if l.skipped > 0 {
		score += fmt.Sprintf(", %d skipped", l.skipped)
	}
	if len(l.failed) > 0 {
		score += fmt.Sprintf(", %d failed", len(l.failed))
	}
	remaining := sequence.FormatFrames(slices.Concat(l.failed, l.frames[l.reached:]))
	flags := "--frames " + remaining
	if remaining != "" && l.hasDefaultRadius() { // a repaired frame could change the default
		if radius := l.radius(ctx); radius != 0 {
			flags = fmt.Sprint("--radius ", radius, " ", flags)
		}
	}
	switch {
	case stopped != nil && remaining != "":
		return fmt.Errorf("%w; %s; do the rest with %s", stopped, score, flags)
	case remaining != "":
		return fmt.Errorf("%s; redo the failed with %s", score, flags)
	case ctx.Err() == nil && stopped != nil:
		return stopped
	}
	l.inform("%s: %s (%s)", displayName(l.outputs[0].name.String(), "standard output"),
		score, sequence.FormatFrames(l.frames))
	return nil
}

func writeJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return stdoutFailure(encoder.Encode(v))
}

func stdoutFailure(err error) error {
	return files.Failure("to standard output", err)
}
