package mend_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/load/mend"
	"github.com/ssao/ssao/internal/load/surface"
	"github.com/ssao/ssao/internal/truth/scenes"
)

// BenchmarkMend is the whole stage at 1080p, on one thread.
func BenchmarkMend(b *testing.B) {
	const w, h, stray = 1920, 1080, 6
	g, err := scenes.Interior().Render(b.Context(), w, h, 0)
	if err != nil {
		b.Fatal(err)
	}
	scattered, random := make([]float32, w*h), rand.New(rand.NewPCG(1, 2))
	for i := range scattered {
		scattered[i] = g.Depth.Row(i / w)[min(max(i%w+random.IntN(2*stray+1)-stray, 0), w-1)]
	}
	for _, c := range []struct {
		name  string
		depth []float32
		first *mend.Findings
	}{
		{"clean", g.Depth.Pix, nil},
		{"anti-aliased", g.Depth.Pix, &mend.Findings{Filtering: mend.Filtering{ShortNormals: true}}},
		{"blurred", scattered, nil},
	} {
		b.Run(c.name, func(b *testing.B) {
			normals, mask := [3][]float32{g.Normal[0].Pix, g.Normal[1].Pix, g.Normal[2].Pix}, slices.Clone(g.Depth.Pix)
			depth, shortfall := slices.Clone(c.depth), make([]uint8, w*h)
			for b.Loop() {
				b.StopTimer()
				copy(depth, c.depth)
				b.StartTimer()
				m := &surface.Image{W: w, H: h, Depth: depth, Camera: g.Camera, Threads: 1}
				mend.FindBackdrop(m, 0)
				p := mend.NewPasses(m, normals, shortfall)
				p.Sparse()
				soft, err := p.Mend(b.Context(), c.first, &mend.Findings{})
				if err == nil && soft != nil {
					err = soft.Apply(b.Context(), [][]float32{mask}, p.Depth, cpu.Default, 1)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
