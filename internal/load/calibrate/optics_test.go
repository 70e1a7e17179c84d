package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
)

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	const h = 1e-7
	for _, k := range kinds {
		for range 20 {
			o := optics{k.kind, 0.2 + r.Float64(), 0.5 + r.Float64(), r.Float64() - 0.5, r.Float64() - 0.5, 0, false}
			if !k.orthographic {
				o.offset, o.logarithmic = []float64{0, 0.7, -0.3, -3}[r.IntN(4)], r.IntN(3) == 0
			}
			p := &patch{u: r.Float64(), v: -r.Float64(), slopeU: r.NormFloat64(), slopeV: r.NormFloat64(), depth: 0.5 + r.Float64()}
			nudged := [lensUnknowns]optics{o, o, o, o, o}
			nudged[0].spread *= 1 + h
			nudged[4].offset += h * (1 + o.offset)
			nudged[1].axisU += h
			nudged[2].axisV += h
			nudged[3].stretch *= 1 + h
			var got [lensUnknowns]geom.Vec64
			o.derivatives(p, o.implied(p), got[:])
			for i := range got {
				if k.orthographic && i == logOffset-logSpread {
					continue // an offset is never sought there
				}
				if want := nudged[i].implied(p).Sub(o.implied(p)).Scale(1 / h); !(got[i].Sub(want).Length() < 1e-4) {
					t.Fatalf("%+v: derivative %d = %v; want %v", k.kind, i, got[i], want)
				}
			}
		}
	}
}

func TestNearestOrthogonalUndoesAStretch(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	random := func() camera.Mat4 { return turn(camera.Vec3{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}) }
	for _, flip := range axisFlips {
		want, axes := random().Mul(flip), random()
		stretch := axes.Mul(diagonal(5, 1, 0.01)).Mul(axes.Transpose())
		if got := nearestOrthogonal(want.Mul(stretch)); separation(got, want) > 1e-9 {
			t.Errorf("got %v; want %v", got, want)
		}
	}
}

func TestRoughLog(t *testing.T) {
	for x := 1e-14; x < 100; x *= 1.07 {
		if e := math.Abs(roughLog(x) - math.Log(x)); e > 1e-3 {
			t.Fatalf("off by %g at %g", e, x)
		}
	}
}

func TestProbesCoverTheImageEvenly(t *testing.T) {
	const cells, count = 16, 2560
	for w := 300; w < 4200; w += 433 {
		for _, h := range []int{w, w * 9 / 16, w * 3 / 4, w * 5 / 12} {
			var hits [cells][cells]int
			left := count
			for p := range (Grid{W: w, H: h}).probes() {
				hits[p.Y*cells/h][p.X*cells/w]++
				if left--; left == 0 {
					break
				}
			}
			for i := range cells * cells {
				if n := hits[i/cells][i%cells]; n < 6 {
					t.Fatalf("%d × %d: cell %d has %d of %d probes", w, h, i, n, count)
				}
			}
		}
	}
}
