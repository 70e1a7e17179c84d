package raster

import (
	"errors"
	"fmt"
)

// A codec's errors wrap one of these, so that the user learns whether to render again or to convert.
var (
	ErrDamaged     = errors.New("damaged file")
	ErrUnsupported = errors.New("unsupported")
)

// Limits that hold for every format.
const (
	MaxSide     = 1 << 20
	MaxPixels   = 1 << 29
	MaxChannels = 4096
)

// CheckSize refuses an image that is empty or past the limits.
func CheckSize(width, height int64) error {
	if width <= 0 || height <= 0 {
		return fmt.Errorf("%w: its size is %dx%d", ErrDamaged, width, height)
	}
	if width > MaxSide || height > MaxSide || width*height > MaxPixels {
		return fmt.Errorf("%w: %dx%d is past the limit of %d pixels, or %d on a side; crop or scale it",
			ErrUnsupported, width, height, MaxPixels, MaxSide)
	}
	return nil
}
