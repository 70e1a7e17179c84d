// Package shot computes the frames of a sequence: with one radius and one reading of the passes, and if asked
// with the help of the frames around each. A frame's result does not depend on which others are computed.
package shot

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/memory/footprint"
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/ssao"
)

// Options describe a shot.
type Options struct {
	// Source's paths may hold #### or %04d in place of the frame number. Its Like and Stdin are not used, and
	// its MaxMemory covers a frame together with its context.
	Source gbuffer.Source
	// Lead is the pattern that says which frames exist. If it is empty, that of depth or position does.
	Lead string
	// Stdin is the image that the path "-" names.
	Stdin []byte
	// Occlusion is every frame's options. A Radius of 0 is replaced by that of the [Reference].
	Occlusion ssao.Options
	// Context lets the cone and horizon methods use frames up to this many numbers away; 0 to a million.
	Context int
	// Prepare, if not nil, completes each frame that is read, as with its own mattes and occluders.
	Prepare func(context.Context, *Frame) error
	// Wait is for a program that loads a frame while it still works on up to two others. [Shot.Load] calls it
	// if they might not all fit in memory, and it must return once those are finished.
	Wait func()
}

// Shot is a sequence of frames. Its methods are for one goroutine at a time.
type Shot struct {
	options  Options
	onDisk   []int
	patterns map[string]sequence.Pattern // by their names as given
	basis    *basis
	window   map[int]*member // the last frame that was loaded, and its context
	current  int             // that frame's number
	inFlight [2]int64        // the bytes of the frames that the caller may still hold
}

// Open lists the frames on disk. If no name holds a frame number, the shot is the lone frame 0.
func Open(o Options) (*Shot, error) {
	if o.Context < 0 || o.Context > sequence.MaxFrames {
		return nil, &ssao.OptionError{Option: "context", Problem: fmt.Sprintf("is %d; it must be 0 to %d", o.Context, sequence.MaxFrames)}
	}
	s := &Shot{options: o, basis: &basis{}, patterns: map[string]sequence.Pattern{}, window: map[int]*member{}}
	for _, name := range append(paths(&o.Source), &o.Lead) {
		if _, known := s.patterns[*name]; !known {
			s.patterns[*name] = sequence.ParseInput(*name)
		}
	}
	if lead := s.patterns[cmp.Or(o.Lead, o.Source.Depth, o.Source.Position)]; lead.Numbered() {
		var err error
		if s.onDisk, err = lead.OnDisk(); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s: cannot list its frames: %w", lead, err)
		}
	}
	return s, nil
}

// OnDisk returns the numbers of the frames that exist, in rising order. The slice must not be changed.
func (s *Shot) OnDisk() []int { return s.onDisk }

// Source names one frame's files.
func (s *Shot) Source(number int) gbuffer.Source {
	source := s.options.Source
	for _, name := range paths(&source) {
		*name = s.patterns[*name].Find(number)
	}
	if !source.WantColor {
		source.Color = ""
	}
	source.Stdin, source.Like = bytes.NewReader(s.options.Stdin), nil
	return source
}

func paths(s *gbuffer.Source) []*string {
	return []*string{&s.Depth, &s.Position, &s.Normal, &s.Color, &s.BackDepth, &s.Camera}
}

// Load reads a frame. With a context it also reads the frames that lend to it, and computes each one's mask
// alone. Those are kept for the frames that follow, so load them in rising order.
func (s *Shot) Load(ctx context.Context, number int) (*Frame, error) {
	lenders := s.lenders(number)
	s.slide(number, lenders)
	m := s.window[number]
	if m == nil || m.frame == nil && m.err == nil {
		delete(s.window, number)
		m = s.fetch(ctx, number)
	}
	if err := cmp.Or(m.err, ctx.Err()); err != nil {
		return nil, err
	}
	f := m.frame
	if s.usesContext() {
		s.window[number] = m
		err := s.gather(ctx, f, m.view, lenders)
		if m.frame = nil; err != nil {
			return nil, err
		}
		if err := s.makeRoom(footprint.Frame(f.GBuffer, f.Options)); err != nil {
			return nil, err
		}
	}
	if s.options.Wait != nil {
		s.inFlight = [2]int64{s.inFlight[1], s.workingBytes(f)}
	}
	return f, nil
}

// read takes the shot's conventions, and replaces a radius of 0 by the frame's default.
func (s *Shot) read(ctx context.Context, number int, radius float64, maxMemory int64) (*Frame, error) {
	source := s.Source(number)
	if source.MaxMemory = maxMemory; number != s.basis.first {
		source.Like = s.basis.report
	}
	g, report, err := gbuffer.Load(ctx, source)
	if err != nil {
		return nil, err
	}
	f := &Frame{Number: number, GBuffer: g, Report: report, Options: s.options.Occlusion}
	if f.Radius = radius; radius == 0 {
		f.Radius = g.DefaultRadius()
	}
	return f, nil
}

func (s *Shot) radius() float64 { return cmp.Or(s.options.Occlusion.Radius, s.basis.Radius) }
