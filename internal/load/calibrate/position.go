package calibrate

import (
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

// Positions is a position pass, in any space. Its planes are only read.
type Positions struct {
	Grid
	// Position is x, y and z. A pixel that is all zeros, not finite or at least 1e9 in size is background.
	Position [3][]float32
	// Depth (as in [Frame]) and Normal (signed) may be nil. They tell which way an orthographic
	// camera looks, and Depth also where it stands.
	Depth  []float32
	Normal [3][]float32
}

// Placement is the camera that saw a position pass.
type Placement struct {
	// Camera's WorldFromView is never nil, and leads into the space of the positions, mirrored if
	// that is left-handed. Planar depth is −z of its inverse applied to a position.
	Camera camera.Camera
	// ViewSpace reports that the positions are relative to the camera: WorldFromView at most flips
	// axes, and says nothing about the world.
	ViewSpace bool
	// Residual is the median distance, in pixels, from a projected position to its own pixel.
	Residual float64
}

// FromPositions fits a camera to a position pass. It reports false if the pass does not decide one:
// it is not a position pass, or it shows one plane square on.
func FromPositions(p Positions) (Placement, bool) {
	c := newCloud(p)
	if len(c.points) < minPoints {
		return Placement{}, false
	}
	for _, find := range []func() (camera.Camera, bool){c.atOrigin, c.facingSolid, c.facingPlane} {
		if found, ok := find(); ok {
			if residual := c.residual(found); c.explains(found, residual) {
				return Placement{Camera: found, ViewSpace: isAxisFlip(*found.WorldFromView), Residual: residual}, true
			}
		}
	}
	return Placement{}, false
}

func isAxisFlip(m camera.Mat4) bool { return slices.Contains(axisFlips, m) }

const (
	minPoints = 12
	maxPoints = 1024
	// Rounding's standard error as a share of a value's step, and the finest step that renderers keep to.
	errorPerStep, finestStep = 0.15, 1e-5
	// A point may miss its pixel's centre by samplingMiss pixels, and by roundingMisses standard errors
	// of rounding, up to maxRoundingMiss of the picture's width.
	samplingMiss, roundingMisses, maxRoundingMiss = 0.8, 3, 0.02
	// A cloud is a plane if it is thinner than this share of its distance.
	planeThickness = 0.01
	// A simpler camera may miss by so many times the residual, and so many pixels more.
	simplerFactor, simplerSlack = 1.15, 0.03
)

// point is a pixel of a position pass.
type point struct {
	pixel
	u, v     float64
	position camera.Vec3
	// noise is the standard error that storage put into each coordinate.
	noise float64
}

// cloud is a sample of a position pass.
type cloud struct {
	Positions
	screen screen
	points []point
}

func newCloud(p Positions) *cloud {
	c := &cloud{Positions: p, screen: p.screen(), points: make([]point, 0, maxPoints)}
	var stored precision
	for at := range p.probes() {
		i := at.Y*p.W + at.X
		if position := geom.At(&p.Position, i).Wide(); isValue(position) && (p.Depth == nil || p.Depth[i] > 0) {
			stored.see(p.Position[0][i], p.Position[1][i], p.Position[2][i])
			u, v := c.screen.fromPixel(at)
			if c.points = append(c.points, point{pixel: at, u: u, v: v, position: position.Vec3()}); len(c.points) == maxPoints {
				break
			}
		}
	}
	for i := range c.points {
		c.points[i].noise = errorPerStep * max(stored.step(), finestStep) * c.points[i].position.Length()
	}
	return c
}

// median returns the middle value of a measure of the points.
func (c *cloud) median(measure func(point) float64) float64 {
	return quantileOf(thin(c.points, surveyed), 0.5, measure)
}

func (c *cloud) quantile(share float64, measure func(point) float64) float64 {
	return quantileOf(c.points, share, measure)
}

func quantileOf(points []point, share float64, measure func(point) float64) float64 {
	values := make([]float64, len(points))
	for i, p := range points {
		values[i] = measure(p)
	}
	return quantile(values, share)
}

// miss returns the function that gives how many pixels a camera puts a point from its own.
func miss(cam camera.Camera) func(point) float64 {
	viewFromWorld, _ := cam.WorldFromView.Inverse()
	return func(p point) float64 {
		pView := viewFromWorld.Point(p.position)
		x, y := cam.Project(pView)
		if distance := math.Hypot(x-float64(p.X)-0.5, y-float64(p.Y)-0.5); pView[2] < 0 && distance >= 0 {
			return distance
		}
		return math.Inf(1)
	}
}

func (c *cloud) residual(cam camera.Camera) float64 { return c.median(miss(cam)) }

// explains allows for a sample anywhere in its pixel, and for the rounding of the positions.
func (c *cloud) explains(cam camera.Camera, residual float64) bool {
	eye := cam.WorldFromView.Point(camera.Vec3{})
	rounding := cam.FX * c.median(func(p point) float64 {
		if cam.Orthographic {
			return p.noise
		}
		return p.noise / p.position.Sub(eye).Length()
	})
	return residual < samplingMiss+min(roundingMisses*rounding, maxRoundingMiss*float64(c.W))
}

// atOrigin finds a perspective camera at the origin that looks along z. Unlike the general fit, it
// needs no more than one plane.
func (c *cloud) atOrigin() (camera.Camera, bool) {
	ahead := math.Copysign(1, c.median(func(p point) float64 { return p.position[2] }))
	slope := func(axis int) func(point) float64 {
		return func(p point) float64 { return p.position[axis] / (ahead * p.position[2]) }
	}
	fx, cx := c.line(slope(0), func(p point) float64 { return float64(p.X) + 0.5 })
	fy, cy := c.line(slope(1), func(p point) float64 { return float64(p.Y) + 0.5 })
	pose := diagonal(math.Copysign(1, fx), math.Copysign(1, -fy), -ahead)
	cam := camera.Camera{FX: math.Abs(fx), FY: math.Abs(fy), CX: cx, CY: cy, WorldFromView: &pose}
	if !(cam.FX > 0 && cam.FY > 0) || !c.explains(cam, c.residual(cam)) {
		return cam, false
	}
	// Any plane of constant z, seen square on, would pass for view space with some lens or other; so
	// it must be centred. And nine tenths must fit, for a plane may hide a scene that does not.
	depth := func(p point) float64 { return ahead * p.position[2] }
	thickness := c.quantile(0.9, depth) - c.quantile(0.1, depth)
	u, v := c.screen.fromImage(cx, cy)
	if thickness < planeThickness*c.median(depth) && !(math.Hypot(u, v) < centred) {
		return cam, false
	}
	return c.simplify(cam), c.explains(cam, c.quantile(0.9, miss(cam))/2)
}

// line fits y = slope·x + offset robustly.
func (c *cloud) line(x, y func(point) float64) (slope, offset float64) {
	points := thin(c.points, surveyed)
	scale := math.Inf(1)
	for pass := range 6 {
		var moments symmetric
		var side vector
		var logs float64
		for _, p := range points {
			if px := x(p); math.Abs(px) < 100 {
				e := square(slope*px+offset-y(p)) + 1e-6
				w := 1.0
				if pass > 0 {
					w = 1 / (e + scale)
				}
				moments.addOuter([]float64{1, px}, w)
				side[0] += w * y(p)
				side[1] += w * y(p) * px
				logs += roughLog(e)
			}
		}
		solved := moments.solve(side, 2)
		offset, slope, scale = solved[0], solved[1], math.Exp(logs/float64(len(points)))
		if pass == 0 {
			scale = 1
		}
	}
	return slope, offset
}

// simplify makes the pixels square and centres the lens, each where that fits as well.
func (c *cloud) simplify(cam camera.Camera) camera.Camera {
	limit := simplerFactor*c.residual(cam) + simplerSlack
	even := cam
	even.FX = math.Sqrt(cam.FX * cam.FY * c.screen.pixelH / c.screen.pixelW)
	even.FY = even.FX * c.screen.pixelW / c.screen.pixelH
	if c.residual(even) < limit {
		cam = even
	}
	centre := cam
	centre.CX, centre.CY = c.screen.centerX, c.screen.centerY
	if !isAxisFlip(*cam.WorldFromView) {
		// A narrow lens hardly tells a shift from a turn, so trade one for the other.
		ray := cam.Unproject(centre.CX, centre.CY, 1).Unit()
		centre.WorldFromView = new(cam.WorldFromView.Mul(turn(camera.Vec3{0, 0, -1}.Cross(ray))))
	}
	if c.residual(centre) < limit {
		return centre
	}
	return cam
}
