package main

import (
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/imagefile"
	"github.com/ssao/ssao/internal/raster"
	"github.com/ssao/ssao/internal/rows"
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
	*channelStats
}

// channelStats describes stored values. Min, Max and Mean are of the finite ones,
// and nil if there are none.
type channelStats struct {
	Min       *float32 `json:"min"`
	Max       *float32 `json:"max"`
	Mean      *float64 `json:"mean"`
	NonFinite int      `json:"non_finite"`
	CRC32     uint32   `json:"crc32"`
}

// describeFiles lists the parts of each of a frame's images, the depth file's first.
func describeFiles(ctx context.Context, sh *shot, number int, stats bool) ([]partInfo, error) {
	source := sh.sourceOf(number)
	var parts []partInfo
	for _, path := range imageFiles(&source) {
		if *path == "" || slices.ContainsFunc(parts, func(p partInfo) bool { return p.File == *path }) {
			continue
		}
		file, err := sh.openImage(*path)
		if err != nil {
			return nil, err
		}
		for i, part := range file.Parts() {
			info := describePart(part)
			info.File, info.Format, info.Index = *path, file.Format, i
			if stats && err == nil {
				err = measurePart(ctx, file, i, info.Channels, source.Threads)
			}
			parts = append(parts, info)
		}
		if err := errors.Join(err, file.Close()); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

func (sh *shot) openImage(path string) (*imagefile.File, error) {
	if path == stdio {
		return imagefile.FromBytes("standard input", sh.stdin)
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

// measurePart reads the channels a few at a time: each pass decodes the file again, but a render with
// hundreds of channels is never in memory at once.
func measurePart(ctx context.Context, file *imagefile.File, index int, channels []channelInfo, threads int) error {
	const valuesAtOnce, leastChannels = 1 << 24, 4
	part := file.Parts()[index]
	atOnce := max(leastChannels, valuesAtOnce/max(1, part.Data.Dx()*part.Data.Dy()))
	if part.Deep {
		atOnce = leastChannels
	}
	var readable []int
	for i, c := range channels {
		if !c.Subsampled {
			readable = append(readable, i)
		}
	}
	for some := range slices.Chunk(readable, atOnce) {
		planes, err := readChannels(ctx, file, index, some, threads)
		if err != nil {
			return err
		}
		if err := rows.Each(ctx, len(some), threads, func(_, i int) { channels[some[i]].channelStats = measure(planes[i]) }); err != nil {
			return err
		}
	}
	return nil
}

func readChannels(ctx context.Context, file *imagefile.File, part int, channels []int, threads int) ([][]float32, error) {
	if !file.Parts()[part].Deep {
		return file.Read(ctx, part, channels, threads)
	}
	deep, err := file.ReadDeep(ctx, part, channels, threads)
	if err != nil {
		return nil, err
	}
	return deep.Channels, nil
}

func measure(values []float32) *channelStats {
	const blockValues, quietNaN = 4096, 0x7fc00000
	stats := &channelStats{}
	low, high, sum := float32(math.Inf(1)), float32(math.Inf(-1)), 0.0
	encoded := make([]byte, 0, 4*blockValues)
	for block := range slices.Chunk(values, blockValues) {
		for _, v := range block {
			bits, wide := math.Float32bits(v), float64(v)
			if math.IsNaN(wide) {
				bits = quietNaN
			}
			if math.Abs(wide) <= math.MaxFloat32 {
				low, high, sum = min(low, v), max(high, v), sum+wide
			} else {
				stats.NonFinite++
			}
			encoded = binary.LittleEndian.AppendUint32(encoded, bits)
		}
		stats.CRC32, encoded = crc32.Update(stats.CRC32, crc32.IEEETable, encoded), encoded[:0]
	}
	if finite := len(values) - stats.NonFinite; finite > 0 {
		stats.Min, stats.Max, stats.Mean = &low, &high, new(sum/float64(finite))
	}
	return stats
}
