package exr

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/ssao/ssao/internal/codec/exr/block"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// A deep chunk starts with a count for each pixel: the samples so far on its line. The samples follow
// line by line, and within a line channel by channel.
const countBytes = 4

// ReadDeep decodes some channels of a deep part at full resolution. It checks every count against the
// size of the data before it allocates for samples.
func (f *File) ReadDeep(ctx context.Context, part int, channels []int, threads int) (*raster.Deep, error) {
	p, err := f.decodable(part)
	if err != nil {
		return nil, err
	}
	if !p.deep {
		return nil, fmt.Errorf("part %d is not deep", part)
	}
	d := newDeepReader(f, p)
	if err := d.read(ctx, channels, threads); err != nil {
		return nil, f.inPart(part, err)
	}
	return &raster.Deep{Start: d.start, Channels: d.planes.inOrder(channels)}, nil
}

type deepReader struct {
	f           *File
	p           *part
	sampleBytes int64
	chunks      []chunk
	start       []uint32
	planes      planes
}

func newDeepReader(f *File, p *part) *deepReader {
	d := &deepReader{f: f, p: p, chunks: make([]chunk, p.grid.fullSize())}
	for _, c := range p.channels {
		d.sampleBytes += int64(c.Type.Size())
	}
	return d
}

func (d *deepReader) read(ctx context.Context, channels []int, threads int) error {
	samples, err := d.locateAll()
	if err != nil {
		return err
	}
	readers := make([]chunkReader, parallel.Workers(len(d.chunks), threads))
	each := func(do func(*chunkReader, int) error) error {
		return parallel.Try(ctx, len(d.chunks), threads, func(worker, index int) error { return do(&readers[worker], index) })
	}
	d.start = memory.Make[uint32](d.p.data.Dx()*d.p.data.Dy() + 1)
	if err := each(d.readCounts); err != nil {
		return err
	}
	for i := 1; i < len(d.start); i++ {
		d.start[i] += d.start[i-1]
	}
	if d.planes, err = d.p.newPlanes(channels, samples); err != nil {
		return err
	}
	return each(d.readSamples)
}

// locateAll returns the number of samples that the chunks claim.
func (d *deepReader) locateAll() (samples int, err error) {
	var stored int64
	for index := range d.chunks {
		c, err := d.f.locate(d.p, index)
		if err != nil {
			return 0, err
		}
		stored += c.pixelsSize
		if c.decodedSize < 0 || c.decodedSize/int64(d.p.method.BestRatio()) > c.pixelsSize || stored > d.f.size {
			return 0, damaged("%s claim more samples than their data can hold", d.p.chunkName(index))
		}
		if samples += int(c.decodedSize / d.sampleBytes); samples > MaxDeepSamples || c.decodedSize > maxChunkBytes {
			return 0, unsupported("more than %d deep samples, or 2 GiB of them in one chunk; merge samples or crop the image", MaxDeepSamples)
		}
		d.chunks[index] = c
	}
	return samples, nil
}

// line is the entries of start for the pixels of a chunk's line, and the one after them.
func (d *deepReader) line(bounds image.Rectangle, y int) []uint32 {
	return d.start[(y-d.p.data.Min.Y)*d.p.data.Dx()+bounds.Min.X-d.p.data.Min.X:][:bounds.Dx()+1]
}

// readCounts puts each pixel's own count in the entry of start that follows the pixel's.
func (d *deepReader) readCounts(r *chunkReader, index int) error {
	bounds := d.p.grid.cell(index).bounds
	table, err := d.countTable(r, index, bounds.Dx()*bounds.Dy()*countBytes)
	if err != nil {
		return err
	}
	var total int64
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		counts, before := d.line(bounds, y)[1:], uint32(0)
		for x := range counts {
			soFar := le.Uint32(table[x*countBytes:])
			if soFar < before {
				return damaged("%s have a negative sample count", d.p.chunkName(index))
			}
			counts[x], before = soFar-before, soFar
		}
		total, table = total+int64(before), table[len(counts)*countBytes:]
	}
	if held := d.chunks[index].decodedSize; total != held/d.sampleBytes || held%d.sampleBytes != 0 {
		return damaged("%s count %d samples but hold %d", d.p.chunkName(index), total, held/d.sampleBytes)
	}
	return nil
}

// countTable allows for OpenEXR's C++ library, which judges a cropped chunk by the size of a whole
// one: it pads a table that it leaves uncompressed, and may keep a compressed one that has not shrunk.
func (d *deepReader) countTable(r *chunkReader, index, size int) ([]byte, error) {
	c, step := d.chunks[index], d.p.grid.step
	stored, err := r.fetch(d.f, c.start, c.countsSize)
	if err != nil {
		return nil, err
	}
	if len(stored)%countBytes == 0 && len(stored)/countBytes == step.X*step.Y {
		return stored, nil
	}
	table, err := d.expand(r, index, stored, size)
	if err != nil && len(stored) == size {
		return stored, nil
	}
	return table, err
}

func (d *deepReader) expand(r *chunkReader, index int, stored []byte, size int) ([]byte, error) {
	if d.p.method == block.None {
		return nil, d.p.undecodable(index, errors.New("the data has the wrong size"))
	}
	r.decoded = slices.Grow(r.decoded[:0], size)[:size]
	if err := r.decoder.Bytes(d.p.method, r.decoded, stored); err != nil {
		return nil, d.p.undecodable(index, err)
	}
	return r.decoded, nil
}

func (d *deepReader) readSamples(r *chunkReader, index int) error {
	c, bounds := d.chunks[index], d.p.grid.cell(index).bounds
	if c.decodedSize == 0 {
		return nil
	}
	values, err := r.fetch(d.f, c.start+c.countsSize, c.pixelsSize)
	if err == nil && c.pixelsSize != c.decodedSize {
		values, err = d.expand(r, index, values, int(c.decodedSize))
	}
	if err != nil {
		return err
	}
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		line := d.line(bounds, y)
		first, end := line[0], line[len(line)-1]
		for i, channel := range d.p.channels {
			size := int(end-first) * channel.Type.Size()
			if d.planes[i] != nil {
				channel.Type.Floats(d.planes[i][first:end], values[:size])
			}
			values = values[size:]
		}
	}
	return nil
}
