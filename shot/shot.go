// Package shot loads the frames of a sequence, so that all of them are read alike however the work is split.
package shot

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/sequence"
)

// Options name a shot's files.
type Options struct {
	// Source's paths may hold #### or %04d in place of the frame number. Its Like and Stdin are not used.
	Source gbuffer.Source
	// Lead is the pattern that says which frames exist. Without a number in it, the shot is the lone frame 0.
	Lead string
	// Stdin is the image that the path "-" names.
	Stdin []byte
	// Radius is that of every frame, or 0 for the reference frame's default.
	Radius float64
}

// Shot is a sequence of frames. Its methods are for one goroutine at a time.
type Shot struct {
	options   Options
	onDisk    []int
	reference *reference // nil until the first frame is loaded
}

// reference is the frame that gives every other its conventions and its default radius.
type reference struct {
	number int
	report *gbuffer.Report // nil if no frame on disk can serve
	radius float64
}

// Frame is a frame as it was loaded.
type Frame struct {
	GBuffer *gbuffer.GBuffer
	Report  *gbuffer.Report
	Radius  float64
}

// Open lists the frames on disk.
func Open(o Options) (*Shot, error) {
	s := &Shot{options: o}
	if lead := sequence.Parse(o.Lead); lead.Numbered() {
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
	for _, name := range []*string{&source.Depth, &source.Position, &source.Normal, &source.Color, &source.BackDepth, &source.Camera} {
		*name = sequence.Parse(*name).Find(number)
	}
	if !source.WantColor {
		source.Color = ""
	}
	source.Stdin, source.Like = bytes.NewReader(s.options.Stdin), nil
	return source
}

// Load reads a frame, in the light of the reference frame.
func (s *Shot) Load(ctx context.Context, number int) (*Frame, error) {
	if s.reference == nil {
		if f := s.findReference(ctx); f != nil && s.reference.number == number {
			return f, nil
		}
	}
	source := s.Source(number)
	if number != s.reference.number {
		source.Like = s.reference.report
	}
	return load(ctx, source, cmp.Or(s.reference.radius, s.options.Radius))
}

// Reference returns the number of the frame that sets the conventions and the radius, if one can.
func (s *Shot) Reference(ctx context.Context) (number int, found bool) {
	if s.reference == nil {
		s.findReference(ctx)
	}
	return s.reference.number, s.reference.report != nil
}

// findReference loads the first readable frame on disk, whichever frames were asked for, so that every
// chunk of a shot agrees. A frame of nothing but background tells nothing, and is passed over.
func (s *Shot) findReference(ctx context.Context) *Frame {
	s.reference = &reference{}
	for _, number := range s.onDisk {
		f, err := load(ctx, s.Source(number), s.options.Radius)
		if ctx.Err() != nil {
			break
		}
		if err == nil && slices.ContainsFunc(f.GBuffer.Depth.Pix, func(z float32) bool { return z > 0 }) {
			s.reference = &reference{number, f.Report, f.Radius}
			return f
		}
	}
	return nil
}

// load replaces a radius of 0 by the frame's default.
func load(ctx context.Context, source gbuffer.Source, radius float64) (*Frame, error) {
	g, report, err := gbuffer.Load(ctx, source)
	if err != nil {
		return nil, err
	}
	if radius == 0 {
		radius = g.DefaultRadius()
	}
	return &Frame{g, report, radius}, nil
}
