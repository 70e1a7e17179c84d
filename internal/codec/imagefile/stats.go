package imagefile

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// ChannelStats describes stored values. Min, Max and Mean are of the finite ones,
// and nil if there are none.
type ChannelStats struct {
	Min       *float32 `json:"min"`
	Max       *float32 `json:"max"`
	Mean      *float64 `json:"mean"`
	NonFinite int      `json:"non_finite"`
	CRC32     uint32   `json:"crc32"`
}

// Stats describes each channel of a part, or leaves nil for one that is subsampled. It reads the channels a few at
// a time: each pass decodes the file again, but a render with hundreds of channels is never in memory at once.
func (f *File) Stats(ctx context.Context, index, threads int, maxMemory int64) ([]*ChannelStats, error) {
	const valuesAtOnce, leastChannels = 1 << 24, 4
	part := f.Parts()[index]
	atOnce := max(leastChannels, valuesAtOnce/max(1, part.Data.Dx()*part.Data.Dy()))
	if part.Deep {
		atOnce = leastChannels
	}
	if err := memory.Check(f.Need(index, 1, threads), maxMemory); err != nil {
		return nil, named(f.Name, fmt.Errorf("a channel of %dx%d %w", part.Data.Dx(), part.Data.Dy(), err))
	}
	for f.Need(index, atOnce, threads) > memory.Limit(maxMemory) {
		atOnce /= 2
	}
	stats := make([]*ChannelStats, len(part.Channels))
	var readable []int
	for i, c := range part.Channels {
		if !c.Subsampled {
			readable = append(readable, i)
		}
	}
	for some := range slices.Chunk(readable, atOnce) {
		planes, err := readChannels(ctx, f, index, some, threads)
		if err != nil {
			return nil, err
		}
		if err := parallel.Each(ctx, len(some), threads, func(_, i int) { stats[some[i]] = measure(planes[i]) }); err != nil {
			return nil, err
		}
	}
	return stats, nil
}

func readChannels(ctx context.Context, f *File, part int, channels []int, threads int) ([][]float32, error) {
	if !f.Parts()[part].Deep {
		return f.Read(ctx, part, channels, threads)
	}
	deep, err := f.ReadDeep(ctx, part, channels, threads)
	if err != nil {
		return nil, err
	}
	return deep.Channels, nil
}

func measure(values []float32) *ChannelStats {
	const blockValues, quietNaN = 4096, 0x7fc00000
	stats := &ChannelStats{}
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
