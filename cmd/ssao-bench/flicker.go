package main

import (
	"context"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/truth/scenes"
	"github.com/ssao/ssao/ssao"
)

const (
	// orbitDegrees is how far the camera moves between two frames: a stroll at 24 a second.
	orbitDegrees = 0.5
	// flickerBlock is the side of the blocks that a change is averaged over, so that grain does not count.
	flickerBlock = 5
	// shaded is the true value below which a surface counts. Open ones would only dilute the figure.
	shaded = 0.98
	// A point is seen again where the four pixels round it lie within so many pixels' widths of its plane.
	samePlane = 0.5
)

// measureFlicker fills in the flicker of each measurement of a generated frame.
func (s *suite) measureFlicker(ctx context.Context, frame *subject, measured []measurement) error {
	var frames [2]*gbuffer.GBuffer
	view := frame.scene.View
	defer func() { frame.scene.View = view }()
	for i := range frames {
		var err error
		frame.scene.View = scenes.Orbiting(orbitDegrees)(view, i)
		if frames[i], err = frame.scene.Render(ctx, frame.size.X, frame.size.Y, 0); err != nil {
			return err
		}
	}
	// The CPU paths give the same masks, so the first serves for all.
	known := map[setting]*float64{}
	for i, m := range measured {
		m.CPU = measured[0].CPU
		if known[m.setting] == nil {
			var masks [2]*gbuffer.Plane
			for n, g := range frames {
				result, err := ssao.Compute(ctx, g, m.options(frame.radius))
				if err != nil {
					return err
				}
				masks[n] = result.Mask
			}
			known[m.setting] = new(flicker(frames, masks, frame.truth))
		}
		measured[i].Flicker = known[m.setting]
	}
	return nil
}

// flicker is the root mean square change in the shade of the surfaces that both frames of a still scene
// show. The true shade does not change.
func flicker(frames [2]*gbuffer.GBuffer, masks [2]*gbuffer.Plane, first *truth) float64 {
	viewFromWorld, _ := frames[1].Camera.WorldFromView.Inverse()
	secondFromFirst := viewFromWorld.Mul(*frames[0].Camera.WorldFromView)
	var squares, blocks float64
	for y := range first.mask.H {
		for x, visibility := range first.mask.Row(y) {
			var change, count float64
			for i := 0; i < flickerBlock*flickerBlock && visibility < shaded; i++ {
				px, py := x*first.stride+i%flickerBlock, y*first.stride+i/flickerBlock
				if later, seen := lookUp(frames, secondFromFirst, masks[1], px, py); seen {
					change, count = change+later-float64(masks[0].Row(py)[px]), count+1
				}
			}
			if count == flickerBlock*flickerBlock {
				squares, blocks = squares+change*change/(count*count), blocks+1
			}
		}
	}
	return math.Sqrt(ratio(squares, blocks))
}

func pointAt(g *gbuffer.GBuffer, x, y int) (p camera.Vec3, solid bool) {
	if x < 0 || y < 0 || x >= g.Depth.W || y >= g.Depth.H {
		return p, false
	}
	p = g.Camera.Unproject(float64(x)+0.5, float64(y)+0.5, float64(g.Depth.Row(y)[x]))
	return p, p[2] < 0
}

// lookUp interpolates the second frame's mask at the surface in a pixel of the first, if it shows there.
func lookUp(frames [2]*gbuffer.GBuffer, secondFromFirst camera.Mat4, mask *gbuffer.Plane, x, y int) (value float64, seen bool) {
	p, solid := pointAt(frames[0], x, y)
	if !solid {
		return 0, false
	}
	var normal camera.Vec3
	for axis, plane := range frames[0].Normal {
		normal[axis] = float64(plane.Row(y)[x])
	}
	p, normal = secondFromFirst.Point(p), secondFromFirst.Direction(normal)
	lens := frames[1].Camera
	u, v := lens.Project(p)
	pixelWidth := lens.Unproject(u+1, v, -p[2]).Sub(p).Length()
	for corner := range 4 {
		cx, cy := int(math.Floor(u-0.5))+corner%2, int(math.Floor(v-0.5))+corner/2
		if q, solid := pointAt(frames[1], cx, cy); !solid || !(math.Abs(q.Sub(p).Dot(normal)) < samePlane*pixelWidth) {
			return 0, false
		}
		value += (1 - math.Abs(u-0.5-float64(cx))) * (1 - math.Abs(v-0.5-float64(cy))) * float64(mask.Row(cy)[cx])
	}
	return value, true
}
