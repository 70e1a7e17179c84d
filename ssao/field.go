package ssao

import (
	"context"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/network"
	"github.com/ssao/ssao/internal/rows"
	"github.com/ssao/ssao/internal/simd"
)

// Until a row of a field is filled, two of its planes hold the silhouette distances up and down.
const upPlane, downPlane = 0, 1

// minStripColumns keeps the threads that walk down the image off each other's cache lines.
const minStripColumns = 128

// newField turns a layer's surfaces into solids, by guessing their thickness where it is not known.
func (s *scene) newField(ctx context.Context, layer gbuffer.Layer) (simd.Field, error) {
	field := simd.NewField(s.width, s.height, memory.Make[float32])
	strips := max(1, min(s.workers, s.width/minStripColumns))
	err := rows.Each(ctx, strips, s.workers, func(_, strip int) {
		// Strips start on whole vectors, so that no pixel changes lane with the number of threads.
		edge := func(strip int) int { return s.width * strip / strips &^ (simd.Lanes - 1) }
		x0, x1 := edge(strip), edge(strip+1)
		if strip == strips-1 {
			x1 = s.width
		}
		s.measureColumns(&field, layer, x0, x1)
	})
	if err != nil {
		return field, err
	}
	scratch, passes := make([][][]float32, s.workers), make([]*network.Pass, s.workers)
	for worker := range scratch {
		scratch[worker] = newRows(solidsScratchRows, s.width)
		if s.learned() {
			passes[worker] = fitted().thickness.NewPass(s.vector())
		}
	}
	return field, s.eachRow(ctx, 0, s.height, func(worker, y int) {
		solids := s.solidsOf(layer, &field, y, scratch[worker])
		if s.learned() {
			s.refineThickness(passes[worker], layer, &solids)
		}
		if layer.Back != nil {
			useBackDepth(solids.Thickness, solids.Depth, layer.Back.Row(y), s.reach())
		}
		field.SetRow(y, [...][]float32{solids.Front, solids.Thickness, solids.Slopes}, s.vector())
	})
}

const solidsScratchRows = 3 + simd.FieldPlanes

// solidsOf gives row y thickness by rule. The field's row must still hold its silhouette distances.
func (s *scene) solidsOf(layer gbuffer.Layer, field *simd.Field, y int, scratch [][]float32) simd.Solids {
	left, right, zeros := scratch[0], scratch[1], scratch[2]
	s.measureRow(layer, y, left, right, zeros)
	solids := simd.Solids{
		Span: s.span(layer, y, 0, s.width), ThicknessRule: s.thicknessRule(),
		Silhouette: [4][]float32{left, right, field.Plane(y, upPlane), field.Plane(y, downPlane)},
		Front:      scratch[3], Thickness: scratch[4], Slopes: scratch[5],
	}
	solids.Run(s.vector())
	return solids
}

func (s *scene) thicknessRule() simd.ThicknessRule {
	rule := tuned.thickness
	rule.Min, rule.Max = rule.Min*s.reach(), rule.Max*s.reach()
	if s.Thickness > 0 {
		rule.Min = float32(min(s.Thickness, simd.Far/2))
		rule.Max = rule.Min
	}
	return rule
}

// useBackDepth replaces guessed thickness with what the file knows.
func useBackDepth(thickness, front, back []float32, radius float32) {
	for x, depth := range front {
		if depth > 0 && back[x] > 0 {
			// A sheet keeps a sliver, so that its samples are still joined to each other.
			thickness[x] = min(max(back[x]-depth, radius/256), simd.Far/2)
		}
	}
}

// silhouettes compares pixels [x0, x1) of row y with those (dx, dy) before them.
func (s *scene) silhouettes(layer gbuffer.Layer, y, x0, x1, dx, dy int) simd.Silhouettes {
	before := s.span(layer, y-dy, x0-dx, x1-dx)
	du, dv := -float32(dx)*s.lens.DX, -float32(dy)*s.lens.DY
	return simd.Silhouettes{
		Span: s.span(layer, y, x0, x1), MinJump: tuned.jumpRadii * s.reach(),
		Before: simd.Neighbour{Depth: before.Depth, Normal: before.Normal}, DU: du, DV: dv, Reach: tuned.jumpPixels * (dv - du),
	}
}

// measureColumns finds how far each pixel of columns [x0, x1) is from a silhouette above and below.
func (s *scene) measureColumns(field *simd.Field, layer gbuffer.Layer, x0, x1 int) {
	up := func(y int) []float32 { return field.Plane(y, upPlane)[x0:x1] }
	down := func(y int) []float32 { return field.Plane(y, downPlane)[x0:x1] }
	for x := range x1 - x0 {
		up(0)[x], down(s.height - 1)[x] = simd.HiddenHere, simd.HiddenHere
	}
	for y := 1; y < s.height; y++ {
		k := s.silhouettes(layer, y, x0, x1, 0, 1)
		k.Previous, k.Out = up(y-1), up(y)
		k.Run(s.vector())
	}
	for y := s.height - 2; y >= 0; y-- {
		k := simd.SilhouettesBack{Forward: up(y + 1), Previous: down(y + 1), Out: down(y)}
		k.Run(s.vector())
	}
}

// measureRow finds how far each pixel of row y is from a silhouette to the left and right.
func (s *scene) measureRow(layer gbuffer.Layer, y int, left, right, zeros []float32) {
	k := s.silhouettes(layer, y, 1, s.width, 1, 0)
	k.Previous, k.Out = zeros, left[1:]
	k.Run(s.vector())
	left[0] = simd.HiddenHere
	for start := 0; start < s.width; {
		end := start + 1
		for end < s.width && left[end] == 1 {
			end++
		}
		first, last := left[start], float32(simd.HiddenHere)
		if end < s.width {
			last = -left[end]
		}
		lefts, rights := left[start:end], right[start:end]
		for i := range lefts {
			odd := float32(2*i + 1)
			lefts[i], rights[len(rights)-1-i] = first*odd, last*odd
		}
		start = end
	}
}
