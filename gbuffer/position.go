package gbuffer

import (
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/codec/raster"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/load/calibrate"
	"github.com/ssao/ssao/internal/load/deep"
	"github.com/ssao/ssao/internal/load/surface"
)

// placedPoint is a pixel of the position pass that is not background.
type placedPoint struct {
	index int
	at    camera.Vec3
}

// usePosition takes from a position pass what is still unknown of the camera, and depth if there is none.
func (l *loader) usePosition(ctx context.Context) error {
	if l.position == nil {
		return nil
	}
	position := surface.Position(l.position.planes)
	l.position.planes = nil
	var points []placedPoint
	for i := range surface.Sample(len(position[0])) {
		if at, solid := position.At(i); solid {
			points = append(points, placedPoint{i, at})
		}
	}
	if l.depth != nil {
		l.placeBesideDepth(position, points)
		return nil
	}
	viewFromStored, err := l.placeAlone(position, points)
	if err != nil {
		return err
	}
	l.step = positionStep(l.position.kind(0), points, viewFromStored)
	l.measure, l.report.Depth.Source = calibrate.Planar, FromPosition
	depth, err := position.ToDepth(ctx, viewFromStored, l.Threads)
	l.layers = []deep.Layer{{Depth: depth}}
	return err
}

func (l *loader) fitPositions(position surface.Position) (calibrate.Placement, bool) {
	p := calibrate.Positions{Grid: l.grid(), Position: position}
	if l.depth != nil {
		p.Depth = l.layers[0].Depth
	}
	if l.normal != nil && l.normal.kind(0).Max() == 0 && (!declared(l.NormalEncoding) || l.NormalEncoding == EncodingSigned) {
		p.Normal = [3][]float32(l.normal.planes)
	}
	return calibrate.FromPositions(p)
}

func (l *loader) offerPlacement(p calibrate.Placement) {
	lens, pose := p.Camera, p.Camera.WorldFromView
	if first := l.firstModel(); first != nil && l.sameLens(first.Lens, lens) {
		lens = first.Lens
	}
	if p.ViewSpace {
		pose = nil
	}
	if l.shiftUnknown() && math.Hypot(lens.CX-l.lens.CX, lens.CY-l.lens.CY) > 1 {
		l.lens = nil
	}
	l.offerCamera(new(moved(lens, l.displayCorner().Mul(-1))), pose, FromPosition)
}

// placeAlone returns the transform that takes the positions into view space.
func (l *loader) placeAlone(position surface.Position, points []placedPoint) (camera.Mat4, error) {
	var spaces []camera.Mat4
	for _, name := range []NormalSpace{SpaceView, SpaceDirectX, SpaceOpenCV} {
		viewFromStored, _ := name.viewFromStored()
		spaces = append(spaces, viewFromStored)
	}
	if l.pose != nil {
		viewFromWorld, _ := l.pose.Inverse()
		spaces = slices.Insert(spaces, 0, viewFromWorld)
	}
	if at := slices.IndexFunc(spaces, func(m camera.Mat4) bool { return l.landOnTheirPixels(points, m) }); at >= 0 {
		return spaces[at], nil
	}
	if placement, ok := l.fitPositions(position); ok {
		l.offerPlacement(placement)
		viewFromStored, _ := placement.Camera.WorldFromView.Inverse()
		return viewFromStored, nil
	}
	if l.pose == nil && len(points) > 0 {
		return camera.Mat4{}, l.position.errorf(
			"its position pass does not show where the camera is; give --depth, or --camera with a camera_to_world")
	}
	return spaces[0], nil
}

// landOnTheirPixels reports whether most points project to their own pixels through the known lens.
func (l *loader) landOnTheirPixels(points []placedPoint, viewFromStored camera.Mat4) bool {
	if l.lens == nil {
		return false
	}
	landed, reach := 0, 1+float64(l.frame().Width)/500
	for _, point := range points {
		pView := viewFromStored.Point(point.at)
		x, y := l.lens.Project(pView)
		if pView[2] < 0 && math.Hypot(x-float64(point.index%l.width())-0.5, y-float64(point.index/l.width())-0.5) < reach {
			landed++
		}
	}
	return 2*landed > len(points)
}

// placeBesideDepth uses the positions only if they agree with depth: they may be in objects' spaces.
func (l *loader) placeBesideDepth(position surface.Position, points []placedPoint) {
	placement, ok := l.fitPositions(position)
	var measure calibrate.DepthType
	var units float64
	if ok {
		measure, units = l.measureAgainst(points, placement)
	}
	if measure == 0 {
		const enoughToJudge = 100
		if l.Position != "" && len(points) >= enoughToJudge {
			l.warnf("the position pass does not match the depth pass, and was not used; check --position and --depth-type")
		}
		return
	}
	if l.measure == 0 && l.Like == nil {
		l.measure, l.report.Depth.Source = measure, FromPosition
	}
	if measure != calibrate.Inverse && math.Abs(units-1) > 0.01 {
		// Depth's units are the scene's.
		for axis := range 3 {
			placement.Camera.WorldFromView[axis][3] *= units
		}
		if placement.Camera.Orthographic {
			placement.Camera.FX, placement.Camera.FY = placement.Camera.FX/units, placement.Camera.FY/units
		}
	}
	l.offerPlacement(placement)
}

// measureAgainst returns the measure, if any, under which depth is in proportion to the positions,
// and the proportion.
func (l *loader) measureAgainst(points []placedPoint, p calibrate.Placement) (best calibrate.DepthType, units float64) {
	viewFromStored, _ := p.Camera.WorldFromView.Inverse()
	ratios := map[calibrate.DepthType][]float64{}
	for _, point := range points {
		if value, pView := float64(l.layers[0].Depth[point.index]), viewFromStored.Point(point.at); value > 0 && pView[2] < 0 {
			ratios[calibrate.Planar] = append(ratios[calibrate.Planar], value/-pView[2])
			if !p.Camera.Orthographic {
				ratios[calibrate.Radial] = append(ratios[calibrate.Radial], value/pView.Length())
			}
			ratios[calibrate.Inverse] = append(ratios[calibrate.Inverse], value*-pView[2])
		}
	}
	narrowest := 0.01
	for _, measure := range []calibrate.DepthType{calibrate.Planar, calibrate.Radial, calibrate.Inverse} {
		if sorted := slices.Sorted(slices.Values(ratios[measure])); len(sorted) > 0 {
			n := len(sorted)
			if spread := sorted[3*n/4]/sorted[n/4] - 1; spread < narrowest {
				// A later measure must do clearly better: through a long lens they all fit.
				best, units, narrowest = measure, sorted[n/2], spread/2
			}
		}
	}
	return best, units
}

// positionStep is the gap between the depths that stored positions can give. It follows the points'
// distance from their own origin, which need not be the camera.
func positionStep(kind raster.Kind, points []placedPoint, viewFromStored camera.Mat4) geom.DepthStep {
	var sizes []float32
	for _, point := range points {
		sizes = append(sizes, float32(max(math.Abs(point.at[0]), math.Abs(point.at[1]), math.Abs(point.at[2]))))
	}
	slices.Sort(sizes)
	step := surface.StoredStep(kind, sizes)
	if len(sizes) > 0 && viewFromStored.Point(camera.Vec3{}).Length() > 0 {
		step.Constant += step.Linear * sizes[len(sizes)/2]
		step.Linear = max(step.Linear/2, 0x1p-23)
	}
	return step
}
