package shot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/temporal"
	"github.com/ssao/ssao/ssao"
)

// member is a frame of the window, or why it cannot be had.
type member struct {
	frame *Frame // nil once it has had its turn, or if there is no room for it
	view  *temporal.View
	err   error
}

func (s *Shot) usesContext() bool {
	method := cmp.Or(s.options.Occlusion.Method, ssao.Cone)
	return s.options.Context > 0 && len(s.onDisk) > 0 && (method == ssao.Cone || method == ssao.Horizon)
}

const (
	// keysASide is about how many key frames lie on each side of a frame.
	keysASide = 4
	// A key frame has a weight of 1. The frame itself and the next on each side change with every frame, so they
	// would bring flicker back: they have this one, and matter where no key sees the surface.
	nearWeight = 0.2
	// The furthest frames tell the most, so a weight stays near its top until the last quarter of the window.
	fadePower = 8
)

// lenders returns the frames that a frame uses, in rising order: the next on each side, and the key frames in
// reach. Frames that follow each other share their keys, and so share most of their masks.
func (s *Shot) lenders(number int) (numbers []int) {
	if !s.usesContext() {
		return nil
	}
	first, _ := slices.BinarySearch(s.onDisk, number-s.options.Context)
	for i := first; i < len(s.onDisk) && s.onDisk[i] <= number+s.options.Context; i++ {
		if s.onDisk[i] != number && s.weight(s.onDisk[i], number) > 0 {
			numbers = append(numbers, s.onDisk[i])
		}
	}
	return numbers
}

// weight is how much a frame on disk counts in a target's mask. A key's fades out toward the window's ends, so
// that nothing pops as it enters or leaves.
func (s *Shot) weight(number, target int) float32 {
	i, _ := slices.BinarySearch(s.onDisk, number)
	at, _ := slices.BinarySearch(s.onDisk, target)
	var weight float32
	if i >= at-1 && i <= at+1 {
		weight = nearWeight
	}
	// The keys are the first on disk in each stretch of numbers. A shot that is shorter than the context has as many.
	reach := max(min(s.options.Context, s.onDisk[len(s.onDisk)-1]-s.onDisk[0]), 1)
	stretch := func(number int) float64 { return math.Floor(float64(number) / math.Ceil(float64(reach)/keysASide)) }
	if i == 0 || stretch(s.onDisk[i-1]) != stretch(number) {
		weight++
	}
	away := float64(number-target) / float64(s.options.Context+1)
	fade := float32(1 - math.Pow(math.Abs(away), fadePower))
	return weight * fade * fade // squared, since a frame with a closer view would pop in even at a low weight
}

// slide lets go of what a frame and those after it do not need.
func (s *Shot) slide(to int, lenders []int) {
	s.current = to
	maps.DeleteFunc(s.window, func(number int, m *member) bool {
		if number < to {
			m.frame = nil
		}
		return number != to && !slices.Contains(lenders, number)
	})
}

// fetch reads and prepares a frame. With a context, it also computes the frame's lone mask and its view.
func (s *Shot) fetch(ctx context.Context, number int) *member {
	var f *Frame
	var err error
	if !s.basis.settled {
		f = s.findBasis(ctx, number)
	}
	if f == nil {
		f, err = s.readWithinMemory(ctx, number)
	}
	if err == nil {
		err = s.reserve(f)
	}
	if err == nil && s.options.Prepare != nil {
		err = s.options.Prepare(ctx, f)
	}
	var view *temporal.View
	if err == nil && s.usesContext() {
		view, err = f.computeAlone(ctx)
	}
	if err != nil {
		return &member{err: err}
	}
	return &member{frame: f, view: view}
}

// gather gives a frame its context.
func (s *Shot) gather(ctx context.Context, f *Frame, view *temporal.View, lenders []int) error {
	f.window = &temporal.Window{Target: view, Weight: s.weight(f.Number, f.Number)}
	for _, number := range lenders {
		m := s.window[number]
		if m == nil {
			if m = s.fetch(ctx, number); ctx.Err() != nil || errors.Is(m.err, errCrowded) {
				return cmp.Or(ctx.Err(), m.err)
			}
			if s.window[number] = m; number < f.Number {
				m.frame = nil
			}
		}
		if m.err != nil {
			f.unread = append(f.unread, fmt.Sprintf("--context leaves out frame %d: %v", number, m.err))
			continue
		}
		f.window.Others = append(f.window.Others, temporal.Lender{View: m.view, Weight: s.weight(number, f.Number)})
	}
	return nil
}
