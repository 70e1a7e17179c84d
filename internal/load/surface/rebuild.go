package surface

import (
	"context"
	"math/bits"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// Rebuild fills normal with the normals that depth implies. A vector kernel does the smooth
// surfaces, and leaves edges, creases and borders to be looked at one by one. Where depth
// is unsure of those, it takes the fallback, unless that is nil planes.
func (m *Image) Rebuild(ctx context.Context, normal, fallback [3][]float32) error {
	const spanLength = 64
	s := m.Slopes()
	kernels := make([]*kernel.SmoothNormals, parallel.Workers(m.H, m.Threads))
	return m.eachRow(ctx, func(worker, y int) {
		if kernels[worker] == nil {
			kernels[worker] = &kernel.SmoothNormals{
				Span: kernel.Span{Lens: s.Lens, Step: m.Step},
				Bend: gentleBend, Rough: make([]float32, spanLength),
			}
		}
		k := kernels[worker]
		for x0 := 0; x0 < m.W; x0 += spanLength {
			x1 := min(x0+spanLength, m.W)
			start, end := s.rebuildSmooth(k, normal, y, x0, x1)
			for x := x0; x < x1; x++ {
				if x >= start && x < end && k.Rough[x-start] == 0 {
					continue
				}
				switch i := y*m.W + x; {
				case m.Depth[i] == 0:
					normal[0][i], normal[1][i], normal[2][i] = 0, 0, 1
				case fallback[0] != nil && !s.Smooth(x, y) && !s.BetterThanFiltered(x, y):
					normal[0][i], normal[1][i], normal[2][i] = fallback[0][i], fallback[1][i], fallback[2][i]
				default:
					normal[0][i], normal[1][i], normal[2][i] = s.Normal(x, y)
				}
			}
		}
	})
}

// rebuildSmooth runs the kernel on those of a row's pixels [x0, x1) that are clear of the borders, and
// returns their range.
func (s *Slopes) rebuildSmooth(k *kernel.SmoothNormals, normal [3][]float32, y, x0, x1 int) (start, end int) {
	reach := 1
	for _, x := range [...]int{x0, (x0 + x1) / 2, x1 - 1} {
		if z := s.Depth[y*s.W+x]; z > 0 {
			reach = max(reach, reachFor(s.Noise(z), min(s.DX, -s.DY)))
		}
	}
	reach = 1 << (bits.Len(uint(reach)) - 1)
	start, end = max(x0, reach), min(x1, s.W-reach)
	if y < reach || y >= s.H-reach || start >= end {
		return 0, 0
	}
	shifted := func(plane []float32, by int) []float32 { return plane[y*s.W+start+by:][:end-start] }
	half := max(reach/2, 1)
	for side, stride := range [...]int{-1, 1, -s.W, s.W} {
		k.Far[side], k.Near[side] = shifted(s.Depth, reach*stride), shifted(s.Depth, half*stride)
	}
	k.X, k.Y, k.Reach, k.Ratio = int32(start), int32(y), float32(reach), float32(reach/half)
	k.Depth, k.Normal = shifted(s.Depth, 0), [3][]float32{shifted(normal[0], 0), shifted(normal[1], 0), shifted(normal[2], 0)}
	k.Run(cpu.Default)
	return start, end
}
