package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/shot"
)

// stdio is the file name of standard input and output.
const stdio = "-"

// inputs is the input side of a run. A lone frame is a shot of one, in which no name is numbered.
type inputs struct {
	*settings
	shot     *shot.Shot
	patterns map[string]sequence.Pattern // each input file's, by its name as typed
	lead     sequence.Pattern            // the first numbered input, which says what frames exist
	frames   []int                       // the ones asked for
	present  []int                       // those of them that are on disk
	stdin    []byte
}

// imageFiles points at the names of a source's images.
func imageFiles(s *gbuffer.Source) []*string {
	return []*string{&s.Depth, &s.Position, &s.Normal, &s.Color, &s.BackDepth}
}

func inputFiles(s *gbuffer.Source) []*string { return append(imageFiles(s), &s.Camera) }

// inputNames lists every input as it was typed.
func (s *settings) inputNames() []string {
	var names []string
	for _, name := range append(inputFiles(&s.source), &s.occluders, &s.voxels) {
		if *name != "" {
			names = append(names, *name)
		}
	}
	return append(names, s.matteFiles()...)
}

func newInputs(s *settings) (*inputs, error) {
	from := &inputs{settings: s, patterns: map[string]sequence.Pattern{}, frames: []int{0}, present: []int{0}}
	for _, name := range s.inputNames() {
		from.patterns[name] = sequence.ParseInput(name)
		if !from.isSequence() {
			from.lead = from.patterns[name]
		}
	}
	if !from.isSequence() && s.frames != nil {
		return nil, usagef("--frames needs a sequence; put #### or %%04d in place of the frame number in %s", from.primary())
	}
	if err := from.openShot(); err != nil || !from.isSequence() {
		return from, err
	}
	if from.frames = s.frames; from.frames == nil {
		from.frames = from.shot.OnDisk()
	}
	if len(from.frames) == 0 {
		return nil, errors.New(from.nothingOnDisk())
	}
	from.present = slices.DeleteFunc(slices.Clone(from.shot.OnDisk()), func(number int) bool { return !holds(from.frames, number) })
	return from, refusePipes("a sequence", inputFiles(&s.source)...)
}

func holds(rising []int, number int) bool {
	_, found := slices.BinarySearch(rising, number)
	return found
}

func (from *inputs) openShot() (err error) {
	from.shot, err = shot.Open(from.shotOptions())
	return err
}

// shotOptions load a frame's passes and no more.
func (from *inputs) shotOptions() shot.Options {
	return shot.Options{Source: from.source, Lead: from.lead.String(), Stdin: from.stdin, Occlusion: from.options}
}

func (from *inputs) nothingOnDisk() string {
	return fmt.Sprintf("%s: no such file, and no frames such as %s; check the folder and the number of digits",
		from.lead, from.lead.Path(1))
}

// missingFrames warns of what is not on disk, where no frame's own failure will say it.
func (from *inputs) missingFrames() []string {
	switch gaps := sequence.Gaps(from.frames); {
	case from.isSequence() && len(from.shot.OnDisk()) == 0:
		return []string{from.nothingOnDisk()}
	case gaps != "" && from.settings.frames == nil:
		return []string{fmt.Sprintf("%s: frames are missing from the disk: %s", from.lead, gaps)}
	}
	return nil
}

func (from *inputs) isSequence() bool { return from.lead.Numbered() }

// primary is the input that outputs are named after.
func (from *inputs) primary() sequence.Pattern {
	return from.patterns[cmp.Or(from.source.Depth, from.source.Position)]
}

func (from *inputs) readStdin(stdin io.Reader) (err error) {
	if !slices.Contains(from.inputNames(), stdio) {
		return nil
	}
	if isTerminal(stdin) {
		return usagef("- reads an image from standard input, which is a terminal; pipe one in or name a file")
	}
	if from.stdin, err = memory.ReadAll(stdin, from.source.MaxMemory); err != nil {
		return fmt.Errorf("standard input: %w", err)
	}
	return from.openShot()
}

// refusePipes refuses inputs that would be empty, or would block, when read again.
func refusePipes(because string, names ...*string) error {
	for _, name := range names {
		if isPipe(*name) {
			return usagef("%s is a pipe, but %s reads it more than once; name a file, or send an image to -", *name, because)
		}
	}
	return nil
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&fs.ModeNamedPipe != 0
}
