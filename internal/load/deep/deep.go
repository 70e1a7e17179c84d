// Package deep reduces a deep image's samples to a few layers of surfaces.
package deep

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/parallel"
)

// MaxLayers is the most surfaces that a pixel keeps. While it has more, the two neighbours whose
// joining shows least become one, so the pixel's total opacity is kept.
const MaxLayers = 4

// Samples is a deep image. Pixel i's samples are [Start[i], Start[i+1]), in any order.
type Samples struct {
	W, H  int
	Start []uint32
	// Depth is positive, or 0 for a sample to drop. The rest may be nil; Color is premultiplied.
	Depth, Back, Alpha []float32
	Normal, Color      [3][]float32
}

// Layer is one surface for each pixel. Opacity is nil if it is 1 throughout, Back if no sample has a
// thickness, and Normal if the samples have none.
type Layer struct {
	Depth, Opacity, Back []float32
	Normal               [3][]float32
}

// Image is at least one layer, nearest first, and the samples' colour composited, if they have any.
type Image struct {
	Layers []Layer
	Color  [3][]float32
	Alpha  []float32
	// Crowded counts the pixels that had more than MaxLayers surfaces.
	Crowded int
}

// Flatten sorts each pixel's samples, drops those that are clear, and joins those of one surface.
func Flatten(ctx context.Context, s *Samples, threads int) (*Image, error) {
	img := allocate(s)
	workers := make([]flattener, parallel.Workers(s.H, threads))
	err := parallel.Each(ctx, s.H, threads, func(worker, y int) {
		f := &workers[worker]
		f.Samples, f.img = s, img
		for i := y * s.W; i < (y+1)*s.W; i++ {
			f.pixel(i)
		}
	})
	var used [MaxLayers]usage
	for _, f := range workers {
		img.Crowded += f.crowded
		for n, u := range f.used {
			used[n] = usage{used[n].surface || u.surface, used[n].opacity || u.opacity, used[n].back || u.back}
		}
	}
	img.trim(used)
	return img, err
}

// usage says which of a layer's planes hold anything of note.
type usage struct{ surface, opacity, back bool }

func allocate(s *Samples) *Image {
	planeIf := func(wanted []float32) []float32 {
		if wanted == nil {
			return nil
		}
		return memory.Make[float32](s.W * s.H)
	}
	vectorIf := func(wanted []float32) [3][]float32 {
		return [3][]float32{planeIf(wanted), planeIf(wanted), planeIf(wanted)}
	}
	most, always := uint32(1), []float32{}
	for i := range s.W * s.H {
		most = max(most, s.Start[i+1]-s.Start[i])
	}
	img := &Image{Color: vectorIf(s.Color[0]), Alpha: planeIf(s.Color[0])}
	for range min(most, MaxLayers) {
		img.Layers = append(img.Layers, Layer{planeIf(always), planeIf(s.Alpha), planeIf(s.Back), vectorIf(s.Normal[0])})
	}
	return img
}

func (img *Image) trim(used [MaxLayers]usage) {
	for n := range img.Layers {
		if n > 0 && !used[n].surface {
			img.Layers = slices.Clone(img.Layers[:n])
			return
		}
		if !used[n].opacity {
			img.Layers[n].Opacity = nil
		}
		if !used[n].back {
			img.Layers[n].Back = nil
		}
	}
}

// surface is one or more samples.
type surface struct {
	depth, back, alpha float32
	normal             [3]float32 // weighted by how much of the surface each sample makes up
}

// join puts b behind a. Depth is the mean of what shows, so an opaque a hides b altogether.
func (a surface) join(b surface) surface {
	shown := (1 - a.alpha) * b.alpha
	a.alpha += shown
	a.depth += (b.depth - a.depth) * shown / a.alpha
	if shown > 0 {
		a.back = max(a.back, b.back)
	}
	for axis := range a.normal {
		a.normal[axis] += (b.normal[axis] - a.normal[axis]) * shown / a.alpha
	}
	return a
}

// flattener is one worker's scratch space and tallies.
type flattener struct {
	*Samples
	img      *Image
	order    []uint32
	surfaces []surface
	used     [MaxLayers]usage
	crowded  int
}

