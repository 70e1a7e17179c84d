package shapes

import (
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/method/shapes/spheretree"
)

// shapeBounds is how a shape or a lump stands to a patch.
type shapeBounds struct {
	gap        float64 // from the nearest point; not above 0 if they may touch
	size       float64 // the most that it occludes of a point that faces it
	height     float64 // of its middle, above the patch's centre
	halfHeight float64 // from its middle to its top
	farthest   float64 // from any point to any part of it
	edgeOn     float64 // the size of its faces whose planes pass through the patch
	spread     float64 // of a lump
	bend       float64 // scales the second derivatives; 1 for a sphere
}

// lesser and greater are quicker than the built-in min and max, which order NaN and the zeros.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// along is a scalar product that stays in registers, as no array does.
func along(v *camera.Vec3, x, y, z float64) float64 { return v[0]*x + v[1]*y + v[2]*z }

func (o *shapeBounds) ofBall(p *patch, node *spheretree.Node) {
	x, y, z := node.Center[0]-p.Center[0], node.Center[1]-p.Center[1], node.Center[2]-p.Center[2]
	distance := math.Sqrt(x*x + y*y + z*z)
	o.gap, o.farthest = distance-p.Radius-node.Radius, distance+p.Radius+node.Radius
	o.height, o.halfHeight = along(&p.normal, x, y, z), node.Radius
	o.size, o.bend = 1, 1
	if reach := o.gap; reach > 0 {
		if node.Count == 1 {
			reach += node.Radius
		}
		o.size = node.Cover / (reach * reach)
	}
}

func (o *shapeBounds) ofFlat(p *patch, f *flat) {
	x, y, z := f.center[0]-p.Center[0], f.center[1]-p.Center[1], f.center[2]-p.Center[2]
	o.height, o.farthest = along(&p.normal, x, y, z), math.Sqrt(x*x+y*y+z*z)+f.radius+p.Radius
	o.size, o.bend = 1, 2
	var outside float64
	for i := range f.axes {
		beyond := math.Abs(along(&f.axes[i], x, y, z)) - f.half[i]
		outside += greater(beyond, 0) * beyond
		o.halfHeight += math.Abs(along(&f.axes[i], p.normal[0], p.normal[1], p.normal[2])) * f.half[i]
		if math.Abs(beyond) < p.Radius {
			o.edgeOn += f.faces[i]
		}
	}
	if o.gap = math.Sqrt(outside) - p.Radius - p.skin; o.gap > 0 {
		o.size, o.edgeOn = lesser(f.area/(o.gap*o.gap), 1), lesser(o.edgeOn/(o.gap*o.gap), 1)
	}
}

// elevation bounds the sine of the angle by which it rises above any point's horizon. At 0 or less it
// occludes nothing.
func (o *shapeBounds) elevation(p *patch) float64 {
	top := o.height + o.halfHeight + p.height
	switch {
	case top <= 0:
		return top/o.farthest + p.tilt
	case o.gap <= 0:
		return 1
	}
	return lesser(top/o.gap+p.tilt, 1)
}

// trendError estimates, from above, the error of taking its occlusion as linear across the patch.
// Occlusion goes as height/distance³, whose second derivatives give the smooth terms. It has a crease
// where the shape sets below the horizon, and where a face is seen edge-on.
func (o *shapeBounds) trendError(p *patch, elevation float64) float64 {
	if o.gap <= 2*(p.Radius+o.spread) {
		return math.Inf(1)
	}
	perGap := 1 / o.gap
	slide, rise, spread := p.Radius*perGap, p.height*perGap, o.spread*perGap
	smooth := lesser(6*elevation, 2.5)*slide*slide + 3*slide*rise + 2*slide*p.tilt + p.tilt*p.tilt/2
	normalSpread := p.tilt + rise
	if o.spread > 0 {
		smooth += 2.5*spread*spread + o.size/2
	}
	var crease float64
	if o.height-o.halfHeight-p.height < p.tilt*o.farthest {
		crease = (normalSpread + spread) / 2
		if o.spread == 0 && 3*normalSpread*o.farthest < o.halfHeight { // only a thin slice of it crosses the horizon
			crease *= 3 * normalSpread * o.farthest / o.halfHeight
		}
	}
	return o.size*(o.bend*smooth+crease) + o.edgeOn*slide*elevation
}
