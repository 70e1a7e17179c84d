// Package raster is the vocabulary that the codecs share: parts, channels and planes of numbers.
// It does not know what depth is.
package raster

import (
	"context"
	"image"
)

// Kind is how a channel's values are stored in a file.
type Kind uint8

// The kinds of stored value.
const (
	Float Kind = iota
	Half
	Double
	Uint8
	Uint16
	Uint32
	RGBE // 8-bit mantissas that share an exponent
)

func (k Kind) String() string {
	return [...]string{"float", "half", "double", "uint8", "uint16", "uint32", "rgbe"}[k]
}

// Max is the largest value of an integer kind, and 0 for the others.
func (k Kind) Max() float64 {
	switch k {
	case Uint8:
		return 1<<8 - 1
	case Uint16:
		return 1<<16 - 1
	case Uint32:
		return 1<<32 - 1
	default:
		return 0
	}
}

// Channel describes one plane of a part. Formats without names use Y; Y, A; R, G, B; or R, G, B, A.
type Channel struct {
	Name       string
	Kind       Kind
	Subsampled bool
}

// Attribute is a header entry. Strings and string lists fill Text; scalars, vectors, boxes and
// matrices fill Numbers, in file order.
type Attribute struct {
	Name, Type string
	Text       []string
	Numbers    []float64
}

// Part describes one image of a file.
type Part struct {
	Name          string
	Data, Display image.Rectangle
	PixelAspect   float64 // a pixel's width over its height
	Compression   string
	Deep          bool
	Channels      []Channel
	Attributes    []Attribute
	Color         Color // as PNG and TIFF state it
}

// Attribute finds a header entry by its exact name.
func (p *Part) Attribute(name string) (Attribute, bool) {
	for _, a := range p.Attributes {
		if a.Name == name {
			return a, true
		}
	}
	return Attribute{}, false
}

// File is an image whose header has been read and checked.
type File interface {
	Parts() []Part
	// Read decodes some channels of a flat part, given by index, into new planes that cover the data
	// window, top row first. Integers keep their stored value. Threads of 0 means every CPU.
	Read(ctx context.Context, part int, channels []int, threads int) ([][]float32, error)
	// Need is about the most bytes held while that many of a part's channels are read, the planes included.
	Need(part, channels, threads int) int64
}

// DeepFile is a File that may have deep parts.
type DeepFile interface {
	File
	ReadDeep(ctx context.Context, part int, channels []int, threads int) (*Deep, error)
}

// Deep holds any number of samples for each pixel of a data window, in file order. Pixel i's values
// of channel c are Channels[c][Start[i]:Start[i+1]].
type Deep struct {
	Start    []uint32
	Channels [][]float32
}

// Image is what an encoder writes. Planes cover Data, top row first. Integer formats map 0..1 onto
// their whole range.
type Image struct {
	Data, Display image.Rectangle
	PixelAspect   float64
	Names         []string
	Planes        [][]float32
	Attributes    []Attribute // kept by formats that have a header for them
	Color         Color       // kept by PNG and TIFF
}
