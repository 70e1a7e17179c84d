package raytrace

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// Flaws are the ways in which a production renderer's passes depart from the clean ones. Depth is one
// sample's, and normals and colour are the mean of many, as in Cycles.
type Flaws struct {
	// Bump is the steepest slope of a bump map, and BumpSize its wavelength in scene units.
	Bump, BumpSize float64
	// Filter spreads samples over a tent two pixels wide; depth's stays at the centre.
	Filter bool
	// Jitter puts depth's sample at a random place in the pixel.
	Jitter bool
	// Pan is how far the camera moves while the shutter is open, in view space.
	Pan Vec
	// Moments are the scene at even times while the shutter is open, if something in it moves.
	Moments []*Scene
	// Aperture is the lens's radius, and Focus the depth that is sharp.
	Aperture, Focus float64
	// Dome is the radius of a sky round the camera, which the passes show as a surface.
	Dome float64
}

// exposures is the number of samples in a pixel that has more than one.
const exposures = 32

// Expose renders passes with flaws, to be saved and loaded: their normals may be short, and are 0 on the
// background. It also traces the true mask of that picture, out to a radius.
func (s *Scene) Expose(ctx context.Context, w, h int, f Flaws, radius float64, threads int) (*gbuffer.GBuffer, *gbuffer.Plane, error) {
	g, err := s.Render(ctx, w, h, threads)
	if err != nil {
		return nil, nil, err
	}
	samples, rays := 1, 4*kernel.PacketRays
	if f.Filter || f.Pan != (Vec{}) || f.Moments != nil || f.Aperture > 0 {
		samples, rays = exposures, kernel.PacketRays/4
	}
	if f.Moments == nil {
		f.Moments = []*Scene{s}
	}
	truth, directions := gbuffer.NewPlane(w, h), newSpiral(rays)
	return g, truth, parallel.Each(ctx, h, threads, func(_, y int) {
		e := exposure{Flaws: f, camera: &g.Camera, random: rand.New(rand.NewPCG(uint64(y), 0xf1a35)), radius: radius}
		e.packet.spiral, e.packet.Reach = directions, float32(min(radius, 1e15))
		viewFromWorld := g.Camera.WorldFromView.Transpose()
		for x := range w {
			i, mean := y*w+x, sighting{}
			first := [3]float64{e.random.Float64(), e.random.Float64(), e.random.Float64()}
			for n := range samples {
				one := e.sample(x, y, n, first)
				if n == 0 {
					g.Depth.Pix[i] = float32(one.depth)
				}
				mean.normal, mean.color, mean.open = mean.normal.Add(one.normal), mean.color.Add(one.color), mean.open+one.open
			}
			share := 1 / float64(samples)
			for c, v := range viewFromWorld.Direction(mean.normal) {
				g.Normal[c].Pix[i], g.Color[c].Pix[i] = float32(v*share), float32(mean.color[c]*share)
			}
			truth.Pix[i] = float32(mean.open * share)
		}
	})
}

// exposure is the state of one row.
type exposure struct {
	Flaws
	camera *camera.Camera
	random *rand.Rand
	packet packet
	radius float64
}

// sighting is what one ray met. Its normal is in world space.
type sighting struct {
	depth, open   float64
	normal, color Vec
}

// sample takes a pixel's nth sample. Time and the place on the lens go on evenly from those of its first.
func (e *exposure) sample(x, y, n int, first [3]float64) sighting {
	along := func(axis int, step float64) float64 { return math.Mod(first[axis]+float64(n)*step, 1) }
	time, onLens := along(0, 1./exposures), Polar(e.Aperture*math.Sqrt(along(1, math.Sqrt2)), along(2, math.Phi), 0)
	px, py := float64(x)+.5, float64(y)+.5
	if n == 0 && e.Jitter {
		px, py = px+e.random.Float64()-.5, py+e.random.Float64()-.5
	} else if n > 0 && e.Filter {
		px, py = px+e.random.Float64()-e.random.Float64(), py+e.random.Float64()-e.random.Float64()
	}
	start := e.camera.Unproject(px, py, 0)
	ahead := e.camera.Unproject(px, py, 1).Sub(start).Sub(onLens.Scale(1 / cmp.Or(e.Focus, 1)))
	start = start.Add(onLens).Add(e.Pan.Scale(time - .5))
	r := ray{geom.From[float64](e.camera.WorldFromView.Point(start)), geom.From[float64](e.camera.WorldFromView.Direction(ahead))}

	s := e.Moments[int(time*float64(len(e.Moments)))]
	e.packet.tree = s.built()
	h := e.packet.tree.nearest(r)
	if e.Dome > 0 && (h.shape == nil || h.t*ahead.Length() > e.Dome) {
		return sighting{depth: e.Dome / ahead.Length(), open: 1, normal: r.direction.Vec3().Unit().Scale(-1), color: sky}
	} else if h.shape == nil {
		return sighting{open: 1, color: sky}
	}
	point := r.at(h.t).Vec3()
	geometric, shading := s.normalsAt(r, h)
	if e.Bump > 0 {
		e.packet.unbumped = geom.From[float32](shading)
		tilt := bumps(point.Scale(2 * math.Pi / e.BumpSize))
		shading = shading.Add(tilt.Sub(shading.Scale(tilt.Dot(shading))).Scale(e.Bump)).Unit()
	}
	open := e.packet.visibility(lift(point, geometric, min(e.radius, h.t)), shading, e.random)
	return sighting{depth: h.t, open: float64(open), normal: shading, color: s.colorAt(h, shading)}
}

// bumps is a smooth field of vectors, of length up to 1, that repeats along no axis.
func bumps(p Vec) Vec {
	return Vec{math.Sin(p[0] + .7*p[1] + .3*p[2]), math.Sin(p[1] - .6*p[2] - .4*p[0]), math.Sin(p[2] + .8*p[0] - .5*p[1])}.Scale(1 / math.Sqrt(3))
}

// ThroughDepthCamera gives depth the noise and the steps of a structured-light sensor, which finds
// disparity to an eighth of a pixel. The scene is as if the given depth were two metres.
func ThroughDepthCamera(depth *gbuffer.Plane, twoMetres float64) {
	const pixelMetres, noise, steps = 43.5, .04, 8 // focal length times baseline; disparity in pixels
	random, scale := rand.New(rand.NewPCG(1, 0xdeb7)), pixelMetres*twoMetres/2
	for i, z := range depth.Pix {
		if z == 0 {
			continue
		}
		depth.Pix[i] = 0
		if disparity := math.Round(steps*(scale/float64(z)+noise*random.NormFloat64())) / steps; disparity > 0 {
			depth.Pix[i] = float32(scale / disparity)
		}
	}
}
