package shot

import (
	"cmp"
	"context"
	"slices"

	"github.com/ssao/ssao/gbuffer"
)

// Reference is the frame that sets a shot's radius, unless the options give one.
type Reference struct {
	Number int
	Radius float64
}

// basis is what all frames share. It comes from the frames on disk, whichever were asked for, so that every
// chunk of a shot agrees.
type basis struct {
	Reference
	first   int             // the first usable frame, which gives the conventions
	report  *gbuffer.Report // that frame's, or nil if there is none
	settled bool            // false until a search has run to its end
}

// Reference returns the first usable frame, unless its default radius is more than twice or less than half
// the median of a few frames spread over the shot; then it returns the median one.
func (s *Shot) Reference(ctx context.Context) (r Reference, found bool) {
	if !s.basis.settled {
		s.findBasis(ctx, 0)
	}
	return s.basis.Reference, s.basis.report != nil
}

// findBasis returns the wanted frame, if that happened to be the last one read.
func (s *Shot) findBasis(ctx context.Context, wanted int) *Frame {
	s.basis = &basis{}
	defer func() { s.basis.settled = ctx.Err() == nil }()
	for i, number := range s.onDisk {
		f := s.readUsable(ctx, number)
		if f == nil {
			continue
		}
		s.basis = &basis{Reference: Reference{number, f.Radius}, first: number, report: f.Report}
		if later := s.onDisk[i+1:]; s.options.Occlusion.Radius == 0 && len(later) > 0 {
			s.basis.Reference = s.typical(ctx, s.basis.Reference, later)
		} else if number == wanted {
			return f
		}
		break
	}
	return nil
}

// readUsable returns nil for a frame that tells nothing: one that is unreadable, or all background.
func (s *Shot) readUsable(ctx context.Context, number int) *Frame {
	if ctx.Err() != nil {
		return nil
	}
	f, err := s.read(ctx, number, s.options.Occlusion.Radius, s.options.Source.MaxMemory)
	if err != nil || !slices.ContainsFunc(f.GBuffer.Depth.Pix, func(z float32) bool { return z > 0 }) {
		return nil
	}
	return f
}

// typical compares the first frame with those at the quarters of the later ones. It stops reading once most
// of the five agree with the first.
func (s *Shot) typical(ctx context.Context, first Reference, later []int) Reference {
	const majority = 3
	agrees := func(r Reference) bool { return r.Radius <= 2*first.Radius && first.Radius <= 2*r.Radius }
	seen, agreeing := []Reference{first}, 1
	var tried []int
	for _, quarter := range []int{2, 4, 1, 3} {
		number := later[(quarter*len(later)-1)/4]
		if slices.Contains(tried, number) {
			continue
		}
		tried = append(tried, number)
		if f := s.readUsable(ctx, number); f != nil {
			if seen = append(seen, Reference{number, f.Radius}); agrees(seen[len(seen)-1]) {
				agreeing++
			}
		}
		if agreeing == majority {
			return first
		}
	}
	slices.SortStableFunc(seen, func(a, b Reference) int { return cmp.Compare(a.Radius, b.Radius) })
	// Of two in the middle it takes the larger, since slivers and near posts make a radius too small.
	if median := seen[len(seen)/2]; !agrees(median) {
		return median
	}
	return first
}
