package gbuffer

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/ssao/ssao/internal/codec/exr"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/text"
)

// MergedChannel is the channel that [Merge] adds.
const MergedChannel = "ssao.Y"

// Merge writes the EXR that depth came from, with every part, channel and attribute intact, and with the
// mask and the metadata added to depth's part. Source and report are those of [Load]; if depth came from
// s.Stdin, that must have been rewound.
func Merge(ctx context.Context, w io.Writer, s Source, r *Report, mask *Plane, metadata map[string]string) (err error) {
	file, err := reopen(r.Depth.File, s.Stdin)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	input, ok := file.File.(*exr.File)
	if !ok {
		return fmt.Errorf("%s is not an EXR, and only an EXR can take another channel; convert it, or drop --merge",
			text.Safe(file.Name))
	}
	if s.FlipY { // the file's other channels stay upside down
		flipped := NewPlane(mask.W, mask.H)
		for y := range mask.H {
			copy(flipped.Row(y), mask.Row(mask.H-1-y))
		}
		mask = flipped
	}
	return exr.Merge(ctx, w, input, r.Depth.Part, MergedChannel, mask.Pix, s.Threads, stringAttributes(metadata)...)
}

func reopen(path string, stdin io.Reader) (*imagefile.File, error) {
	if path != "-" || stdin == nil {
		return imagefile.Open(path)
	}
	data, err := io.ReadAll(stdin)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return imagefile.FromBytes("standard input", data)
}
