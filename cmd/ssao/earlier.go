package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/imagefile"
)

// This file compares a run with the masks that earlier runs left.

// isDone reports whether all of a frame's files exist and can be read to their ends.
func (j *job) isDone(ctx context.Context, number int) bool {
	stored := slices.DeleteFunc(slices.Clone(j.outputs), output.isStream)
	return len(stored) > 0 && !slices.ContainsFunc(stored, func(o output) bool {
		return !isWhole(ctx, o.name.Path(number), j.options.Threads)
	})
}

func isWhole(ctx context.Context, path string, threads int) bool {
	file := openStored(path)
	if file == nil {
		return false
	}
	var err error
	if last := len(file.Parts()) - 1; file.Parts()[last].Deep {
		_, err = file.ReadDeep(ctx, last, []int{0}, threads)
	} else {
		_, err = file.Read(ctx, last, []int{0}, threads)
	}
	return cmp.Or(err, file.Close()) == nil
}

// openStored returns nil unless path is an image on disk. A pipe would block.
func openStored(path string) *imagefile.File {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, _ := imagefile.Open(path)
	return file
}

// recordedFlags returns the flags in a mask's header, each with its value, or nil.
func recordedFlags(path string) []string {
	file := openStored(path)
	if file == nil {
		return nil
	}
	_ = file.Close() // the header has been read
	recorded, _ := file.Parts()[0].Attribute(settingsAttribute)
	return splitFlags(strings.Join(recorded.Text, ""))
}

func splitFlags(line string) []string {
	flags := strings.Split(" "+line, " --")[1:]
	for i := range flags {
		flags[i] = "--" + flags[i]
	}
	return flags
}

const radiusFlag = "--radius "

func isRadius(flag string) bool { return strings.HasPrefix(flag, radiusFlag) }

// staleness warns of the ways in which a skipped frame's mask is not what this run would write.
func (j *job) staleness(ctx context.Context, number int) (warnings []string) {
	const remedy = "; run without --skip-existing to redo such frames"
	mask := j.outputs[0].name.Path(number)
	if then := recordedFlags(mask); len(then) > 0 {
		now, radius := splitFlags(j.resultFlags(j.flagsWithoutEffect())), j.radius(ctx)
		if radius != 0 && hasRadius(j.options.Method) {
			now = append(now, fmt.Sprint(radiusFlag, radius))
		} else {
			then = slices.DeleteFunc(then, isRadius)
		}
		if was, is := onlyIn(then, now), onlyIn(now, then); was != is {
			warnings = append(warnings, fmt.Sprintf("the skipped mask was made with %s, and this run has %s%s", was, is, remedy))
		}
	}
	made, err := os.Stat(mask)
	if err == nil && slices.ContainsFunc(j.inputNames(), func(name string) bool {
		input, err := os.Stat(j.patterns[name].Find(number))
		return err == nil && input.ModTime().After(made.ModTime())
	}) {
		warnings = append(warnings, "an input is newer than the skipped mask"+remedy)
	}
	return warnings
}

func onlyIn(flags, others []string) string {
	only := slices.DeleteFunc(slices.Clone(flags), func(flag string) bool { return slices.Contains(others, flag) })
	return cmp.Or(strings.Join(only, " "), "the defaults")
}

// radiusClash warns, once in a run, if the nearest mask on either side that the run leaves alone has another radius.
func (j *job) radiusClash(f *frame) []string {
	if j.radiusCompared || !hasRadius(j.options.Method) {
		return nil
	}
	j.radiusCompared = true
	others := slices.DeleteFunc(slices.Clone(j.masks), func(number int) bool { return holds(j.present, number) })
	after, _ := slices.BinarySearch(others, f.number)
	for _, number := range others[max(after-1, 0):min(after+1, len(others))] {
		path := j.outputs[0].name.Path(number)
		flags := recordedFlags(path)
		if i := slices.IndexFunc(flags, isRadius); i >= 0 && flags[i] != fmt.Sprint(radiusFlag, f.radius) {
			return []string{fmt.Sprintf("%s has radius %s, but this run has %v; give %s to match it, or redo the whole shot",
				path, flags[i][len(radiusFlag):], f.radius, flags[i])}
		}
	}
	return nil
}
