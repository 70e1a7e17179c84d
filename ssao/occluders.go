package ssao

import (
	"context"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/rows"
)

// applyOccluders multiplies the occluders' visibility into mask.
func (s *scene) applyOccluders(ctx context.Context, receiver gbuffer.Layer, mask *gbuffer.Plane) (warnings []string, err error) {
	pose := camera.Identity()
	if s.g.Camera.WorldFromView != nil {
		pose = *s.g.Camera.WorldFromView
	}
	return nil, rows.Each(ctx, s.height, s.Threads, func(_, y int) {
		for x, depth := range receiver.Depth.Row(y) {
			if depth > 0 {
				var n camera.Vec3
				for axis := range n {
					n[axis] = float64(receiver.Normal[axis].Row(y)[x])
				}
				p := pose.Point(s.g.Camera.Unproject(float64(x)+0.5, float64(y)+0.5, float64(depth)*(1-1e-5)))
				mask.Row(y)[x] *= float32(max(1-s.Strength*(1-s.Occluders.Visibility(p, pose.Direction(n).Unit())), 0))
			}
		}
	})
}
