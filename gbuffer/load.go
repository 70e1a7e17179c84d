package gbuffer

import (
	"context"
	"errors"
)

// Load reads a frame's passes, settles their conventions, and brings them into view space.
func Load(ctx context.Context, s Source) (*GBuffer, *Report, error) {
	if err := s.Validate(); err != nil {
		return nil, nil, err
	}
	return nil, nil, errors.Join(ctx.Err(), errors.ErrUnsupported)
}
