package gbuffer

import (
	"context"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/parallel"
)

// readPasses reads every flat pass, upright and over the main pass's data window.
func (l *loader) readPasses(ctx context.Context) error {
	if l.depth != nil && l.lens != nil && l.pose != nil {
		l.position = nil // it has nothing to add
	}
	// A part's channels are compressed together, so each part is read once.
	var parts [][]*input
	for _, in := range []*input{l.depth, l.normal, l.position, l.color, l.back} {
		if in == nil || l.amongDeepSamples(in) {
			continue
		}
		if at := slices.IndexFunc(parts, func(part []*input) bool { return part[0].sharesPart(in) }); at >= 0 {
			parts[at] = append(parts[at], in)
		} else {
			parts = append(parts, []*input{in})
		}
	}
	if err := l.checkMemory(parts); err != nil {
		return err
	}
	// Each read uses every thread that it may, so reads overlap only when those are not limited.
	atOnce := min(l.Threads, 1)
	if err := parallel.Try(ctx, len(parts), atOnce, func(_, i int) error { return l.readPart(ctx, parts[i]) }); err != nil {
		return err
	}
	if l.normal != nil {
		for axis, plane := range l.normal.planes {
			if err := surface.ToUnitRange(ctx, plane, l.normal.kind(axis), l.Threads); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *loader) amongDeepSamples(in *input) bool {
	return l.depth != nil && l.depth.part().Deep && in != l.back && in.sharesPart(l.depth)
}

// readPart gives each of one part's passes planes of its own.
func (l *loader) readPart(ctx context.Context, inputs []*input) error {
	first := inputs[0]
	if first.part().Deep {
		return first.errorf("it is a deep image, which can only be the depth pass; flatten it with oiiotool --flatten")
	}
	err := share(inputs, func(channels []int) ([][]float32, error) {
		return first.file.Read(ctx, first.Part, channels, l.Threads)
	})
	for _, in := range inputs {
		if in == l.color && !in.covers.In(l.window.Data) {
			in.whole = slices.Clone(in.planes)
		}
		// NaN is background, a missing normal and black alike.
		for i, plane := range in.planes {
			in.planes[i] = surface.Reframe(plane, in.covers, l.window.Data, float32(math.NaN()))
		}
		if l.FlipY {
			l.flip(in)
		}
	}
	return err
}

func (l *loader) flip(in *input) {
	surface.FlipRows(l.width(), in.planes...)
	if in.whole != nil {
		// It turns about the middle of the data window, as the planes do.
		surface.FlipRows(in.covers.Dx(), in.whole...)
		in.covers = in.covers.Add(image.Pt(0, l.window.Data.Min.Y+l.window.Data.Max.Y-in.covers.Min.Y-in.covers.Max.Y))
	}
}

// share reads each channel once and hands it to the inputs, with copies for those that want it again.
func share(inputs []*input, read func(channels []int) ([][]float32, error)) error {
	var channels []int
	for _, in := range inputs {
		channels = append(channels, in.Channels...)
	}
	slices.Sort(channels)
	channels = slices.Compact(channels)
	planes, err := read(channels)
	if err != nil {
		return err
	}
	taken := make([]bool, len(planes))
	for _, in := range inputs {
		for _, channel := range in.Channels {
			at := slices.Index(channels, channel)
			plane := planes[at]
			if taken[at] {
				plane = slices.Clone(plane)
			}
			in.planes, taken[at] = append(in.planes, plane), true
		}
	}
	return nil
}

// chooseGrey reduces depth that was saved as a picture to the one channel that holds it. Depth is
// grey, or alone in red or in alpha; anything else is a colour picture, and would give a wrong mask.
func (l *loader) chooseGrey(ctx context.Context, in *input) error {
	if len(in.planes) < 3 {
		return nil
	}
	red, green, blue := in.planes[0], in.planes[1], in.planes[2]
	var coloured, lit int
	var othersUsed bool
	for i := range surface.Sample(len(red)) {
		const lossyCompression = 0.05
		if red[i] > 0 || red[i] < 0 {
			lit++
		}
		if math.Abs(float64(red[i]-green[i]))+math.Abs(float64(red[i]-blue[i])) > lossyCompression*math.Abs(float64(red[i])) {
			coloured++
		}
		othersUsed = othersUsed || green[i] > 0 && green[i] != green[0] || blue[i] > 0 && blue[i] != blue[0]
	}
	if othersUsed && coloured*10 > lit && !in.isUnrealDepth() {
		return in.errorf("it holds a colour picture and no channel named as depth; "+
			"render a depth pass, or if %q is one, use --depth-channel to say so", in.channel(0).Name)
	}
	in.Channels, in.planes = in.Channels[:1], [][]float32{red}
	if in.Alpha >= 0 && in.part().Channels[in.Alpha].Kind.Max() == 0 && !slices.ContainsFunc(red, func(v float32) bool { return v > 0 || v < 0 }) {
		in.Channels, in.planes = []int{in.Alpha}, nil
		return l.readPart(ctx, []*input{in})
	}
	return nil
}

// isUnrealDepth knows the WorldDepth pass of Unreal's Movie Render Queue, which may hold other data in green and
// blue, by its file's name. Failing that, by Unreal's header and by centimetres, which no exposed picture reaches.
func (in *input) isUnrealDepth() bool {
	if in.kind(0).Encoded() {
		return false
	}
	if strings.Contains(strings.ToLower(filepath.Base(in.path)), "worlddepth") {
		return true
	}
	const nearClip = 10 // Unreal's default
	far := 0
	for i := range surface.Sample(len(in.planes[0])) {
		if in.planes[0][i] >= nearClip {
			far++
		} else {
			far--
		}
	}
	return far > 0 && slices.ContainsFunc(in.part().Attributes, func(a raster.Attribute) bool { return strings.HasPrefix(a.Name, "unreal/") })
}
