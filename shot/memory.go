package shot

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/memory/footprint"
	"github.com/ssao/ssao/internal/temporal"
)

// errCrowded is a frame that would fit in memory alone. It fails the frame being loaded, whichever it is about,
// since the limit must not change a mask.
var errCrowded = errors.New("with --context, even a part of its window")

func (s *Shot) limit() int64 { return memory.Limit(s.options.Source.MaxMemory) }

// room is the bytes that the window and the caller's frames leave.
func (s *Shot) room() int64 {
	room := s.limit() - s.inFlight[0] - s.inFlight[1]
	for _, m := range s.window {
		if m.view != nil {
			room -= m.view.Bytes()
		}
		if f := m.frame; f != nil {
			room -= f.waitingBytes()
		}
	}
	return room
}

// waitingBytes is what a frame holds beside its view until its turn: passes, mattes and lone result.
func (f *Frame) waitingBytes() int64 {
	planes := 1
	for i, wanted := range []bool{f.Exclude != nil, f.Matte != nil, f.BentNormal, f.Bounce} {
		if wanted {
			planes += []int{1, 1, 3, 3}[i]
		}
	}
	return footprint.Held(f.GBuffer) + 4*int64(planes*len(f.GBuffer.Depth.Pix))
}

// workingBytes is the most that a frame holds while it is computed and written.
func (s *Shot) workingBytes(f *Frame) int64 {
	bytes := footprint.Frame(f.GBuffer, f.Options)
	if s.usesContext() {
		bytes += temporal.BytesPerPixel * int64(len(f.GBuffer.Depth.Pix))
	}
	return bytes
}

// makeRoom first gives up the overlap with the caller's frames. Then it lets go of frames that wait for their
// turn, the furthest first, which will have to be read again.
func (s *Shot) makeRoom(need int64) error {
	if s.room() < need && s.options.Wait != nil {
		s.options.Wait()
		s.inFlight = [2]int64{}
	}
	for _, number := range slices.Backward(slices.Sorted(maps.Keys(s.window))) {
		if s.room() < need && number != s.current {
			s.window[number].frame = nil
		}
	}
	if err := memory.Check(need+s.limit()-s.room(), s.options.Source.MaxMemory); err != nil {
		return fmt.Errorf("%s: %w %w", s.Source(s.current).Depth, errCrowded, err)
	}
	return nil
}

// readWithinMemory offers a frame the room that there is. One that needs more is refused from its header, at
// no cost, and says how much.
func (s *Shot) readWithinMemory(ctx context.Context, number int) (*Frame, error) {
	for s.room() < s.limit() && s.options.Stdin == nil {
		f, err := s.read(ctx, number, s.radius(), max(s.room(), 1))
		refusal, refused := errors.AsType[*memory.LimitError](err)
		if !refused {
			return f, err
		}
		if refusal.Need > s.limit() {
			break // to be refused in terms of the real limit
		}
		if err := s.makeRoom(refusal.Need); err != nil {
			return nil, err
		}
	}
	return s.read(ctx, number, s.radius(), s.options.Source.MaxMemory)
}

// reserve makes room to compute a frame that is not in the window.
func (s *Shot) reserve(f *Frame) error {
	if err := memory.Check(s.workingBytes(f), s.options.Source.MaxMemory); err != nil {
		return fmt.Errorf("%s: with these flags a frame of %dx%d %w", f.Report.Depth.File, f.Report.Width, f.Report.Height, err)
	}
	return s.makeRoom(s.workingBytes(f))
}
