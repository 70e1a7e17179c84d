package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/cpu/guard"
	"github.com/ssao/ssao/internal/geom"
)

const pointsFloats = int(unsafe.Sizeof(Points{}) / 4)

func pointValues(points []Points) []float32 {
	return unsafe.Slice(&points[0].P[0][0], len(points)*pointsFloats)
}

// roughPoints lie within 2 of the origin. Their normals lean toward z, so that some agree with a face's.
func roughPoints(t testing.TB, n int, random *rand.Rand) []Points {
	points := unsafe.Slice((*Points)(unsafe.Pointer(&uniform(t, n*pointsFloats, random, 0, 1)[0])), n)
	places, normals := uniform(t, 3*n*BlockPoints, random, -2, 2), roughNormals(t, n*BlockPoints, random)
	for j := range points {
		for axis := range 3 {
			points[j].P[axis], points[j].N[axis] = [BlockPoints]float32(places[(3*j+axis)*BlockPoints:]), [BlockPoints]float32(normals[axis][j*BlockPoints:])
		}
	}
	return points
}

func roughTriple(random *rand.Rand) [3]float32 {
	return [3]float32{random.Float32() - 0.5, random.Float32() - 0.5, random.Float32() - 0.5}
}

func roughPlacement(random *rand.Rand) Placement {
	sin, cos := math.Sincos(random.NormFloat64())
	s, c := float32(sin), float32(cos)
	return Placement{Origin: roughTriple(random), Axes: [3][3]float32{{1, 0, 0}, {0, c, s}, {0, -s, c}}}
}

func TestPointKernelsMatchTheirTwins(t *testing.T) {
	type kernel interface{ Run(path cpu.Path) }
	matrix := func(r *rand.Rand) [3][3]float32 { return [3][3]float32{roughTriple(r), roughTriple(r), roughTriple(r)} }
	for name, build := range map[string]func(p []Points, r *rand.Rand) kernel{
		"place": func(p []Points, r *rand.Rand) kernel {
			return &PlacePoints{p, Rays{matrix(r), matrix(r), matrix(r)}, geom.DepthStep{Constant: 0.01, Linear: 0.02, Quadratic: 0.03}}
		},
		"trend": func(p []Points, r *rand.Rand) kernel {
			return &PointTrend{p, roughTriple(r), roughTriple(r), roughTriple(r), roughTriple(r), 0.8}
		},
		"spheres": func(p []Points, r *rand.Rand) kernel {
			return &ShadeSpheres{p, []Spheres{{roughTriple(r), 1.5, 1}, {roughTriple(r), 0.2, 3}}}
		},
		"fade": func(p []Points, r *rand.Rand) kernel {
			return &FadeBehind{p, roughTriple(r), [3]float32{0, 1, 1}, 0.9, 0.4, 0.07, 0.5}
		},
		"box": func(p []Points, r *rand.Rand) kernel { return &ShadeBox{p, roughPlacement(r), [3]float32{1, 0.5, 1.2}} },
		"polygon": func(p []Points, r *rand.Rand) kernel {
			return &ShadePolygon{Points: p, Placement: roughPlacement(r), Edges: []PolygonEdge{{2, -1, 1, 0}, {-2, 2, -0.8, 0.6}, {-2, -1, 0, -1}}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
				got, seed := roughPoints(t, n, random), random.Uint64()
				want := slices.Clone(got)
				build(got, rand.New(rand.NewPCG(seed, 0))).Run(cpu.Default)
				build(want, rand.New(rand.NewPCG(seed, 0))).Run(cpu.Portable)
				checkClose(t, "points", pointValues(got), pointValues(want), 1e-4)
			})
		})
	}
}

func TestPointBoundsMatchTheirTwins(t *testing.T) {
	guard.EachLength(t, func(t *testing.T, n int, random *rand.Rand) {
		points := roughPoints(t, n, random)
		gotRange, wantRange := PointRange{Points: points}, PointRange{Points: points}
		gotRange.Run(cpu.Default)
		wantRange.Run(cpu.Portable)
		if gotRange.Low != wantRange.Low || gotRange.High != wantRange.High {
			t.Errorf("the range is %v to %v, but the Go twin gives %v to %v", gotRange.Low, gotRange.High, wantRange.Low, wantRange.High)
		}
		got := PointSpread{Points: points, Center: roughTriple(random), Normal: roughTriple(random)}
		want := got
		got.Run(cpu.Default)
		want.Run(cpu.Portable)
		all := func(k *PointSpread) []float32 {
			return slices.Concat(k.Distance2[:], k.Height[:], k.Tilt2[:], k.Skin[:])
		}
		checkClose(t, "spread", all(&got), all(&want), 1e-5)
	})
}

func TestAngleOfIsAtan2(t *testing.T) {
	for degrees := 0.0; degrees <= 180; degrees += 0.25 {
		y, x := math.Sincos(degrees * math.Pi / 180)
		if got, want := angleOf(float32(3*y), float32(3*x)), math.Atan2(y, x); math.Abs(float64(got)-want) > 3e-6 {
			t.Errorf("at %g° it is %g, want %g", degrees, got, want)
		}
	}
}
