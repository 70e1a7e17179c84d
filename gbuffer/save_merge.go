package gbuffer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/codec/exr"
	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/text"
)

// MergedChannel is the channel that [Merge] adds. In a part that holds several views, those after the first get
// their name in it, as in "ssao.right.Y".
const MergedChannel = "ssao.Y"

// Merge writes the EXR that depth came from, with every part, channel and attribute intact, and with the
// mask and the metadata added to depth's part. Source and report are those of [Load]; if depth came from
// s.Stdin, that must have been rewound.
func Merge(ctx context.Context, w io.Writer, s Source, r *Report, mask *Plane, metadata map[string]string) (err error) {
	if r == nil {
		return usagef("Merge needs the report that Load gave")
	}
	if mask == nil || len(mask.Pix) != mask.W*mask.H {
		return usagef("Merge needs a whole mask")
	}
	var file *imagefile.File
	if r.Depth.File == stdinPath {
		file, err = s.openStdin(ctx)
	} else {
		file, err = imagefile.Open(r.Depth.File)
	}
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
	if err := input.CanMerge(r.Depth.Part); err != nil {
		return fmt.Errorf("%s: %w", text.Safe(file.Name), err)
	}
	if err := memory.Check(input.MergeNeed(r.Depth.Part, s.Threads), s.MaxMemory); err != nil {
		return fmt.Errorf("%s: merging into it %w", text.Safe(file.Name), err)
	}
	channel := mergedChannel(&file.Parts()[r.Depth.Part], s.View)
	return exr.Merge(ctx, w, input, r.Depth.Part, channel, mask.Pix, s.Threads, stringAttributes(metadata)...)
}

// mergedChannel follows OpenEXR's multi-view rule: the view is a name's last word but one.
func mergedChannel(part *raster.Part, view string) string {
	views, _ := part.Attribute("multiView")
	if at := slices.IndexFunc(views.Text, func(v string) bool { return strings.EqualFold(v, view) }); at > 0 {
		return strings.Replace(MergedChannel, ".", "."+views.Text[at]+".", 1)
	}
	return MergedChannel
}
