package calibrate

import (
	"math"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

// basis is a frame at the middle of a cloud, along its principal axes and the thinnest last.
type basis struct {
	origin camera.Vec3
	axes   camera.Mat4 // one in each row
	size   float64
}

// principalBasis weights points down with distance, so that a floor's horizon does not take over.
func (c *cloud) principalBasis() basis {
	var b basis
	for axis := range 3 {
		b.origin[axis] = c.median(func(p point) float64 { return p.position[axis] })
	}
	b.size = c.median(func(p point) float64 { return p.position.Sub(b.origin).Length() })
	weight := func(p point) float64 { return 1 / (square(b.size) + square(p.position.Sub(b.origin).Length())) }
	var sum camera.Vec3
	var total float64
	for _, p := range c.points {
		sum, total = sum.Add(p.position.Scale(weight(p))), total+weight(p)
	}
	mean := sum.Scale(1 / total)
	var moments symmetric
	for _, p := range c.points {
		offset := p.position.Sub(mean)
		moments.addOuter(offset[:], weight(p))
	}
	_, axes := moments.eigen(3)
	b.origin, b.axes = mean, fromRows(axes[0].Vec3(), axes[1].Vec3(), axes[0].Vec3().Cross(axes[1].Vec3()))
	return b
}

// coordinates returns 1, and then the position in the basis.
func (b *basis) coordinates(position camera.Vec3) [4]float64 {
	local := b.axes.Direction(position.Sub(b.origin)).Scale(1 / b.size)
	return [4]float64{1, local[0], local[1], local[2]}
}

// projection takes a point's coordinates to u·w, v·w and w, where w is its depth over the origin's.
type projection struct{ u, v, w vector }

func dot(v vector, x [4]float64) float64 { return v[0]*x[0] + v[1]*x[1] + v[2]*x[2] + v[3]*x[3] }

// resect fits a projection of the first n coordinates by reweighted linear least squares.
func (c *cloud) resect(b basis, n int, orthographic bool) projection {
	fit := projection{w: vector{1}}
	coordinates := make([][4]float64, len(c.points))
	for i, p := range c.points {
		coordinates[i] = b.coordinates(p.position)
	}
	// The scale of the Cauchy weights starts wide, and then follows the errors. The floors keep weights finite.
	const passes, firstScale, leastDepth, leastError = 7, 1e-3, 1e-6, 1e-14
	scale := 1.0
	for pass := range passes {
		var plain, byU, byV, bySquare symmetric
		var logs float64
		gain := fit.u.gradient().Length() / b.size
		for i, p := range c.points {
			x := coordinates[i]
			weight := 1 / (x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3])
			if pass > 0 {
				depth := dot(fit.w, x)
				w := square(depth) + leastDepth
				e := (square(dot(fit.u, x)-p.u*depth)+square(dot(fit.v, x)-p.v*depth)+square(gain*p.noise))/w + leastError
				weight = 1 / (w * (e + scale))
				logs += roughLog(e)
			}
			for j := range n {
				for k := range j + 1 {
					m := weight * x[j] * x[k]
					plain[j][k] += m
					byU[j][k] += m * p.u
					byV[j][k] += m * p.v
					bySquare[j][k] += m * (p.u*p.u + p.v*p.v)
				}
			}
		}
		fit = solveProjection([4]*symmetric{&plain, &byU, &byV, &bySquare}, n, orthographic)
		if scale = firstScale; pass > 0 {
			scale = math.Exp(logs / float64(len(c.points)))
		}
	}
	return fit
}

