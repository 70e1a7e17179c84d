package scenes

import (
	"math"
	"math/rand/v2"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/truth/raytrace"
)

// builder adds randomly proportioned things to a scene, in a local frame.
type builder struct {
	scene          *Scene
	random         *rand.Rand
	worldFromLocal camera.Mat4
	lowPoly        bool // curved things have few, flat faces
}

func newBuilder(s *Scene, seed uint64) builder {
	return builder{scene: s, random: rand.New(rand.NewPCG(seed, 0x5ce9e5)), worldFromLocal: camera.Identity()}
}

func (b builder) within(parentFromLocal camera.Mat4) builder {
	b.worldFromLocal = b.worldFromLocal.Mul(parentFromLocal)
	return b
}

func (b builder) at(p Vec) builder            { return b.within(raytrace.Translation(p)) }
func (b builder) yaw(degrees float64) builder { return b.within(raytrace.Rotation(2, degrees)) }
func (b builder) spun() builder               { return b.yaw(b.between(0, 360)) }
func (b builder) sized(s float64) builder     { return b.within(raytrace.Scaling(Vec{s, s, s})) }

// pointing puts the origin at p, with z along a direction.
func (b builder) pointing(p, direction Vec) builder {
	u, v := raytrace.Tangents(direction.Unit())
	return b.within(raytrace.Basis(u, v, direction.Unit(), p))
}

func (b builder) between(low, high float64) float64 { return low + (high-low)*b.random.Float64() }
func (b builder) around(reach float64) float64      { return b.between(-reach, reach) }
func (b builder) count(low, high int) int           { return low + b.random.IntN(high-low+1) }
func (b builder) chance(p float64) bool             { return b.random.Float64() < p }

// scale is like between, but every doubling is as likely.
func (b builder) scale(low, high float64) float64 {
	return low * math.Pow(high/low, b.random.Float64())
}

func (b builder) jitter(reach float64) Vec {
	return Vec{b.around(reach), b.around(reach), b.around(reach)}
}

func (b builder) inDisc(radius float64) Vec {
	return raytrace.Polar(radius*math.Sqrt(b.random.Float64()), b.random.Float64(), 0)
}

func (b builder) direction() Vec {
	z := b.around(1)
	return raytrace.Polar(math.Sqrt(1-z*z), b.random.Float64(), z)
}

func pick[T any](b builder, choices ...T) T { return choices[b.random.IntN(len(choices))] }

// twin returns a function whose builders all make the same choices, for things that come in sets.
func (b builder) twin() func(builder) builder {
	seed := b.random.Uint64()
	return func(c builder) builder {
		c.random = rand.New(rand.NewPCG(seed, 0))
		return c
	}
}

func (b builder) repaint() { b.scene.Paint(pick(b, palette...)) }

func (b builder) solid(meshes ...Mesh) {
	for _, m := range meshes {
		b.scene.Solid(m.Transform(b.worldFromLocal))
	}
}

func (b builder) sheet(m Mesh) { b.scene.Sheet(m.Transform(b.worldFromLocal)) }

// curved adds solids that are shaded smoothly, unless the style is low-poly.
func (b builder) curved(meshes ...Mesh) {
	for _, m := range meshes {
		b.solid(b.shaded(m))
	}
}

func (b builder) shaded(m Mesh) Mesh {
	if b.lowPoly {
		return m
	}
	return m.Smooth()
}

// sides is how many faces to give something that needs the given number to look round.
func (b builder) sides(smooth int) int {
	if b.lowPoly {
		return max(smooth*2/5, 5)
	}
	return smooth
}

func (b builder) sphere(center Vec, radius float64) {
	b.scene.Sphere(b.worldFromLocal.Point(center), b.worldFromLocal.Direction(Vec{radius, 0, 0}).Length())
}

// slab adds a box that is centred over the origin and runs between two heights.
func (b builder) slab(width, depth, bottom, top float64) {
	b.solid(block(Vec{-width / 2, -depth / 2, bottom}, Vec{width / 2, depth / 2, top}))
}

// waves returns smooth noise of about unit size, with features from the given frequency up.
func (b builder) waves(frequency float64, octaves int) func(Vec) float64 {
	type wave struct {
		along         Vec
		phase, height float64
	}
	all := make([]wave, 4*octaves)
	for i := range all {
		finer := math.Pow(2, float64(i)/4)
		all[i] = wave{b.direction().Scale(frequency * finer), b.between(0, 2*math.Pi), 0.45 / finer}
	}
	return func(p Vec) (sum float64) {
		for _, w := range all {
			sum += w.height * math.Sin(w.along.Dot(p)+w.phase)
		}
		return sum
	}
}

// ground adds the floor under a model of the given size: mostly a stage with sky behind it.
func (b builder) ground(size float64) {
	b.scene.Paint(chalk)
	if b.chance(0.3) {
		b.scene.Floor(0)
		return
	}
	side := size * b.between(1.6, 6)
	b.slab(side, side, -size*b.between(0.02, 0.2), 0)
}

// spaced returns places from low to high, both included, that are about a gap apart.
func spaced(low, high, gap float64) []float64 {
	return raytrace.Samples(max(int(math.Abs(high-low)/gap+0.5), 1), func(t float64) float64 { return low + (high-low)*t })
}
