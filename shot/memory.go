package shot

import (
	"context"
	"errors"
	"fmt"

	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/memory/footprint"
	"github.com/ssao/ssao/internal/temporal"
)

// inFlight is how many frames a program with Options.Wait holds: one each to read, compute and write.
const inFlight = 3

// readWithinMemory first tries the room that the frames in memory leave. A frame that needs more is refused from
// its header, and tried again with everything else let go.
func (s *Shot) readWithinMemory(ctx context.Context, number int) (*Frame, error) {
	if s.basis == nil {
		if f := s.findBasis(ctx, number); f != nil {
			return f, nil
		}
	}
	given := s.options.Source.MaxMemory
	room := memory.Limit(given) - s.held()
	if s.crowded {
		s.wait()
	} else if s.options.Wait != nil {
		room /= inFlight
	}
	if room < memory.Limit(given) {
		if f, err := s.read(ctx, number, s.radius(), max(room, 1)); err == nil || !isLimit(err) && s.options.Stdin == nil {
			return f, err
		}
		s.wait()
		clear(s.window)
	}
	return s.read(ctx, number, s.radius(), given)
}

func isLimit(err error) bool {
	_, is := errors.AsType[*memory.LimitError](err)
	return is
}

func (s *Shot) wait() {
	if s.options.Wait != nil {
		s.options.Wait()
	}
}

// held is the bytes in the window.
func (s *Shot) held() (bytes int64) {
	for _, m := range s.window {
		if m.frame != nil {
			bytes += m.frame.wholeBytes()
		} else if m.view != nil {
			bytes += m.view.Bytes()
		}
	}
	return bytes
}

// wholeBytes is what a frame holds while it waits for its turn: its passes, mattes, lone result and view.
func (f *Frame) wholeBytes() int64 {
	planes := 2
	for plane, wanted := range []bool{f.Exclude != nil, f.Matte != nil, f.BentNormal, f.Bounce} {
		if wanted {
			planes += []int{1, 1, 3, 3}[plane]
		}
	}
	return footprint.Held(f.GBuffer) + 4*int64(planes*len(f.GBuffer.Depth.Pix))
}

// memoryPlan says how a frame's context is kept within the limit.
type memoryPlan struct {
	// room is what the window and the lender being read may take together.
	room int64
	// keepWhole says that later frames stay in memory until their turn, and are not read again.
	keepWhole bool
}

// planMemory takes the lenders to be of f's size. It gives up the overlap of frames first, and then reading each only once.
func (s *Shot) planMemory(f *Frame, lenders []int) (memoryPlan, error) {
	given, working := s.options.Source.MaxMemory, footprint.Frame(f.GBuffer, f.Options)
	least, whole := working, working
	if s.usesContext() {
		view := temporal.BytesPerPixel * int64(len(f.GBuffer.Depth.Pix))
		least = working + f.wholeBytes() + view*int64(len(lenders))
		whole = least
		for _, number := range lenders {
			if number > f.Number {
				whole += f.wholeBytes() - view
			}
		}
	}
	if err := memory.Check(least, given); err != nil {
		return memoryPlan{}, fmt.Errorf("%s: with these flags a frame of %dx%d %w", f.Report.Depth.File, f.Report.Width, f.Report.Height, err)
	}
	limit, others := memory.Limit(given), (inFlight-1)*working
	if s.crowded = whole+others > limit; s.crowded {
		s.wait()
		others = 0
	}
	return memoryPlan{limit - others, whole <= limit}, nil
}
