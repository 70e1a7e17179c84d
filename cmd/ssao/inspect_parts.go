package main

import (
	"context"
	"errors"
	"image"
	"slices"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
)

type partInfo struct {
	File        string        `json:"file"`
	Format      string        `json:"format"`
	Index       int           `json:"index"` // within its file
	Name        string        `json:"name,omitempty"`
	Data        windowInfo    `json:"data_window"`
	Display     windowInfo    `json:"display_window"`
	PixelAspect float64       `json:"pixel_aspect"`
	Compression string        `json:"compression,omitempty"`
	Deep        bool          `json:"deep"`
	Channels    []channelInfo `json:"channels"`
}

type windowInfo struct {
	X      int `json:"x"`
	Y      int `json:"y"`
	Width  int `json:"width"`
	Height int `json:"height"`
}

type channelInfo struct {
	Name       string `json:"name"`
	Type       string `json:"type"`
	Subsampled bool   `json:"subsampled,omitempty"`
	*imagefile.ChannelStats
}

// describeFiles lists the parts of each of a frame's images, the depth file's first.
func describeFiles(ctx context.Context, from *inputs, number int, stats bool) ([]partInfo, error) {
	source := from.shot.Source(number)
	var parts []partInfo
	for _, path := range imageFiles(&source) {
		if *path == "" || slices.ContainsFunc(parts, func(p partInfo) bool { return p.File == *path }) {
			continue
		}
		file, err := from.openImage(*path)
		if err != nil {
			return nil, err
		}
		for i, part := range file.Parts() {
			info := describePart(part)
			info.File, info.Format, info.Index = *path, file.Format, i
			if stats && err == nil {
				var measured []*imagefile.ChannelStats
				measured, err = file.Stats(ctx, i, source.Threads, source.MaxMemory)
				for c, one := range measured {
					info.Channels[c].ChannelStats = one
				}
			}
			parts = append(parts, info)
		}
		if err := errors.Join(err, file.Close()); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

func (from *inputs) openImage(path string) (*imagefile.File, error) {
	if path == stdio {
		return imagefile.FromBytes("standard input", from.stdin)
	}
	return imagefile.Open(path)
}

func describePart(part raster.Part) partInfo {
	window := func(r image.Rectangle) windowInfo { return windowInfo{r.Min.X, r.Min.Y, r.Dx(), r.Dy()} }
	info := partInfo{
		Name: part.Name, Data: window(part.Data), Display: window(part.Display),
		PixelAspect: part.PixelAspect, Compression: part.Compression, Deep: part.Deep,
	}
	for _, c := range part.Channels {
		info.Channels = append(info.Channels, channelInfo{Name: c.Name, Type: c.Kind.String(), Subsampled: c.Subsampled})
	}
	return info
}
