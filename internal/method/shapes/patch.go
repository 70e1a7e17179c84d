package shapes

import (
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/method/shapes/spheretree"
)

// patch bounds a set of points and their normals.
type patch struct {
	spheretree.Ball
	normal camera.Vec3
	height float64 // how far a point lies from the centre along normal
	tilt   float64 // how far a point's normal lies from normal
	skin   float64
}

// extent is the range of the three coordinates of a set's points, and then of its normals.
type extent struct{ low, high [6]float32 }

func (e *extent) middle(c int) float32 { return (e.low[c] + e.high[c]) / 2 }

func measureExtent(points []kernel.Points, path cpu.Path) (e extent) {
	k := kernel.PointRange{Points: points}
	k.Run(path)
	for c := range e.low {
		e.low[c], e.high[c] = k.Low[c][0], greatest(&k.High[c])
		for _, v := range k.Low[c] {
			if v < e.low[c] {
				e.low[c] = v
			}
		}
	}
	return e
}

func greatest(lanes *[kernel.BlockPoints]float32) float32 {
	most := lanes[0]
	for _, v := range lanes {
		if v > most {
			most = v
		}
	}
	return most
}

func measurePatch(points []kernel.Points, e *extent, path cpu.Path) (p patch) {
	for axis := range 3 {
		p.Center[axis], p.normal[axis] = float64(e.middle(axis)), float64(e.middle(3+axis))
	}
	if p.normal = p.normal.Unit(); p.normal == (camera.Vec3{}) {
		p.normal[2] = 1
	}
	k := kernel.PointSpread{Points: points, Center: kernel.Narrow(p.Center), Normal: kernel.Narrow(p.normal)}
	k.Run(path)
	p.Radius, p.tilt = math.Sqrt(float64(greatest(&k.Distance2))), math.Sqrt(float64(greatest(&k.Tilt2)))
	p.height, p.skin = float64(greatest(&k.Height)), float64(greatest(&k.Skin))
	return p
}

// probes sample a patch at its centre, and on both sides of it in five ways: along two tangents and
// the normal, and with the normal tipped toward each tangent.
type probes struct {
	points [2]kernel.Points
	axes   [5]camera.Vec3
	steps  [5]float64
}

const (
	moves = 3 // of the five ways; their probes fill one vector
	// levelTilt is the tilt below which normals count as equal.
	levelTilt = 1e-5
)

// start returns the probes that p needs.
func (r *probes) start(p *patch) []kernel.Points {
	other := camera.Vec3{1, 0, 0}
	if math.Abs(p.normal[0]) > 0.5 {
		other = camera.Vec3{0, 1, 0}
	}
	u := p.normal.Cross(other).Unit()
	v := p.normal.Cross(u)
	r.axes = [5]camera.Vec3{u, v, p.normal, u, v}
	r.steps = [5]float64{p.Radius / 2, p.Radius / 2, max(p.height, p.Radius/16) / 2, p.tilt / 2, p.tilt / 2}
	for i := range 2 * kernel.BlockPoints {
		point, normal := p.Center, p.normal
		if way := (i - 1) / 2; i > 0 && way < len(r.axes) {
			offset := r.axes[way].Scale(r.steps[way] * float64(2*(i%2)-1))
			if way < moves {
				point = point.Add(offset)
			} else {
				normal = normal.Add(offset).Unit()
			}
		}
		b, lane := &r.points[i/kernel.BlockPoints], i%kernel.BlockPoints
		for axis := range 3 {
			b.P[axis][lane], b.N[axis][lane] = float32(point[axis]), float32(normal[axis])
		}
		b.Weight[lane], b.Open[lane] = 1, 1
	}
	if p.tilt < levelTilt {
		r.steps[moves], r.steps[moves+1] = 0, 0
		return r.points[:1]
	}
	return r.points[:]
}

// trend fits the visibility that the probes were given.
func (r *probes) trend(p *patch) kernel.PointTrend {
	open := func(i int) float64 { return float64(r.points[i/kernel.BlockPoints].Open[i%kernel.BlockPoints]) }
	var slopes [2]camera.Vec3
	for way, step := range r.steps {
		if plus, minus := open(2*way+1), open(2*way+2); step > 0 && plus != minus {
			slopes[way/moves] = slopes[way/moves].Add(r.axes[way].Scale((plus - minus) / (plus + minus) / step))
		}
	}
	return kernel.PointTrend{
		Center: kernel.Narrow(p.Center), Normal: kernel.Narrow(p.normal), AtCenter: float32(open(0)),
		PerPoint: kernel.Narrow(slopes[0]), PerNormal: kernel.Narrow(slopes[1]),
	}
}
