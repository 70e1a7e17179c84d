package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/sequence"
)

// stdio is the file name of standard input and output.
const stdio = "-"

// shot is the input side of a run. A lone frame is a shot of one, in which no name is numbered.
type shot struct {
	*settings
	patterns map[string]sequence.Pattern // each input file's, by its name as typed
	lead     sequence.Pattern            // the first numbered input, which says what frames exist
	onDisk   []int
	frames   []int // the ones asked for
	stdin    []byte

	reference *reference // nil until a sequence's first frame is loaded
}

// reference is the frame that gives every other its conventions and its default radius.
type reference struct {
	number int
	report *gbuffer.Report // nil if no frame on disk can serve
	radius float64
}

// passes is a frame as it was loaded.
type passes struct {
	gbuffer *gbuffer.GBuffer
	report  *gbuffer.Report
	radius  float64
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
	return names
}

func newShot(s *settings) (*shot, error) {
	sh := &shot{settings: s, patterns: map[string]sequence.Pattern{}, frames: []int{0}}
	for _, name := range s.inputNames() {
		sh.patterns[name] = sequence.Parse(name)
		if !sh.isSequence() {
			sh.lead = sh.patterns[name]
		}
	}
	if !sh.isSequence() {
		if s.frames != nil {
			return nil, usagef("--frames needs a sequence; put #### or %%04d in place of the frame number in %s", sh.primary())
		}
		return sh, nil
	}
	var err error
	if sh.onDisk, err = sh.lead.OnDisk(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: cannot list its frames: %w", sh.lead, err)
	}
	if sh.frames = s.frames; sh.frames == nil {
		sh.frames = sh.onDisk
	}
	if len(sh.frames) == 0 {
		return nil, errors.New(sh.nothingOnDisk())
	}
	return sh, refusePipes("a sequence", inputFiles(&s.source)...)
}

func (sh *shot) nothingOnDisk() string {
	return fmt.Sprintf("%s: no such file, and no frames such as %s; check the folder and the number of digits",
		sh.lead, sh.lead.Path(1))
}

func (sh *shot) isSequence() bool { return sh.lead.Numbered() }

// primary is the input that outputs are named after.
func (sh *shot) primary() sequence.Pattern {
	return sh.patterns[cmp.Or(sh.source.Depth, sh.source.Position)]
}

func (sh *shot) readStdin(stdin io.Reader) (err error) {
	if !slices.Contains(sh.inputNames(), stdio) {
		return nil
	}
	if isTerminal(stdin) {
		return usagef("- reads an image from standard input, which is a terminal; pipe one in or name a file")
	}
	if sh.stdin, err = io.ReadAll(stdin); err != nil {
		return fmt.Errorf("standard input: %w", err)
	}
	return nil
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

func (sh *shot) sourceOf(number int) gbuffer.Source {
	source := sh.source
	for _, name := range inputFiles(&source) {
		*name = sh.patterns[*name].Find(number)
	}
	if !source.WantColor {
		source.Color = ""
	}
	source.Stdin = bytes.NewReader(sh.stdin)
	return source
}

// load reads a frame, in the light of the sequence's reference frame.
func (sh *shot) load(ctx context.Context, number int) (*passes, error) {
	if sh.reference == nil {
		if p := sh.findReference(ctx); p != nil && sh.reference.number == number {
			return p, nil
		}
	}
	source := sh.sourceOf(number)
	if number != sh.reference.number {
		source.Like = sh.reference.report
	}
	return loadPasses(ctx, source, cmp.Or(sh.reference.radius, sh.options.Radius))
}

// findReference loads the first readable frame on disk, whichever frames were asked for, so that every
// chunk of a shot agrees. A frame of nothing but background tells nothing, and is passed over.
func (sh *shot) findReference(ctx context.Context) *passes {
	sh.reference = &reference{}
	for _, number := range sh.onDisk {
		p, err := loadPasses(ctx, sh.sourceOf(number), sh.options.Radius)
		if ctx.Err() != nil {
			break
		}
		if err == nil && slices.ContainsFunc(p.gbuffer.Depth.Pix, func(z float32) bool { return z > 0 }) {
			sh.reference = &reference{number, p.report, p.radius}
			return p
		}
	}
	return nil
}

// loadPasses loads a frame. A radius of 0 is replaced by the frame's default.
func loadPasses(ctx context.Context, source gbuffer.Source, radius float64) (*passes, error) {
	g, report, err := gbuffer.Load(ctx, source)
	if err != nil {
		return nil, err
	}
	if radius == 0 {
		radius = g.DefaultRadius()
	}
	return &passes{g, report, radius}, nil
}
