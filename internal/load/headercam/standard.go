package headercam

import (
	"math"

	"github.com/ssao/ssao/camera"
)

// standard reads worldToCamera with worldToNDC or worldToScreen.
func standard(h header, frame camera.Frame) Reading {
	cameraFromWorld, ok := h.rowVectorMatrix("worldToCamera_d", "worldToCamera")
	if !ok {
		return Reading{}
	}
	ndcFromWorld, _ := h.rowVectorMatrix("worldToNDC_d", "worldToNDC", "worldToScreen")
	if ndcFromWorld == camera.Identity() {
		return Reading{} // a placeholder
	}
	// pbrt writes column vectors. A camera at the origin does not show which it is, so try both.
	found := fromMatrices(cameraFromWorld, ndcFromWorld, frame)
	if found.Lens == nil {
		if other := fromMatrices(cameraFromWorld.Transpose(), ndcFromWorld.Transpose(), frame); other.Lens != nil || found.WorldFromView == nil {
			return other
		}
	}
	return found
}

func fromMatrices(cameraFromWorld, ndcFromWorld camera.Mat4, frame camera.Frame) Reading {
	worldFromCamera, ok := cameraFromWorld.Inverse()
	if !ok {
		return Reading{}
	}
	worldFromView := pose(worldFromCamera.Mul(forwardFromView))
	if worldFromView == nil {
		return Reading{}
	}
	if ndcFromWorld.Mul(*worldFromView)[3][2] > 1e-3 {
		// Against the standard, this camera space already looks down −z.
		worldFromView = pose(worldFromCamera)
	}
	ndcFromView := ndcFromWorld.Mul(*worldFromView)
	if !tidy(&ndcFromView, worldFromView.Point(camera.Vec3{}).Length()) {
		return Reading{WorldFromView: worldFromView}
	}
	return Reading{Lens: lensOf(ndcFromView, frame), WorldFromView: worldFromView}
}

// tidy zeroes what a projection recovered from float32 products holds only through rounding, which
// grows with the camera's distance from the origin. It reports false if more than rounding is there.
func tidy(m *camera.Mat4, distance float64) bool {
	const rounding = 1e-3
	unused := 3
	if math.Abs(m[3][2]) < rounding {
		unused = 2
	}
	for _, row := range []int{0, 1, 3} {
		size := max(math.Abs(m[row][0]), math.Abs(m[row][1]), math.Abs(m[row][2]), math.Abs(m[row][5-unused]))
		for _, column := range []int{0, 1, unused} {
			if column == row && row != 3 {
				continue
			}
			limit := rounding * size
			if column == 3 {
				limit *= 1 + distance/100
			}
			if math.Abs(m[row][column]) > limit {
				return false
			}
			m[row][column] = 0
		}
	}
	return true
}

// lensOf tells the three kinds of NDC apart. The standard's has y down. The others have y up: from −1
// to 1 over the picture, or in pbrt's case from 0 to 1 over a screen window that it leaves out.
func lensOf(ndcFromView camera.Mat4, frame camera.Frame) *camera.Camera {
	clipFromNDC := camera.Identity()
	if ndcFromView[1][1] < 0 {
		clipFromNDC = camera.Mat4{{2, 0, 0, -1}, {0, -2, 0, 1}, {0, 0, 1, 0}, {0, 0, 0, 1}}
	}
	lens, err := camera.FromProjection(frame, clipFromNDC.Mul(ndcFromView))
	if err != nil {
		return nil
	}
	width, height := float64(frame.Width), float64(frame.Height)
	near := func(a, b float64) bool { return math.Abs(a/b-1) < 1e-3 }
	if ndcFromView[1][1] > 0 && near(lens.CX, 0.75*width) && near(lens.CY, 0.25*height) {
		// The axis lands on (½, ½), so this NDC runs from 0 to 1.
		lens.FX, lens.FY, lens.CX, lens.CY = 2*lens.FX, 2*lens.FY, width/2, height/2
	}
	if near(lens.FX/width, lens.FY/height) && !near(lens.FY, lens.FX*frame.PixelAspect) {
		// One scale for both axes of a picture that is not square: it spans the shorter side.
		lens.FX = min(lens.FX, lens.FY/frame.PixelAspect)
		lens.FY = lens.FX * frame.PixelAspect
	}
	return &lens
}
