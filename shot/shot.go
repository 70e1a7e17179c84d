// Package shot loads the frames of a sequence, so that all of them are read alike however the work is split.
package shot

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/sequence"
)

// Options name a shot's files.
type Options struct {
	// Source's paths may hold #### or %04d in place of the frame number. Its Like and Stdin are not used.
	Source gbuffer.Source
	// Lead is the pattern that says which frames exist. Without a number in it, the shot is the lone frame 0.
	// If it is empty, the depth or position pass leads.
	Lead string
	// Stdin is the image that the path "-" names.
	Stdin []byte
	// Radius is that of every frame, or 0 for the reference frame's default.
	Radius float64
}

// Shot is a sequence of frames. Its methods are for one goroutine at a time.
type Shot struct {
	options  Options
	onDisk   []int
	patterns map[string]sequence.Pattern // by their names as given
	basis    *basis                      // nil until the first frame is loaded
}

// Frame is a frame as it was loaded.
type Frame struct {
	GBuffer *gbuffer.GBuffer
	Report  *gbuffer.Report
	Radius  float64
}

// Open lists the frames on disk.
func Open(o Options) (*Shot, error) {
	s := &Shot{options: o, patterns: map[string]sequence.Pattern{}}
	for _, name := range append(paths(&o.Source), &o.Lead) {
		s.patterns[*name] = sequence.ParseInput(*name)
	}
	if lead := s.patterns[cmp.Or(o.Lead, o.Source.Depth, o.Source.Position)]; lead.Numbered() {
		var err error
		if s.onDisk, err = lead.OnDisk(); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s: cannot list its frames: %w", lead, err)
		}
	}
	return s, nil
}

// OnDisk returns the numbers of the frames that exist, in order.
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

// Load reads a frame, with the shot's conventions and radius.
func (s *Shot) Load(ctx context.Context, number int) (*Frame, error) {
	if s.basis == nil {
		if f := s.findBasis(ctx, number); f != nil {
			return f, nil
		}
	}
	return s.read(ctx, number, cmp.Or(s.options.Radius, s.basis.Radius))
}

// read replaces a radius of 0 by the frame's default.
func (s *Shot) read(ctx context.Context, number int, radius float64) (*Frame, error) {
	source := s.Source(number)
	if number != s.basis.first {
		source.Like = s.basis.report
	}
	g, report, err := gbuffer.Load(ctx, source)
	if err != nil {
		return nil, err
	}
	if radius == 0 {
		radius = g.DefaultRadius()
	}
	return &Frame{GBuffer: g, Report: report, Radius: radius}, nil
}
