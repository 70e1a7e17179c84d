package raytrace

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// Occlusion returns the true mask: the cosine-weighted share of rays that meet nothing within radius,
// which may be infinite, and 1 on the background. It takes only the size and camera from g. The error
// is independent from pixel to pixel, and rays are cheapest in multiples of 64.
func (s *Scene) Occlusion(ctx context.Context, g *gbuffer.GBuffer, radius float64, rays, threads int) (*gbuffer.Plane, error) {
	if !(radius > 0) || rays < 1 {
		return nil, fmt.Errorf("raytrace: cannot trace %d rays of length %g", rays, radius)
	}
	lens := g.Camera
	if lens.WorldFromView == nil {
		lens.WorldFromView = new(s.View.pose())
	}
	tree, mask, directions := s.built(), gbuffer.NewPlane(g.Depth.W, g.Depth.H), newSpiral(rays)
	err := parallel.Each(ctx, mask.H, threads, func(_, y int) {
		random := rand.New(rand.NewPCG(uint64(y), 0x5ca1ab1e))
		p := packet{tree: tree, spiral: directions}
		p.Reach = float32(min(radius, 1e15))
		for x := range mask.W {
			r, visibility := pixelRay(&lens, x, y), float32(1)
			if h := tree.nearest(r); h.shape != nil {
				geometric, shading := s.normalsAt(r, h)
				visibility = p.visibility(lift(r.at(h.t).Vec3(), geometric, min(radius, h.t)), shading, random)
			}
			mask.Pix[y*mask.W+x] = visibility
		}
	})
	if err != nil {
		return nil, err
	}
	return mask, nil
}

// lift moves p off its surface by more than float32 can lose.
func lift(p, normal Vec, size float64) Vec {
	return p.Add(normal.Scale(1e-4*size + 1e-6*p.Length()))
}

// spiral is a Fibonacci spiral of rays: the cosines and sines of their azimuths, a packet at a time.
type spiral struct {
	rays     int
	azimuths [][2][kernel.PacketRays]float32
}

func newSpiral(rays int) spiral {
	s := spiral{rays, make([][2][kernel.PacketRays]float32, (rays+kernel.PacketRays-1)/kernel.PacketRays)}
	for i := range rays {
		p, packet := Polar(1, math.Phi*float64(i), 0), &s.azimuths[i/kernel.PacketRays]
		packet[0][i%kernel.PacketRays], packet[1][i%kernel.PacketRays] = float32(p[0]), float32(p[1])
	}
	return s
}

// visibility traces every ray from one point. The spiral is turned and moved outwards at random,
// which makes the estimate unbiased.
func (p *packet) visibility(origin, normal Vec, random *rand.Rand) float32 {
	p.origin, p.normal = geom.From[float32](origin), geom.From[float32](normal)
	p.findCandidates()
	if len(p.candidates) == 0 {
		return 1
	}
	u, v := Tangents(normal)
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	x := geom.From[float32](u).Scale(float32(cos)).Add(geom.From[float32](v).Scale(float32(sin)))
	y, z := p.normal.Cross(x), p.normal
	p.Frame, p.AreaStep = [3][3]float32{{x.X, y.X, z.X}, {x.Y, y.Y, z.Y}, {x.Z, y.Z, z.Z}}, 1/float32(p.spiral.rays)
	open, jitter := 0, random.Float32()
	for i := range p.spiral.azimuths {
		first := i * kernel.PacketRays
		p.Azimuth, p.FirstArea = p.spiral.azimuths[i], (float32(first)+jitter)*p.AreaStep
		p.Aim(cpu.Default)
		rays := uint64(math.MaxUint64) >> max(first+kernel.PacketRays-p.spiral.rays, 0)
		sunken := p.sunken() & rays
		open += bits.OnesCount64(p.trace(rays&^sunken) | sunken)
	}
	return float32(open) / float32(p.spiral.rays)
}

// sunken returns the rays that a bump map has sent under the surface. As in Cycles, that surface does not stop them.
func (p *packet) sunken() (rays uint64) {
	for i := 0; i < kernel.PacketRays && p.unbumped != (geom.Vec32{}); i++ {
		if p.unbumped.Dot(geom.V(p.Direction[0][i], p.Direction[1][i], p.Direction[2][i])) <= 0 {
			rays |= 1 << i
		}
	}
	return rays
}
