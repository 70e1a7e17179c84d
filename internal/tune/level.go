package tune

import (
	"context"
	"math"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

// The most pixels in a picture that follows a slider. They leave about half of 100 ms on two cores to the browser.
const (
	quickPixels       = 640 * 360
	quickBestPixels   = 384 * 216   // at best quality
	quickShapedPixels = 2048 * 1152 // where the method need not run again
)

// level is a frame at one size, with the method's last result at that size.
type level struct {
	step  int // of the frame's pixels, for one of these
	g     *gbuffer.GBuffer
	plain *gbuffer.GBuffer

	unshaped *shot.Result
	madeWith ssao.Options
}

func stepFor(g *gbuffer.GBuffer, quality ssao.Quality) int {
	most := float64(quickPixels)
	if quality == ssao.Best {
		most = quickBestPixels
	}
	return int(math.Ceil(math.Sqrt(float64(len(g.Depth.Pix)) / most)))
}

func (l *level) holds(o ssao.Options) bool { return l.unshaped != nil && l.madeWith == o.Unshaped() }

func (l *level) keep(unshaped *shot.Result, o ssao.Options) {
	l.unshaped, l.madeWith = unshaped, o.Unshaped()
}

// result takes options whose mattes are of the full size.
func (l *level) result(ctx context.Context, o ssao.Options) (*ssao.Result, error) {
	if !l.holds(o) {
		method := o.Unshaped()
		method.Exclude = decimate(o.Exclude, l.step)
		unshaped, err := ssao.Compute(ctx, l.g, method)
		if err != nil {
			return nil, err
		}
		l.keep(&shot.Result{Result: unshaped}, o)
	}
	o.Exclude, o.Matte = nil, decimate(o.Matte, l.step)
	return l.unshaped.Shaped(ctx, l.g, o)
}

// reduce keeps one pixel of each block, since a mean of depths would lie on no surface.
func reduce(g *gbuffer.GBuffer, step int) *gbuffer.GBuffer {
	if step == 1 {
		return g
	}
	vector := func(v [3]*gbuffer.Plane) [3]*gbuffer.Plane {
		return [3]*gbuffer.Plane{decimate(v[0], step), decimate(v[1], step), decimate(v[2], step)}
	}
	layer := func(l gbuffer.Layer) gbuffer.Layer {
		return gbuffer.Layer{
			Depth: decimate(l.Depth, step), Normal: vector(l.Normal), GeometricNormal: vector(l.GeometricNormal),
			Opacity: decimate(l.Opacity, step), Back: decimate(l.Back, step),
		}
	}
	small := &gbuffer.GBuffer{
		Layer: layer(g.Layer), Color: vector(g.Color), Alpha: decimate(g.Alpha, step), StraightAlpha: g.StraightAlpha,
		Camera: g.Camera, DepthStep: g.DepthStep,
	}
	for _, behind := range g.Behind {
		small.Behind = append(small.Behind, layer(behind))
	}
	c, scale, kept := &small.Camera, float64(step), float64(step/2)+0.5
	c.FX, c.FY, c.CX, c.CY = c.FX/scale, c.FY/scale, (c.CX-kept)/scale+0.5, (c.CY-kept)/scale+0.5
	return small
}

func decimate(p *gbuffer.Plane, step int) *gbuffer.Plane {
	if p == nil || step == 1 {
		return p
	}
	small := gbuffer.NewPlane(max(p.W/step, 1), max(p.H/step, 1))
	for y := range small.H {
		from, to := p.Row(min(y*step+step/2, p.H-1)), small.Row(y)
		for x := range to {
			to[x] = from[min(x*step+step/2, p.W-1)]
		}
	}
	return small
}
