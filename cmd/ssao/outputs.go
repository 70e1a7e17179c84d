package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/sequence"
)

type outputKind int

const (
	maskOutput outputKind = iota
	bentNormalOutput
	bounceOutput
	edgesOutput
	compositeOutput
	mergeOutput
	previewOutput
	outputKinds
)

func (k outputKind) flag() string {
	return [outputKinds]string{"output", "bent-normal", "bounce", "edges", "composite", "merge", "preview"}[k]
}

// String is the flag as people type it.
func (k outputKind) String() string {
	if k == maskOutput {
		return "-o"
	}
	return "--" + k.flag()
}

// onlyFormat is the format of an output that has no choice of format, compression or bit depth.
func (k outputKind) onlyFormat() imagefile.Format {
	return map[outputKind]imagefile.Format{mergeOutput: imagefile.EXR, previewOutput: imagefile.PNG}[k]
}

// output is one file of each frame.
type output struct {
	kind     outputKind
	name     sequence.Pattern
	encoding imagefile.Options
}

func (o output) isStdout() bool { return o.name.String() == stdio }

// isStream reports whether the output takes any number of frames, one after another.
func (o output) isStream() bool { return o.isStdout() || o.name.String() == os.DevNull }

// planOutputs names the outputs, the mask first, and settles how each is encoded.
func (from *inputs) planOutputs() (outputs []output, warnings []string, err error) {
	formatUsed := false
	for kind := range outputKinds {
		if kind != maskOutput && !from.wants(kind) {
			continue
		}
		o := output{kind: kind}
		if o.name, err = from.outputName(kind); err != nil {
			return nil, nil, err
		}
		_, unnamed := imagefile.FormatOf(o.name.String())
		formatUsed = formatUsed || unnamed != nil
		if o.encoding.Format, err = from.formatOf(o); err != nil {
			return nil, nil, err
		}
		outputs = append(outputs, o)
	}
	if mask, format := &outputs[0], from.encoding.Format; !formatUsed && format != "" && format != mask.encoding.Format {
		mask.encoding.Format = format
		warnings = append(warnings, fmt.Sprintf("%s is written as %s, whatever its extension says", mask.name, format))
	}
	return outputs, warnings, cmp.Or(from.checkStreams(outputs), from.applyEncoding(outputs))
}

func (from *inputs) outputName(kind outputKind) (sequence.Pattern, error) {
	typed := from.outputs[kind]
	switch typed {
	case "":
		return from.defaultOutputName()
	case stdio, "/dev/stdout":
		return sequence.Literal(stdio), nil
	}
	name := sequence.Parse(typed)
	if info, err := os.Stat(typed); err == nil && info.IsDir() || os.IsPathSeparator(typed[len(typed)-1]) {
		return name, usagef("%s %s is a folder; name a file in it", kind, typed)
	}
	switch {
	case from.isSequence() && !name.Numbered() && typed != os.DevNull && len(from.frames) > 1:
		return name, usagef("%s %s would be replaced by each frame; put #### or %%04d in its name", kind, typed)
	case from.isSequence():
		return name, nil
	case name.Padded():
		return name, usagef("%s %s has a place for a frame number, but no input has; name a sequence, or a plain output", kind, typed)
	}
	return sequence.Literal(typed), nil
}

func (from *inputs) defaultOutputName() (sequence.Pattern, error) {
	input := from.primary()
	if input.String() == stdio || isPipe(input.String()) {
		return input, usagef("an image from a pipe has no name to give the mask; use -o FILE, or -o - with --format")
	}
	if from.isSequence() && !input.Numbered() {
		return input, usagef("%s has no frame number to give the masks; use -o with #### in its name", input)
	}
	return input.Sibling("ao", "."+cmp.Or(from.encoding.Format, imagefile.EXR)), nil
}

func (from *inputs) formatOf(o output) (imagefile.Format, error) {
	name, only := o.name.String(), o.kind.onlyFormat()
	format, err := imagefile.FormatOf(name)
	switch {
	case only != "" && format != only && filepath.Ext(name) != "":
		return "", usagef("%s %s: this output is always %s; end its name with .%[3]s", o.kind, name, only)
	case only != "":
		return only, nil
	case err == nil:
		return format, nil
	case from.encoding.Format != "":
		return from.encoding.Format, nil
	case name == os.DevNull:
		return imagefile.PFM, nil
	case o.isStdout():
		return "", usagef("%s - needs --format, since there is no extension to go by", o.kind)
	}
	return "", usagef("%s %v", o.kind, err)
}

func (from *inputs) checkStreams(outputs []output) error {
	var users []string
	for _, o := range outputs {
		if o.isStdout() {
			users = append(users, o.kind.String()+" -")
		}
	}
	if len(users) > 0 && from.skipExisting {
		return usagef("--skip-existing cannot tell what %s has written; write files instead", users[0])
	}
	if from.json {
		users = append(users, "--json")
	}
	if len(users) > 1 {
		return usagef("%s and %s both write to standard output; send one to a file, or drop it", users[0], users[1])
	}
	return nil
}

// applyEncoding gives --compression and --bit-depth to the outputs whose formats have that value, and
// refuses a value that none has.
func (from *inputs) applyEncoding(outputs []output) error {
	for _, apply := range []func(*imagefile.Options){
		func(o *imagefile.Options) { o.Compression = from.encoding.Compression },
		func(o *imagefile.Options) { o.BitDepth = from.encoding.BitDepth },
	} {
		var faults []error
		for i, o := range outputs {
			if o.kind.onlyFormat() != "" {
				continue
			}
			apply(&o.encoding)
			err := o.encoding.Validate()
			if faults = append(faults, err); err == nil {
				outputs[i] = o
			}
		}
		if !slices.Contains(faults, nil) {
			return usagef("%v", faults[0])
		}
	}
	return nil
}
