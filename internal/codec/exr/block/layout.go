// Package block compresses and decompresses the pixels of one OpenEXR chunk.
package block

import (
	"image"
	"iter"
)

// Channel is an entry of a part's channel list.
type Channel struct {
	Name                 string
	Type                 Type
	Linear               bool // a hint to lossy methods that values are perceptually linear
	XSampling, YSampling int  // pixels whose coordinates are multiples of these have a value
}

// Subsampled reports whether some pixels have no value.
func (c *Channel) Subsampled() bool { return c.XSampling != 1 || c.YSampling != 1 }

// Layout describes a chunk. Uncompressed, it holds each line in turn, top first, and within a line
// each channel's values in turn, little-endian.
type Layout struct {
	Bounds   image.Rectangle
	Channels []Channel
}

// Line is one channel's values on one line.
type Line struct {
	Channel, Y int
	At, Size   int // in bytes, within the uncompressed chunk
}

// Lines goes through the chunk in its uncompressed order.
func (l Layout) Lines() iter.Seq[Line] {
	return func(yield func(Line) bool) {
		at := 0
		for y := l.Bounds.Min.Y; y < l.Bounds.Max.Y; y++ {
			for i := range l.Channels {
				c, width := &l.Channels[i], l.Bounds.Dx()
				if c.Subsampled() {
					if y%c.YSampling != 0 {
						continue
					}
					width = l.plane(i).width
				}
				size := width * c.Type.Size()
				if !yield(Line{Channel: i, Y: y, At: at, Size: size}) {
					return
				}
				at += size
			}
		}
	}
}

// Size is the chunk's uncompressed size in bytes.
func (l Layout) Size() int {
	size := 0
	for p := range l.planes() {
		size += p.size()
	}
	return size
}

// plane is the shape of one channel's values within a chunk.
type plane struct {
	*Channel
	index         int
	width, height int
	top           int // the first line that has values
}

func (l Layout) plane(index int) plane {
	c, b := &l.Channels[index], l.Bounds
	if !c.Subsampled() {
		return plane{c, index, b.Dx(), b.Dy(), b.Min.Y}
	}
	first := ceilDiv(b.Min.Y, c.YSampling)
	return plane{
		Channel: c, index: index, top: first * c.YSampling,
		width:  ceilDiv(b.Max.X, c.XSampling) - ceilDiv(b.Min.X, c.XSampling),
		height: ceilDiv(b.Max.Y, c.YSampling) - first,
	}
}

func (l Layout) planes() iter.Seq[plane] {
	return func(yield func(plane) bool) {
		for i := range l.Channels {
			if !yield(l.plane(i)) {
				return
			}
		}
	}
}

func (p plane) lineSize() int { return p.width * p.Type.Size() }
func (p plane) size() int     { return p.height * p.lineSize() }
func (p plane) y(row int) int { return p.top + row*p.YSampling }

// ceilDiv rounds up for either sign of a.
func ceilDiv(a, b int) int {
	if a > 0 {
		a += b - 1
	}
	return a / b
}
