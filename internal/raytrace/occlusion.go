package raytrace

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/rows"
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
	tree, mask, turns := s.built(), gbuffer.NewPlane(g.Depth.W, g.Depth.H), goldenTurns(rays)
	err := rows.Each(ctx, mask.H, threads, func(_, y int) {
		random := rand.New(rand.NewPCG(uint64(y), 0x5ca1ab1e))
		p := packet{tree: tree, reach: float32(min(radius, 1e15)), turns: turns}
		for x := range mask.W {
			r, visibility := pixelRay(&lens, x, y), float32(1)
			if h := tree.nearest(r); h.shape != nil {
				geometric, shading := s.normalsAt(r, h)
				visibility = p.visibility(lift(r.at(h.t).array(), geometric, min(radius, h.t)), shading, random)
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

// turn is the cosine and sine of an angle.
type turn struct{ cos, sin float32 }

func newTurn(angle float64) turn {
	sin, cos := math.Sincos(angle)
	return turn{float32(cos), float32(sin)}
}

// goldenTurns returns the azimuths of a Fibonacci spiral.
func goldenTurns(n int) []turn {
	turns := make([]turn, n)
	for i := range turns {
		turns[i] = newTurn(2 * math.Pi * math.Phi * float64(i))
	}
	return turns
}

// visibility traces every ray from one point. The spiral is turned and moved outwards at random,
// which makes the estimate unbiased.
func (p *packet) visibility(origin, normal Vec, random *rand.Rand) float32 {
	p.origin, p.normal = narrow(origin), narrow(normal)
	p.findCandidates()
	if len(p.candidates) == 0 {
		return 1
	}
	u, v := tangents(normal)
	spin, jitter := newTurn(2*math.Pi*random.Float64()), random.Float32()
	x := narrow(u).scale(spin.cos).add(narrow(v).scale(spin.sin))
	y := p.normal.cross(x)
	open, step := 0, 1/float32(len(p.turns))
	for first := 0; first < len(p.turns); first += packetRays {
		turns := p.turns[first:min(first+packetRays, len(p.turns))]
		for i, t := range turns {
			area := min((float32(first+i)+jitter)*step, 1)
			out, up := sqrt32(area), sqrt32(1-area)
			p.aim(i, x.scale(out*t.cos).add(y.scale(out*t.sin)).add(p.normal.scale(up)))
		}
		open += bits.OnesCount64(p.trace(math.MaxUint64 >> (packetRays - len(turns))))
	}
	return float32(open) / float32(len(p.turns))
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }
