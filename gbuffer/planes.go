package gbuffer

import (
	"cmp"
	"context"

	"github.com/ssao/ssao/internal/codec/flat"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/parallel"
)

// Planes is a frame's passes in memory, with the values that a file of floats would hold: any depth type, any
// normal space, any mark for the background. Depth or Position is needed, and the rest may be nil.
type Planes struct {
	Depth, BackDepth *Plane
	Normal, Position [3]*Plane
	// Color is linear, and premultiplied if there is an Alpha.
	Color [3]*Plane
	Alpha *Plane
}

// LoadPlanes is [Load] for passes in memory, which it copies and leaves unchanged. Each takes the place of its
// path in s; the other paths are still read. Messages and the report call them "Planes.Depth" and so on.
func LoadPlanes(ctx context.Context, p Planes, s Source) (*GBuffer, *Report, error) {
	color := p.Color[:]
	if p.Alpha != nil {
		color = append(color, p.Alpha)
	}
	files := map[string]*imagefile.File{}
	for _, pass := range []struct {
		name   string
		path   *string
		planes []*Plane
	}{
		{"Planes.Depth", &s.Depth, []*Plane{p.Depth}}, {"Planes.BackDepth", &s.BackDepth, []*Plane{p.BackDepth}},
		{"Planes.Normal", &s.Normal, p.Normal[:]}, {"Planes.Position", &s.Position, p.Position[:]}, {"Planes.Color", &s.Color, color},
	} {
		file, err := planesFile(pass.name, pass.planes)
		if err != nil {
			return nil, nil, err
		}
		if file != nil {
			*pass.path, files[pass.name] = pass.name, &imagefile.File{File: file, Name: pass.name}
		}
	}
	s.inMemory, s.WantColor = &files, s.WantColor || p.Color[0] != nil
	return Load(ctx, s)
}

// planesFile is nil if every plane is.
func planesFile(name string, planes []*Plane) (*flat.File, error) {
	first := cmp.Or(planes...)
	if first == nil {
		return nil, nil
	}
	if raster.CheckSize(int64(first.W), int64(first.H)) != nil {
		return nil, usagef("%s is %dx%d, which is empty or past the limits", name, first.W, first.H)
	}
	for _, p := range planes {
		if p == nil {
			return nil, usagef("%s lacks one of its three planes", name)
		}
		if p.W != first.W || p.H != first.H || len(p.Pix) != p.W*p.H {
			return nil, usagef("%s has a plane of %dx%d with %d values; each must be %dx%d", name, p.W, p.H, len(p.Pix), first.W, first.H)
		}
	}
	decode := func(ctx context.Context, into [][]float32, threads int) error {
		return parallel.Each(ctx, len(into), threads, func(_, c int) { copy(into[c], planes[c].Pix) })
	}
	return &flat.File{Width: first.W, Height: first.H, Channels: len(planes), Kind: raster.Float, Decode: decode}, nil
}
