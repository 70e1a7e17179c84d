package shot

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/resolve"
	"github.com/ssao/ssao/internal/sequence"
	"github.com/ssao/ssao/internal/temporal"
	"github.com/ssao/ssao/ssao"
)

// Frame is a frame that has been loaded.
type Frame struct {
	Number  int
	GBuffer *gbuffer.GBuffer
	Report  *gbuffer.Report
	// Options are the shot's, with its radius. With a context, Load has already run the method, and later
	// changes count only in what follows it: the look, and occluders.
	ssao.Options

	// These are nil without a context.
	alone  *ssao.Result
	window *temporal.Window
	unread []string // a note for each lender that could not be had
}

// Result is a frame's occlusion.
type Result struct {
	*ssao.Result
	// Context lists the other frames that were used.
	Context []int
	// Notes say which frames were left out, and why.
	Notes []string
}

// Compute returns the frame's occlusion. It may run while the shot loads other frames.
func (f *Frame) Compute(ctx context.Context) (*Result, error) {
	if f.window == nil {
		r, err := ssao.Compute(ctx, f.GBuffer, f.Options)
		if err != nil {
			return nil, err
		}
		return &Result{Result: r}, nil
	}
	start, w, r := time.Now(), *f.window, *f.alone
	w.G, w.Mask, w.Radius, w.Threads = f.GBuffer, r.Mask, r.Radius, f.Threads
	mask, relations, err := temporal.Steady(ctx, w)
	if err != nil {
		return nil, err
	}
	r.Mask, r.DenoiseTime = mask, r.DenoiseTime+time.Since(start)
	result := f.describe(relations)
	if result.Result, err = f.finish(ctx, &r); err != nil {
		return nil, err
	}
	return result, nil
}

func (f *Frame) computeAlone(ctx context.Context) (view *temporal.View, err error) {
	if f.alone, err = ssao.Compute(ctx, f.sharp(), bare(f.Options)); err != nil {
		return nil, err
	}
	view, err = temporal.NewView(ctx, f.Number, f.GBuffer, f.alone.Mask, f.Threads)
	if view.Rotation = f.Report.Normal.Rotation; f.Report.Camera.PoseDoubt == "" {
		view.Pose = f.GBuffer.Camera.WorldFromView
	}
	return view, err
}

// bare leaves the method alone, whose mask belongs to the scene and can be carried to other frames.
func bare(o ssao.Options) ssao.Options {
	o = o.Unshaped()
	o.Occluders, o.Voxels, o.Edges = nil, nil, false
	return o
}

// sharp leaves out the picture's anti-aliasing and blur, which belong to this frame alone.
func (f *Frame) sharp() *gbuffer.GBuffer {
	g := *f.GBuffer
	g.Softness = nil
	return &g
}

// finish applies what bare and sharp left out.
func (f *Frame) finish(ctx context.Context, r *ssao.Result) (*ssao.Result, error) {
	if f.Occluders != nil || f.Voxels != nil {
		o := f.Unshaped()
		o.Method, o.BentNormal, o.Bounce = ssao.None, false, false
		shapes, err := ssao.Compute(ctx, f.sharp(), o)
		if err != nil {
			return nil, err
		}
		for i, open := range r.Mask.Pix {
			shapes.Mask.Pix[i] *= open
		}
		r.Mask, r.Edges, r.Warnings = shapes.Mask, shapes.Edges, slices.Concat(r.Warnings, shapes.Warnings)
		r.OcclusionTime += shapes.OcclusionTime
	}
	if err := f.soften(ctx, r); err != nil {
		return nil, err
	}
	return r.Shaped(ctx, f.GBuffer, f.Options)
}

// soften replaces r's planes, since the lone result may be used again.
func (f *Frame) soften(ctx context.Context, r *ssao.Result) error {
	settings := frame.Settings{BentNormal: r.BentNormal[0] != nil, Bounce: r.Bounce[0] != nil, Threads: f.Threads, CPU: cpu.Default}
	method := resolve.New(frame.New(f.GBuffer, settings))
	if method == nil {
		return nil
	}
	for _, p := range []**gbuffer.Plane{&r.Mask, &r.BentNormal[0], &r.BentNormal[1], &r.BentNormal[2], &r.Bounce[0], &r.Bounce[1], &r.Bounce[2]} {
		if old := *p; old != nil {
			*p = &gbuffer.Plane{Pix: slices.Clone(old.Pix), W: old.W, H: old.H}
		}
	}
	return method.Shade(ctx, f.GBuffer.Layer, &frame.Output{Mask: r.Mask, BentNormal: r.BentNormal, Bounce: r.Bounce})
}

var reasons = map[temporal.Relation]string{
	temporal.Apart:      "they show another place, as after a cut or a fast pan",
	temporal.Mismatched: "they could not be aligned, as across a cut or when most of the picture moves",
	temporal.LockedOff:  "the camera is locked off",
	temporal.Zoomed:     "the camera only zooms",
}

func (f *Frame) describe(relations []temporal.Relation) *Result {
	numbers := map[temporal.Relation][]int{}
	for i, relation := range relations {
		numbers[relation] = append(numbers[relation], f.window.Others[i].Number)
	}
	r := &Result{Context: numbers[temporal.Aligned], Notes: slices.Clone(f.unread)}
	for _, relation := range []temporal.Relation{temporal.Apart, temporal.Mismatched, temporal.LockedOff, temporal.Zoomed} {
		switch left := numbers[relation]; {
		case left == nil, relation == temporal.Apart && r.Context != nil:
		case relation == temporal.LockedOff, relation == temporal.Zoomed:
			r.Notes = append(r.Notes, "--context adds nothing: "+reasons[relation])
		default:
			r.Notes = append(r.Notes, fmt.Sprintf("--context leaves out frames %s: %s", sequence.FormatFrames(left), reasons[relation]))
		}
	}
	if len(relations)+len(f.unread) == 0 {
		r.Notes = []string{"--context adds nothing: no other frame is in reach"}
	}
	return r
}
