package gbuffer

import (
	"context"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/memory"
)

// SpaceRebuilt leaves the stored normals unused.
const SpaceRebuilt NormalSpace = "rebuilt"

// makeNormals leaves every layer with unit normals in view space.
func (l *loader) makeNormals(ctx context.Context) error {
	how := surface.Normals{ViewFromStored: l.fit.Space.ViewFromStored, PerRay: l.fit.Space.PerRay, AnyLength: l.fit.NotUnit}
	if l.fit.Encoding == calibrate.Unsigned {
		how.ViewFromStored = how.ViewFromStored.Mul(camera.Mat4{{2, 0, 0, -1}, {0, 2, 0, -1}, {0, 0, 2, -1}, {0, 0, 0, 1}})
	}
	for n := range l.layers {
		var err error
		if normal := &l.layers[n].Normal; normal[0] != nil {
			err = l.image(n).Orient(ctx, *normal, how)
		} else {
			for axis := range normal {
				normal[axis] = memory.Make[float32](l.width() * l.height())
			}
			err = l.image(n).Rebuild(ctx, *normal)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
