package mend

import (
	"context"
	"slices"

	"github.com/ssao/ssao/internal/cpu"
	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// Softness is what mending took out of the passes, and what is computed from them needs back to match the
// picture: the mixing of edge pixels, and blur.
type Softness struct {
	w, h      int
	edges     [][]edge // for each band of rows
	blur      [2]*field
	sprinkles []uint8   // see findSprinkles
	depth     []float32 // as it was mended
}

// Fits reports whether s, which may be nil, is of a picture of this size.
func (s *Softness) Fits(w, h int) bool { return s != nil && s.w == w && s.h == h }

// Apply softens planes in place. Blur spills over the background, but not over pixels whose depth has been
// cleared since: those keep the value that they all share.
func (s *Softness) Apply(ctx context.Context, planes [][]float32, depth []float32, path cpu.Path, threads int) error {
	for _, plane := range planes {
		if err := s.mixEdges(ctx, plane, depth, threads); err != nil {
			return err
		}
		if s.sprinkles != nil {
			if err := s.fillSprinkles(ctx, plane, depth, threads); err != nil {
				return err
			}
		}
		if s.blur != [2]*field{} {
			if err := s.blurPlane(ctx, plane, depth, path, threads); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Softness) mixEdges(ctx context.Context, plane, depth []float32, threads int) error {
	mixed := make([][]float32, len(s.edges))
	err := parallel.Each(ctx, len(s.edges), threads, func(_, band int) {
		mixed[band] = make([]float32, len(s.edges[band]))
		for n, e := range s.edges[band] {
			i, change := int(e.index), float32(0)
			for k, d := range around {
				change += float32(e.shares[k]) * (plane[i+d.Y*s.w+d.X] - plane[i])
			}
			mixed[band][n] = plane[i] + change/255
		}
	})
	if err != nil {
		return err
	}
	return parallel.Each(ctx, len(s.edges), threads, func(_, band int) {
		for n, e := range s.edges[band] {
			if depth[e.index] > 0 {
				plane[e.index] = mixed[band][n]
			}
		}
	})
}

// blurDown works on strips of columns, so that it needs no second plane.
func (s *Softness) blurDown(ctx context.Context, plane []float32, path cpu.Path, threads int) error {
	const stripWidth = 512
	passes, strips := s.passes(1), (s.w+stripWidth-1)/stripWidth
	if passes == nil {
		return nil
	}
	return parallel.Each(ctx, strips, threads, func(_, strip int) {
		x := strip * stripWidth
		n := min(stripWidth, s.w-x)
		row := func(y int) []float32 { return plane[min(y, s.h-1)*s.w+x:][:n] }
		for _, pass := range passes {
			// The rows above have been overwritten, and are read from a ring of copies.
			ring := make([]float32, (pass.spacing+1)*n)
			earlier := func(y int) []float32 { return ring[max(y, 0)%(pass.spacing+1)*n:][:n] }
			k := pass.Soften
			k.Variance = make([]float32, n)
			for y := range s.h {
				k.Before, k.Values, k.After, k.Out = earlier(y-pass.spacing), earlier(y), row(y+pass.spacing), row(y)
				if copy(k.Values, k.Out); y == s.h-1 {
					k.After = k.Values
				}
				s.blur[1].row(k.Variance, x, y)
				k.Run(path)
			}
		}
	})
}

func (s *Softness) blurPlane(ctx context.Context, plane, depth []float32, path cpu.Path, threads int) error {
	empty := slices.Index(depth, 0)
	background := plane[max(empty, 0)]
	scratch := make([][]float32, parallel.Workers(bands(s.h), threads))
	for worker := range scratch {
		scratch[worker] = make([]float32, 4*s.w)
	}
	if err := s.blurDown(ctx, plane, path, threads); err != nil {
		return err
	}
	row := func(of []float32, y int) []float32 { return of[y*s.w:][:s.w] }
	across := s.passes(0)
	return eachRow(ctx, s.h, threads, func(worker, y int) {
		values, variance, padded := row(plane, y), scratch[worker][:s.w], scratch[worker][s.w:]
		if across != nil {
			s.blur[0].row(variance, 0, y)
		}
		for _, pass := range across {
			k, pad := pass.Soften, min(pass.spacing, s.w)
			fill(padded[:pad], values[0])
			copy(padded[pad:], values)
			fill(padded[pad+s.w:][:pad], values[s.w-1])
			k.Before, k.Values, k.After, k.Variance, k.Out = padded, padded[pad:], padded[2*pad:], variance, values
			k.Run(path)
		}
		if empty >= 0 {
			for x, z := range row(depth, y) {
				if z == 0 && s.depth[y*s.w+x] > 0 {
					values[x] = background
				}
			}
		}
	})
}

type blurPass struct {
	kernel.Soften
	spacing int
}

// passes lists as many as the widest blur along an axis needs.
func (s *Softness) passes(axis int) (passes []blurPass) {
	if s.blur[axis] == nil {
		return nil
	}
	widest := slices.Max(s.blur[axis].cells)
	for spacing, spent := 1, float32(0); spent < widest; spacing *= 2 {
		squared := float32(spacing * spacing)
		passes = append(passes, blurPass{kernel.Soften{Spent: spent, Gain: 1 / (2 * squared)}, spacing})
		spent += squared / 2
	}
	return passes
}

// ForColor returns the mask by which to multiply one channel of colour. In an edge pixel a bright side gives
// more than its share of the light, so its mask counts for more. The result may be mask itself.
func (s *Softness) ForColor(mask, color []float32) []float32 {
	if s.edges == nil {
		return mask
	}
	out := slices.Clone(mask)
	for _, band := range s.edges {
		for _, e := range band {
			// The sides are the opposite neighbours that differ most.
			i, dark, bright := int(e.index), int(e.index), int(e.index)
			for _, d := range around {
				if step := d.Y*s.w + d.X; color[i+step]-color[i-step] > color[bright]-color[dark] {
					dark, bright = i-step, i+step
				}
			}
			low, high := color[dark], color[bright]
			if !(low >= 0 && low < color[i] && color[i] < high) {
				continue
			}
			fromBright := (color[i] - low) / (high - low) * high / color[i]
			weighed := mask[dark] + fromBright*(mask[bright]-mask[dark])
			// Where the sides are alike, colour says nothing of their shares.
			out[i] += ramp(geom.Abs(high-low)/high, .1, .5) * (weighed - mask[i])
		}
	}
	return out
}
