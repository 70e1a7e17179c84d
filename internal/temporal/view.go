// Package temporal improves a frame's mask with those of other frames of its shot: it lines the frames up,
// finds what moved between them, and averages the masks where they show the same still surface.
package temporal

import (
	"cmp"
	"context"
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// View is what other frames need of a frame. It never changes.
type View struct {
	Number int
	// Pose and Rotation are world from view, as a file and as the normals give it. Either may be nil.
	Pose, Rotation *camera.Mat4

	width, height int
	lens          geom.Lens
	step          geom.DepthStep
	depth         []float32
	shade         []uint32

	// The picture is cut into square cells, and one pixel of each stands for it.
	cell, columns, rows int
	surfels             []surfel
}

// surfel is a cell's point and normal, in view space. Its area is 0 on the background.
type surfel struct {
	point, normal geom.Vec32
	area          float32
	// smooth is false on an outline or a sliver, which another frame's pixels may miss though it has not moved.
	smooth bool
}

// BytesPerPixel is the size of a View.
const BytesPerPixel = 8

// Bytes is the size of v.
func (v *View) Bytes() int64 { return BytesPerPixel * int64(len(v.depth)) }

// cells is about how many a picture is cut into: enough to find a moving thing a fiftieth of its width.
const cells = 5000

// NewView keeps g's depth plane.
func NewView(ctx context.Context, number int, g *gbuffer.GBuffer, mask *gbuffer.Plane, threads int) (*View, error) {
	v := &View{
		Number: number, width: g.Depth.W, height: g.Depth.H, lens: geom.LensOf(g.Camera), step: geom.DepthStep(g.DepthStep),
		depth: g.Depth.Pix, shade: memory.Make[uint32](len(g.Depth.Pix)), cell: max(3, int(math.Sqrt(float64(len(g.Depth.Pix))/cells)+.5)),
	}
	normals := normalsOf(g, 0, len(v.depth))
	v.columns, v.rows = v.width/v.cell, v.height/v.cell
	v.surfels = make([]surfel, v.columns*v.rows)
	for i := range v.surfels {
		x, y := i%v.columns*v.cell+v.cell/2, i/v.columns*v.cell+v.cell/2
		v.surfels[i] = v.surfelAt(x, y, geom.At(&normals, y*v.width+x))
	}
	return v, parallel.Each(ctx, v.height, threads, func(_, y int) {
		for i := y * v.width; i < (y+1)*v.width; i++ {
			v.shade[i] = kernel.PackShade(mask.Pix[i], geom.At(&normals, i))
		}
	})
}

// normalsOf returns some pixels' normals, without any bump map.
func normalsOf(g *gbuffer.GBuffer, first, end int) (normals [3][]float32) {
	for axis := range normals {
		normals[axis] = cmp.Or(g.GeometricNormal[axis], g.Normal[axis]).Pix[first:end]
	}
	return normals
}

func (v *View) surfelAt(x, y int, normal geom.Vec32) surfel {
	z := v.depth[y*v.width+x]
	if z <= 0 {
		return surfel{}
	}
	side := v.pixelSize(z) * float32(v.cell)
	s := surfel{point: v.point(x, y), normal: normal, area: side * side, smooth: true}
	for _, by := range [][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
		beside := v.point(x+by[0], y+by[1])
		s.smooth = s.smooth && beside.Z < 0 && geom.Abs(beside.Sub(s.point).Dot(normal)) < v.tolerance(z)
	}
	return s
}

func (v *View) point(x, y int) geom.Vec32 {
	p := v.lens.Point(x, y, v.depth[y*v.width+x])
	return geom.V(p[0], p[1], p[2])
}

func (v *View) pixelSize(z float32) float32 { return v.lens.Scale(z) * geom.Abs(v.lens.DX) }

// tolerance is how far apart two measurements of one surface may lie at depth z.
func (v *View) tolerance(z float32) float32 { return v.pixelSize(z) + v.step.At(z) }

// project returns a point's position in pixels, with their centres at whole numbers.
func (v *View) project(p geom.Vec32) (x, y float32) {
	scale := v.lens.Scale(-p.Z)
	return (p.X/scale - v.lens.X0) / v.lens.DX, (p.Y/scale - v.lens.Y0) / v.lens.DY
}

// pixel returns the pixel that shows a point, unless that is outside the picture or on its rim.
func (v *View) pixel(p geom.Vec32) (x, y int, inside bool) {
	u, w := v.project(p)
	return int(u + .5), int(w + .5), p.Z < 0 && u >= .5 && w >= .5 && u < float32(v.width)-1.5 && w < float32(v.height)-1.5
}

// A verdict is what a view says of another frame's surfel.
type verdict uint8

const (
	unseen      verdict = iota // it is hidden, or out of the picture
	confirmed                  // a surface is there
	seenThrough                // nothing is there
)

// judge takes a surfel's point and normal in v's space, and the tolerance of the frame that it came from.
func (v *View) judge(p, normal geom.Vec32, tolerance float32) verdict {
	x, y, inside := v.pixel(p)
	if !inside {
		return unseen
	}
	tolerance = max(tolerance, v.tolerance(-p.Z))
	q := v.point(x, y)
	if q.Z < 0 && geom.Abs(q.Sub(p).Dot(normal)) < tolerance {
		return confirmed
	}
	for row := y - 1; row <= y+1; row++ {
		for _, z := range v.depth[row*v.width+x-1:][:3] {
			if z > 0 && z < 2*tolerance-p.Z {
				return unseen
			}
		}
	}
	return seenThrough
}

// motion is a rigid transform in the form that the loops take.
type motion [3][4]float32

func motionOf(m camera.Mat4) *motion {
	var narrow motion
	for i := range 12 {
		narrow[i/4][i%4] = float32(m[i/4][i%4])
	}
	return &narrow
}

func (m *motion) direction(v geom.Vec32) geom.Vec32 {
	return geom.V(m[0][0]*v.X+m[0][1]*v.Y+m[0][2]*v.Z, m[1][0]*v.X+m[1][1]*v.Y+m[1][2]*v.Z, m[2][0]*v.X+m[2][1]*v.Y+m[2][2]*v.Z)
}

func (m *motion) point(p geom.Vec32) geom.Vec32 {
	return m.direction(p).Add(geom.V(m[0][3], m[1][3], m[2][3]))
}

// inverse undoes a rigid transform.
func inverse(m camera.Mat4) camera.Mat4 {
	undone, _ := m.Inverse()
	return undone
}

// judgeAll returns the verdicts of one view on another's surfels.
func judgeAll(judge, of *View, judgeFromOf camera.Mat4) []verdict {
	m, verdicts := motionOf(judgeFromOf), make([]verdict, len(of.surfels))
	for i := range of.surfels {
		if s := &of.surfels[i]; s.smooth {
			verdicts[i] = judge.judge(m.point(s.point), m.direction(s.normal), of.tolerance(-s.point.Z))
		}
	}
	return verdicts
}