// solveProjection takes the lower triangles of the coordinates' moments: plain, and weighted by u,
// v and u² + v². Rows u and v are linear in row w, so they are eliminated first.
func solveProjection(moments [4]*symmetric, n int, orthographic bool) projection {
	for _, m := range moments {
		for j := range n {
			for k := range j {
				m[k][j] = m[j][k]
			}
		}
	}
	plain, byU, byV, reduced := moments[0], moments[1], moments[2], moments[3]
	var uPerW, vPerW symmetric
	for j := range n {
		uPerW[j], vPerW[j] = plain.solve(byU[j], n), plain.solve(byV[j], n)
		for k := range n {
			reduced[j][k] -= dot(uPerW[j], [4]float64(byU[k][:4])) + dot(vPerW[j], [4]float64(byV[k][:4]))
		}
	}
	var fit projection
	if !orthographic {
		side := reduced[0]
		for j := range n {
			side[j], reduced[0][j], reduced[j][0] = -side[j], 0, 0
		}
		fit.w = reduced.solve(side, n)
	}
	fit.w[0] = 1
	for j := range n {
		for k := range n {
			fit.u[k] += fit.w[j] * uPerW[j][k]
			fit.v[k] += fit.w[j] * vPerW[j][k]
		}
	}
	return fit
}

// gradient is the part of a projection's row that multiplies the position.
func (v vector) gradient() camera.Vec3 { return camera.Vec3(v[1:4]) }

// facingSolid finds any camera, from points that are not all in one plane.
func (c *cloud) facingSolid() (camera.Camera, bool) {
	b := c.principalBasis()
	const (
		solid, offPlaneShare = 10, 0.005 // so many standard errors off the best plane, for this share of the points
		// An orthographic camera is preferred up to so many times the residual, and so many pixels more.
		parallelFactor, parallelSlack = 1.1, 0.01
		squarePixels                  = 0.02
		most, nearlyAll               = 0.9, 0.98
	)
	offPlane := func(p point) float64 { return math.Abs(b.coordinates(p.position)[3]) * b.size / p.noise }
	if !(c.quantile(1-offPlaneShare, offPlane) > solid) {
		return camera.Camera{}, false
	}
	cam := c.perspective(b, c.resect(b, 4, false))
	residual := c.residual(cam)
	parallel := c.orthographic(b, c.resect(b, 4, true))
	if c.residual(parallel) < parallelFactor*residual+parallelSlack && c.explains(parallel, c.quantile(most, miss(parallel))/2) {
		return parallel, true
	}
	// Stray points off a lone plane, as along a filtered edge, bend the lens into any shape.
	stretch := cam.FX * c.screen.pixelW / (cam.FY * c.screen.pixelH)
	return c.simplify(cam), math.Abs(stretch-1) < squarePixels || c.explains(cam, c.quantile(nearlyAll, miss(cam))/2)
}

// perspective splits a projection into a lens and a pose.
func (c *cloud) perspective(b basis, fit projection) camera.Camera {
	gu, gv, gw := fit.u.gradient(), fit.v.gradient(), fit.w.gradient()
	depth := 1 / gw.Length() // of the origin
	forward := gw.Unit()
	axisU, axisV := gu.Dot(forward)*depth, gv.Dot(forward)*depth
	right, up := gu.Sub(gw.Scale(axisU)), gv.Sub(gw.Scale(axisV))
	cam := camera.Camera{FX: right.Length() * depth / c.screen.pixelW, FY: up.Length() * depth / c.screen.pixelH}
	cam.CX, cam.CY = c.screen.toImage(axisU, axisV)
	origin := camera.Vec3{(fit.u[0] - axisU) / right.Length(), (fit.v[0] - axisV) / up.Length(), -depth}
	cam.WorldFromView = b.pose(right, up, forward, origin)
	return cam
}

// pose returns the camera's, given its axes in the basis and the basis's origin in view space, both
// in units of the basis's size.
func (b *basis) pose(right, up, forward, origin camera.Vec3) *camera.Mat4 {
	pose := nearestOrthogonal(fromRows(right.Unit(), up.Unit(), forward.Scale(-1))).Mul(b.axes).Transpose()
	eye := b.origin.Sub(pose.Direction(origin.Scale(b.size)))
	pose[0][3], pose[1][3], pose[2][3] = eye[0], eye[1], eye[2]
	return &pose
}

