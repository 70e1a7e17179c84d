package mend

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/camera"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/load/surface"
)

// Backdrop is a far plane or a dome that stands in for the sky.
type Backdrop struct {
	// Depth is that of its nearest part.
	Depth float32
	// A dome is all that lies beyond radius from centre. A plane has no radius.
	centre camera.Vec3
	radius float64
}

const (
	// A backdrop is this many times as far as nine tenths of the rest, of which a floor may run out to meet it.
	// Once a shot has had one, less will do.
	backdropGap, expectedGap = 8, 2
	// A dome's depth varies by less than this factor under a lens of up to 130°.
	domeSpan = 3
	// Its facets lie within this share of its radius.
	domeTolerance = .03
)

// FindBackdrop returns nil if there is none. Expected is the depth of the one in the shot's first frame, or 0.
func FindBackdrop(m *surface.Image, expected float64) *Backdrop {
	var farthest float32
	sample := slices.Collect(surface.Sample(len(m.Depth)))
	for _, i := range sample {
		farthest = max(farthest, m.Depth[i])
	}
	gap, lens := float32(backdropGap), geom.LensOf(m.Camera)
	seenBefore := float64(farthest) > expected/domeSpan && float64(farthest) < expected*domeSpan
	if seenBefore {
		gap = expectedGap
	}
	var beyond, rest, apart, empty int
	for _, i := range sample {
		if z := m.Depth[i]; z > farthest/domeSpan {
			sample[beyond], beyond = i, beyond+1
		} else if z > 0 {
			if rest++; z < farthest/gap {
				apart++
			}
		} else {
			empty++
		}
	}
	// Fewer in front could be the rim of a lone wall, in depth that was filtered with the background's 0.
	const few = 8
	if beyond < 2*few || rest < few && !seenBefore || 10*apart < 9*rest {
		return nil
	}
	if empty > beyond {
		return nil // the sky is already marked, and this is a card in front of it
	}
	far := make([]camera.Vec3, beyond)
	for n, i := range sample[:beyond] {
		p := lens.Point(i%m.W, i/m.W, m.Depth[i])
		far[n] = geom.V(p[0], p[1], p[2]).Vec3()
	}
	flat := farthest*(1-1e-5) - m.Step.At(farthest)
	if mostly(far, func(p camera.Vec3) bool { return float32(-p[2]) >= flat }) {
		return &Backdrop{Depth: flat}
	}
	if m.Camera.Orthographic {
		return nil
	}
	return findDome(far, farthest)
}

func mostly(points []camera.Vec3, holds func(camera.Vec3) bool) bool {
	count := 0
	for _, p := range points {
		if holds(p) {
			count++
		}
	}
	return 5*count >= 4*len(points)
}

// findDome accepts a sphere that has the camera well inside it.
func findDome(points []camera.Vec3, farthest float32) *Backdrop {
	// The nearest points may be of a floor that runs out to the dome.
	slices.SortFunc(points, func(a, b camera.Vec3) int { return cmp.Compare(a.Length(), b.Length()) })
	centre, radius := fitSphere(points[len(points)/5:], float64(farthest))
	onDome := func(p camera.Vec3) bool { return math.Abs(p.Sub(centre).Length()/radius-1) < domeTolerance }
	if !(centre.Length() < radius/2) || !mostly(points, onDome) {
		return nil
	}
	return &Backdrop{Depth: farthest / domeSpan, centre: centre, radius: radius * (1 - domeTolerance)}
}

// fitSphere solves |p|² = 2·centre·p + k by least squares, in units of size. The radius is NaN if it cannot.
func fitSphere(points []camera.Vec3, size float64) (centre camera.Vec3, radius float64) {
	var products camera.Mat4
	var sums, solution [4]float64
	for _, p := range points {
		p = p.Scale(1 / size)
		terms := [4]float64{2 * p[0], 2 * p[1], 2 * p[2], 1}
		for i, a := range terms {
			sums[i] += a * p.Dot(p)
			for j, b := range terms {
				products[i][j] += a * b
			}
		}
	}
	inverse, ok := products.Inverse()
	if !ok {
		return centre, math.NaN()
	}
	for i, row := range inverse {
		for j, v := range row {
			solution[i] += v * sums[j]
		}
	}
	centre = camera.Vec3(solution[:3])
	return centre.Scale(size), size * math.Sqrt(solution[3]+centre.Dot(centre))
}

// Clear makes background of the backdrop's pixels in a layer.
func (b *Backdrop) Clear(ctx context.Context, m *surface.Image) error {
	lens, centre, radius := geom.LensOf(m.Camera), geom.From[float32](b.centre), float32(b.radius)
	return eachRow(ctx, m.H, m.Threads, func(_, y int) {
		row := m.Depth[y*m.W:][:m.W]
		for x, z := range row {
			if z < b.Depth {
				continue
			}
			p := lens.Point(x, y, z)
			if out := geom.V(p[0], p[1], p[2]).Sub(centre); out.Dot(out) >= radius*radius {
				row[x] = 0
			}
		}
	})
}
