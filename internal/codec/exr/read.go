package exr

import (
	"context"
	"fmt"
	"slices"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// Read decodes some channels of a flat part at full resolution. Each sample of a subsampled channel
// is repeated over the pixels that it stands for.
func (f *File) Read(ctx context.Context, part int, channels []int, threads int) ([][]float32, error) {
	p, err := f.decodable(part)
	if err != nil {
		return nil, err
	}
	if p.deep {
		return nil, f.inPart(part, unsupported("deep pixels where flat ones are needed; flatten them with: oiiotool IN.exr --flatten -o OUT.exr"))
	}
	planes, err := p.newPlanes(channels, p.data.Dx()*p.data.Dy())
	if err != nil {
		return nil, err
	}
	wanted, count := planes.wanted(), p.grid.fullSize()
	readers := make([]chunkReader, parallel.Workers(count, threads))
	err = parallel.Try(ctx, count, threads, func(worker, index int) error {
		bounds := p.grid.cell(index).bounds
		return readers[worker].decode(f, p, index, wanted, func(channel, y int, values []byte) {
			c, width := &p.channels[channel], p.data.Dx()
			rest := planes[channel][(y-p.data.Min.Y)*width+bounds.Min.X-p.data.Min.X:]
			c.Type.Floats(rest, values)
			if c.Subsampled() {
				spread(rest[:width*c.YSampling], width, c.XSampling)
			}
		})
	})
	if err != nil {
		return nil, f.inPart(part, err)
	}
	return planes.inOrder(channels), nil
}

// chunkCopies is how many times over a worker holds a chunk: stored, decompressed, and on its way between the two.
const chunkCopies = 3

// Need implements raster.File.
func (f *File) Need(part, channels, threads int) int64 {
	p := f.parts[part]
	pixels, chunks := int64(p.data.Dx())*int64(p.data.Dy()), p.grid.fullSize()
	need, chunk := 4*int64(channels)*pixels, int64(p.layout(p.grid.cell(0).bounds).Size())
	if p.deep {
		d := newDeepReader(f, p)
		samples, _ := d.locateAll() // reading reports the damage
		need = countBytes*pixels + 4*int64(channels)*int64(samples)
		for _, c := range d.chunks {
			chunk = max(chunk, c.decodedSize)
		}
	}
	return need + chunkCopies*chunk*int64(parallel.Workers(chunks, threads))
}

// spread stretches the samples at the start of band across its first row, and copies that row to the rest.
func spread(band []float32, width, xSampling int) {
	for x := width - 1; x > 0; x-- {
		band[x] = band[x/xSampling]
	}
	for at := width; at < len(band); at += width {
		copy(band[at:], band[:width])
	}
}

// planes has an entry for each channel of a part, nil where the channel is not wanted.
type planes [][]float32

func (p *part) newPlanes(channels []int, size int) (planes, error) {
	all := make(planes, len(p.channels))
	for _, c := range channels {
		if c < 0 || c >= len(all) {
			return nil, fmt.Errorf("there is no channel %d: the part has %d", c, len(all))
		}
		if s := &p.channels[c]; max(s.XSampling, s.YSampling) > maxSampling {
			return nil, unsupported("channel %q has one value for %dx%d pixels, past the limit of %d on a side; save it at full resolution",
				s.Name, s.XSampling, s.YSampling, maxSampling)
		}
		if all[c] == nil {
			all[c] = memory.Make[float32](size)
		}
	}
	return all, nil
}

func (all planes) wanted() []bool {
	wanted := make([]bool, len(all))
	for c, plane := range all {
		wanted[c] = plane != nil
	}
	return wanted
}

// inOrder gives a channel that is asked for twice two planes, since callers work in place.
func (all planes) inOrder(channels []int) [][]float32 {
	out := make([][]float32, len(channels))
	for i, c := range channels {
		out[i] = all[c]
		if slices.Index(channels, c) < i {
			out[i] = slices.Clone(all[c])
		}
	}
	return out
}

// chunkReader is one goroutine's scratch space.
type chunkReader struct {
	decoder block.Decoder
	stored  []byte
	decoded []byte // deep counts or samples
}

// fetch returns bytes of the file, which last until the next call.
func (r *chunkReader) fetch(f *File, at, size int64) ([]byte, error) {
	r.stored = slices.Grow(r.stored[:0], int(size))[:size]
	return r.stored, f.readAt(r.stored, at)
}

// decode passes each line of a flat chunk's wanted channels to emit.
func (r *chunkReader) decode(f *File, p *part, index int, wanted []bool, emit block.Emit) error {
	c, err := f.locate(p, index)
	if err != nil {
		return err
	}
	stored, err := r.fetch(f, c.start, c.pixelsSize)
	if err != nil {
		return err
	}
	if err := r.decoder.Decode(p.method, stored, p.layout(p.grid.cell(index).bounds), wanted, emit); err != nil {
		return p.undecodable(index, err)
	}
	return nil
}
