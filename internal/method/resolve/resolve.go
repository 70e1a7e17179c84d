// Package resolve makes the result of sharp, mended passes as soft as the picture that it is for.
package resolve

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/load/mend"
	"github.com/ssao/ssao/internal/method/frame"
)

type method struct {
	*frame.Frame
	softness *mend.Softness
}

// New returns nil for a frame that is as sharp as its passes.
func New(f *frame.Frame) frame.Method {
	if softness := (*mend.Softness)(f.G.Softness); softness.Fits(f.Width, f.Height) {
		return method{f, softness}
	}
	return nil
}

// Shade softens the mask, the bounce and the bent normals alike.
func (m method) Shade(ctx context.Context, receiver gbuffer.Layer, out *frame.Output) error {
	planes := [][]float32{out.Mask.Pix}
	for c := range 3 {
		if m.Bounce {
			planes = append(planes, out.Bounce[c].Pix)
		}
		if m.BentNormal {
			planes = append(planes, out.BentNormal[c].Pix)
		}
	}
	if err := m.softness.Apply(ctx, planes, receiver.Depth.Pix, m.CPU, m.Threads); err != nil || !m.BentNormal {
		return err
	}
	return m.EachRow(ctx, 0, m.Height, func(_, y int) {
		xs, ys, zs := out.BentNormal[0].Row(y), out.BentNormal[1].Row(y), out.BentNormal[2].Row(y)
		for x, z := range receiver.Depth.Row(y) {
			v := [3]float32{xs[x], ys[x], zs[x]}
			if z == 0 {
				v = [3]float32{}
			} else if v == [3]float32{} { // a lone pixel, which took the background's
				v = [3]float32{receiver.Normal[0].Row(y)[x], receiver.Normal[1].Row(y)[x], receiver.Normal[2].Row(y)[x]}
			}
			v = frame.Unit(v)
			xs[x], ys[x], zs[x] = v[0], v[1], v[2]
		}
	})
}
