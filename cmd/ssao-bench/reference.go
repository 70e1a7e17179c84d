package main

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
)

// ownPasses returns the user's frame, with its reference if there is one.
func (s *suite) ownPasses(ctx context.Context) (*subject, error) {
	g, report, err := gbuffer.Load(ctx, s.source)
	if err != nil {
		return nil, err
	}
	user := newSubject(filepath.Base(s.source.Depth), g, cmp.Or(s.radius, g.DefaultRadius()))
	user.source = s.source
	if user.foreground == 0 {
		return nil, fmt.Errorf("%s is all background, so there is nothing to measure", s.source.Depth)
	}
	s.say("%s: %s, radius %.4g", user.name, report.Summary(), user.radius)
	for _, warning := range report.Warnings {
		s.say("warning: %s", warning)
	}
	if s.reference == "" {
		s.say("without --reference there is no error to measure, and no chart")
		return user, nil
	}
	mask, err := readMask(ctx, s.reference, s.referenceChannel, user.size)
	if err != nil {
		return nil, err
	}
	for i, v := range mask.Pix {
		if g.Depth.Pix[i] > 0 && !(math.Abs(float64(v)-0.5) < 0.6) {
			return nil, fmt.Errorf("%s holds %g at (%d, %d), but a mask runs from 0 to 1; choose it with --reference-channel",
				s.reference, v, i%mask.W, i/mask.W)
		}
	}
	user.truth = &truth{mask: mask, depth: g.Depth, stride: 1}
	return user, nil
}

// readMask reads one channel, in 0..1 if it is stored as integers.
func readMask(ctx context.Context, path, name string, size image.Point) (*gbuffer.Plane, error) {
	file, err := imagefile.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	at, err := findMask(file.Parts(), name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	part := file.Parts()[at.part]
	if found := part.Data.Size(); found != size {
		return nil, fmt.Errorf("%s is %dx%d, but the depth pass is %dx%d; render them alike", path, found.X, found.Y, size.X, size.Y)
	}
	planes, err := file.Read(ctx, at.part, []int{at.channel}, 0)
	if err != nil {
		return nil, err
	}
	if whole := float32(part.Channels[at.channel].Kind.Max()); whole > 0 {
		for i := range planes[0] {
			planes[0][i] /= whole
		}
	}
	return &gbuffer.Plane{Pix: planes[0], W: size.X, H: size.Y}, nil
}

type channelAt struct{ part, channel int }

var (
	occlusionChannel = regexp.MustCompile(`(?i)(^|[._ ])(ao|(ambient_?)?occlusion)(\.(r|red|y|v))?$`)
	plainChannel     = regexp.MustCompile(`^[RYV]$`)
)

// findMask finds the named channel or, without a name, the one that is named for occlusion, or else the
// first channel of a plain image.
func findMask(parts []raster.Part, name string) (channelAt, error) {
	var (
		names            []string
		named, occlusion []channelAt
		plain            []channelAt
		onlyColor        = len(parts) == 1
	)
	for p, part := range parts {
		for c, channel := range part.Channels {
			full := channel.Name
			if len(parts) > 1 && !strings.HasPrefix(full, part.Name+".") {
				full = part.Name + "." + full
			}
			switch at := (channelAt{p, c}); {
			case full == name:
				named = append(named, at)
			case occlusionChannel.MatchString(full):
				occlusion = append(occlusion, at)
			case plainChannel.MatchString(full):
				plain = append(plain, at)
			case !slices.Contains([]string{"G", "B", "A"}, full):
				onlyColor = false
			}
			names = append(names, full)
		}
	}
	switch {
	case len(named) == 1:
		return named[0], nil
	case name != "":
		return channelAt{}, fmt.Errorf("it has no channel %q; --reference-channel takes one of %.400s", name, strings.Join(names, ", "))
	case len(occlusion) == 1:
		return occlusion[0], nil
	case len(occlusion) == 0 && len(plain) == 1 && onlyColor:
		return plain[0], nil
	}
	return channelAt{}, fmt.Errorf("it is not plain which channel is the mask; give --reference-channel one of %.400s", strings.Join(names, ", "))
}