// orthographic builds the camera of a projection without perspective. That does not say which way it
// looks or how far off it stands, so those come from the other passes or are chosen.
func (c *cloud) orthographic(b basis, fit projection) camera.Camera {
	right, up := fit.u.gradient(), fit.v.gradient()
	cam := camera.Camera{
		Orthographic: true,
		FX:           right.Length() / b.size / c.screen.pixelW,
		FY:           up.Length() / b.size / c.screen.pixelH,
		CX:           c.screen.centerX, CY: c.screen.centerY,
	}
	forward := up.Cross(right).Unit()
	worldForward := b.axes.Transpose().Direction(forward)
	if c.looksAgainst(worldForward, b.origin) {
		forward, worldForward = forward.Scale(-1), worldForward.Scale(-1)
	}
	ahead := func(p point) float64 { return p.position.Sub(b.origin).Dot(worldForward) }
	// Far enough back for any pixel that was not sampled.
	depth := c.quantile(1, ahead) - 2*c.quantile(0, ahead) + 2/right.Length()*b.size
	if c.Depth != nil {
		depth = c.median(func(p point) float64 { return float64(c.Depth[p.Y*c.W+p.X]) - ahead(p) })
	}
	cam.WorldFromView = b.pose(right, up, forward, camera.Vec3{fit.u[0] / right.Length(), fit.v[0] / up.Length(), -depth / b.size})
	const sameTurn, sameResidual = 1e-3, 0.1 // radians, and pixels
	for _, flip := range axisFlips {
		inView := cam
		inView.WorldFromView = &flip
		if separation(flip, *cam.WorldFromView) < sameTurn && c.residual(inView) < c.residual(cam)+sameResidual {
			return inView
		}
	}
	return cam
}

// looksAgainst reports whether depth or normals show the camera to look the opposite way.
func (c *cloud) looksAgainst(forward, origin camera.Vec3) bool {
	switch {
	case c.Depth != nil:
		depth := func(p point) float64 { return float64(c.Depth[p.Y*c.W+p.X]) }
		middle := c.median(depth)
		var trend float64
		for _, p := range c.points {
			trend += (depth(p) - middle) * p.position.Sub(origin).Dot(forward)
		}
		return trend < 0
	case c.Normal[0] != nil:
		return c.median(func(p point) float64 { return geom.At(&c.Normal, p.Y*c.W+p.X).Wide().Vec3().Dot(forward) }) > 0
	}
	return false
}

// facingPlane finds a centred perspective camera in a right-handed space, from one tilted plane: the
// lens is the one under which the plane's two axes are equally long and at right angles.
func (c *cloud) facingPlane() (camera.Camera, bool) {
	b := c.principalBasis()
	fit := c.resect(b, 3, false)
	u, v, w := fit.u, fit.v, fit.w
	skew, skewW := 2*(u[1]*u[2]+v[1]*v[2]), 2*w[1]*w[2]
	excess, excessW := u[1]*u[1]+v[1]*v[1]-u[2]*u[2]-v[2]*v[2], w[1]*w[1]-w[2]*w[2]
	spread := math.Sqrt(-(skew*skewW + excess*excessW) / (skew*skew + excess*excess))
	first, second := camera.Vec3{spread * u[1], spread * v[1], -w[1]}, camera.Vec3{spread * u[2], spread * v[2], -w[2]}
	normal := first.Cross(second).Unit()
	const leastTilt, leastSpread = 0.1, 1e-3 // radians
	if !(math.Hypot(normal[0], normal[1]) > leastTilt && spread > leastSpread && spread < maxSpread) {
		return camera.Camera{}, false
	}
	third := normal.Scale(first.Length())
	fit.u[3], fit.v[3], fit.w[3] = third[0]/spread, third[1]/spread, -third[2]
	return c.simplify(c.perspective(b, fit)), true
}
