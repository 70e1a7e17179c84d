package temporal

import (
	"context"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// Lender is another frame, and how much its mask counts.
type Lender struct {
	*View
	Weight float32
}

// Window is a frame, and the others that it may use.
type Window struct {
	Target *View
	Weight float32 // of the target's own mask
	// G and Mask are what Target was made from.
	G    *gbuffer.GBuffer
	Mask *gbuffer.Plane
	// Others are in rising order.
	Others []Lender

	Radius  float64
	Threads int
}

// Steady returns the target's mask, averaged with those of the others, and how each of them stands to it.
// If none is Aligned, the mask is w.Mask itself.
func Steady(ctx context.Context, w Window) (*gbuffer.Plane, []Relation, error) {
	placed, err := align(ctx, w.Target, w.Others, w.Threads)
	if err != nil {
		return nil, nil, err
	}
	frames, weights := []neighbour{{View: w.Target, fromTarget: camera.Identity()}}, []float32{w.Weight}
	var relations []Relation
	for i, n := range placed {
		if relations = append(relations, n.relation); n.relation == Aligned {
			frames, weights = append(frames, n), append(weights, w.Others[i].Weight)
		}
	}
	if len(frames) == 1 {
		return w.Mask, relations, nil
	}
	own, trust := hear(frames, 0), make([][]float32, len(frames))
	err = parallel.Each(ctx, len(frames)-1, w.Threads, func(_, i int) {
		other := i + 1
		moved := append(own.absentFrom(other, frames[0]), hear(frames, other).absentFrom(0, frames[other])...)
		trust[other] = trustMap(w.Target, moved, float32(w.Radius))
	})
	if err != nil {
		return nil, nil, err
	}
	mask, err := w.average(ctx, frames, weights, trust)
	return mask, relations, err
}

func (w *Window) average(ctx context.Context, frames []neighbour, weights []float32, trust [][]float32) (*gbuffer.Plane, error) {
	target := w.Target
	mask, scratch := gbuffer.NewPlane(target.width, target.height), gbuffer.NewPlane(target.width, 2*parallel.Workers(target.height, w.Threads))
	return mask, parallel.Each(ctx, target.height, w.Threads, func(worker, y int) {
		k := kernel.Carry{
			Span: kernel.Span{
				Lens: target.lens, Y: int32(y), Step: target.step, Depth: w.G.Depth.Row(y),
				Normal: normalsOf(w.G, y*target.width, (y+1)*target.width),
			},
			Radius: float32(w.Radius), Sum: mask.Row(y), Weight: scratch.Row(2 * worker), Trust: scratch.Row(2*worker + 1),
		}
		clear(k.Weight)
		for i, f := range frames {
			target.trustRow(k.Trust, trust[i], y, weights[i])
			k.Move, k.Other, k.Width, k.Height = *motionOf(f.fromTarget), f.lens, int32(f.width), int32(f.height)
			k.OtherDepth, k.OtherShade = f.depth, f.shade
			k.Run(cpu.Default)
		}
		for x, own := range w.Mask.Row(y) {
			if k.Weight[x] > 0 {
				own = min(k.Sum[x]/k.Weight[x], 1)
			}
			k.Sum[x] = own
		}
	})
}
