package shot

import (
	"cmp"
	"context"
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
	// The furthest frames tell the most, so a weight stays near its top until the last tenth of the window.
	fadePower = 12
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
	// The keys are the first on disk in each stretch of numbers.
	stretch := func(number int) float64 {
		return math.Floor(float64(number) / float64((s.options.Context+keysASide-1)/keysASide))
	}
	if i == 0 || stretch(s.onDisk[i-1]) != stretch(number) {
		weight++
	}
	away := float64(number-target) / float64(s.options.Context+1)
	return weight * float32(1-math.Pow(math.Abs(away), fadePower))
}

// admit completes a frame that was just read.
func (s *Shot) admit(ctx context.Context, f *Frame, err error) *member {
	if err == nil && s.options.Prepare != nil {
		err = s.options.Prepare(ctx, f)
	}
	if err != nil {
		return &member{err: err}
	}
	return &member{frame: f}
}

// lend computes a member's lone mask and its view, once.
func (m *member) lend(ctx context.Context) {
	f := m.frame
	if m.err != nil || m.view != nil {
		return
	}
	if f.alone, m.err = ssao.Compute(ctx, f.GBuffer, bare(f.Options)); m.err == nil {
		m.view, m.err = temporal.NewView(ctx, f.Number, f.GBuffer, f.alone.Mask, f.Threads)
	}
	if m.err != nil {
		m.frame, m.view = nil, nil
		return
	}
	if m.view.Rotation = f.Report.Normal.Rotation; f.Report.Camera.PoseDoubt == "" {
		m.view.Pose = f.GBuffer.Camera.WorldFromView
	}
}

// gather slides the window to the target and its lenders, and gives the target its context.
func (s *Shot) gather(ctx context.Context, target *member, lenders []int, plan memoryPlan) error {
	f := target.frame
	maps.DeleteFunc(s.window, func(number int, m *member) bool {
		if number != f.Number && (number < f.Number || !plan.keepWhole) {
			m.frame = nil
		}
		return !slices.Contains(lenders, number)
	})
	if target.lend(ctx); target.err != nil {
		return target.err
	}
	s.window[f.Number] = target
	defer func() { target.frame = nil }()
	f.window = &temporal.Window{Target: target.view, Weight: s.weight(f.Number, f.Number)}
	for _, number := range lenders {
		m := s.window[number]
		if m == nil {
			other, err := s.read(ctx, number, s.radius(), max(plan.room-s.held(), 1))
			m = s.admit(ctx, other, err)
			if m.lend(ctx); ctx.Err() != nil {
				return ctx.Err()
			}
			if number < f.Number || !plan.keepWhole {
				m.frame = nil
			}
			if !isLimit(m.err) { // in its own turn it has more room
				s.window[number] = m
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