// sameSurface is how far apart samples of one surface can lie at depth z: a few pixels' width through
// a usual lens, as on a steep slope.
func (f *flattener) sameSurface(z float32) float32 { return z * min(6/float32(f.W), 0.02) }

func (f *flattener) pixel(i int) {
	f.order, f.surfaces = f.order[:0], f.surfaces[:0]
	for at := f.Start[i]; at < f.Start[i+1]; at++ {
		f.order = append(f.order, at)
	}
	slices.SortFunc(f.order, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(f.sortKey(a), f.sortKey(b)), cmp.Compare(a, b))
	})
	if f.Color[0] != nil {
		f.composite(i)
	}
	var began float32 // the depth of the last surface's first sample
	crowded := false
	for _, at := range f.order {
		next := f.sample(at)
		if next.depth == 0 || next.alpha == 0 {
			continue
		}
		if last := len(f.surfaces) - 1; last >= 0 && next.depth-began <= f.sameSurface(began) {
			f.surfaces[last] = f.surfaces[last].join(next)
			continue
		}
		f.surfaces, began = append(f.surfaces, next), next.depth
		if len(f.surfaces) > MaxLayers {
			f.joinLeastSeen()
			crowded = true
		}
	}
	if crowded {
		f.crowded++
	}
	f.store(i)
}

// sortKey puts background samples last, where they still add their colour.
func (f *flattener) sortKey(at uint32) float32 { return cmp.Or(f.Depth[at], math.MaxFloat32) }

func (f *flattener) alpha(at uint32) float32 {
	if f.Alpha == nil {
		return 1
	}
	if alpha := f.Alpha[at]; alpha > 0 {
		return min(alpha, 1)
	}
	return 0
}

func (f *flattener) sample(at uint32) surface {
	s := surface{depth: f.Depth[at], alpha: f.alpha(at)}
	if f.Back != nil && f.Back[at]-s.depth > f.sameSurface(s.depth) {
		s.back = f.Back[at]
	}
	if f.Normal[0] != nil {
		// Some renderers premultiply normals and some do not.
		x, y, z := f.Normal[0][at], f.Normal[1][at], f.Normal[2][at]
		if length := float32(math.Sqrt(float64(x*x + y*y + z*z))); length > 0 && length < math.MaxFloat32 {
			s.normal = [3]float32{x / length, y / length, z / length}
		}
	}
	return s
}

func (f *flattener) composite(i int) {
	through := float32(1)
	for _, at := range f.order {
		for c, plane := range f.img.Color {
			plane[i] += through * f.Color[c][at]
		}
		through *= 1 - f.alpha(at)
	}
	f.img.Alpha[i] = 1 - through
}

// joinLeastSeen joins the neighbours that are closest, faintest and most hidden.
func (f *flattener) joinLeastSeen() {
	const hiddenWorth = 0.1 // a hidden surface still occludes
	best, bestCost, through := 0, float32(math.Inf(1)), float32(1)
	for n, a := range f.surfaces[:len(f.surfaces)-1] {
		b := f.surfaces[n+1]
		if cost := (1 - a.depth/b.depth) * min(a.alpha, b.alpha) * (through + hiddenWorth/float32(n+1)); cost <= bestCost {
			best, bestCost = n, cost
		}
		through *= 1 - a.alpha
	}
	f.surfaces[best] = f.surfaces[best].join(f.surfaces[best+1])
	f.surfaces = slices.Delete(f.surfaces, best+1, best+2)
}

func (f *flattener) store(i int) {
	for n, s := range f.surfaces {
		layer, used := &f.img.Layers[n], &f.used[n]
		layer.Depth[i], used.surface = s.depth, true
		if layer.Opacity != nil {
			layer.Opacity[i], used.opacity = min(s.alpha, 1), used.opacity || s.alpha < 1
		}
		if s.back > s.depth {
			layer.Back[i], used.back = s.back, true
		}
		if layer.Normal[0] != nil {
			layer.Normal[0][i], layer.Normal[1][i], layer.Normal[2][i] = s.normal[0], s.normal[1], s.normal[2]
		}
	}
}
