package ssao

import (
	"context"
	"errors"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/load/matte"
)

// LoadMatte returns the union of some mattes, for [Look] or Options.Exclude, or nil if none is named.
// Each is an image file, "channel:NAME" in the render, or "object:GLOB" in the render's Cryptomatte.
// Source is what g was loaded from; if the render came from s.Stdin, that must have been rewound.
func LoadMatte(ctx context.Context, s gbuffer.Source, g *gbuffer.GBuffer, names ...string) (*gbuffer.Plane, error) {
	if g == nil || g.Depth == nil {
		return nil, errors.New("ssao: the G-buffer has no depth")
	}
	reader := matte.NewReader(s, g)
	union, err := reader.Union(ctx, names)
	if err := errors.Join(err, reader.Close()); err != nil {
		return nil, err
	}
	return union, nil
}
