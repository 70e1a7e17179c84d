package mend

import (
	"context"
	"math"
	"slices"

	"github.com/ssao/ssao/internal/geom"
	"github.com/ssao/ssao/internal/kernel"
	"github.com/ssao/ssao/internal/parallel"
)

// scatter is how depth departs from local planes.
type scatter struct {
	// noise is a typical third difference of nearness, and 0 where depth is clean.
	noise *field
	// gross is the same where it is large beside the picture, and otherwise 0. It may be nil.
	gross *field
	// blur is the variance, in pixels squared across and down, of how far samples strayed sideways. Either may be nil.
	blur [2]*field
	// everywhere says that the whole picture is scattered.
	everywhere bool
}

const (
	// A probe looks at runs of four pixels, which leave it in each of four directions.
	runReach = 3
	// A run is rough if its third difference is above this many pixel widths, which a mesh's facets seldom are.
	roughRun = .1
	// It is exact if that is below this share of its travel. Blades of grass have such runs, and noise has few.
	exactRun = .02
	// Normals two pixels apart are calm above this cosine. Rough depth under calm normals is not the scene's own.
	calmCosine = .97
	// Scatter is gross from this share of the picture's width, such as that of jitter within the pixel at a width of 500.
	grossFrom = 2e-3
)

// measureScatter returns nil for clean depth. Expected lowers the bar, for a shot whose first frame was scattered.
func (p *Passes) measureScatter(ctx context.Context, expected bool) (*scatter, error) {
	if p.Deep && !p.stored {
		return nil, nil // a surface wanders between the layers, so one layer does not show its slope
	}
	g := newGrid(p.W, p.H)
	seen, rough, logs, logDepths := g.cells(), g.cells(), g.cells(), g.cells()
	err := parallel.Each(ctx, g.rows, p.Threads, func(_, row int) {
		g.probes(row, 6, 2, runReach, func(cell, x, y int) {
			if size, telling := p.roughness(y*p.W + x); telling {
				if seen[cell]++; size > 0 {
					rough[cell]++
					logs[cell] += float32(math.Log(float64(size)))
					logDepths[cell] += float32(math.Log(float64(p.Depth[y*p.W+x])))
				}
			}
		})
	})
	if err != nil || sum(rough) == 0 {
		return nil, err
	}
	typical, typicalDepth := sum(logs)/sum(rough), sum(logDepths)/sum(rough)
	seen, rough = g.pooled(seen), g.pooled(rough)
	amounts, overall := p.scatterAmounts(g, seen, rough, expected)
	if !slices.ContainsFunc(amounts, positive) {
		return nil, nil
	}
	logs, logDepths = g.pooled(logs), g.pooled(logDepths)
	gross := g.cells()
	for cell, amount := range amounts {
		// A geometric mean, which the odd silhouette hardly moves. The frame's counts as one more probe.
		mean := func(logs []float32, typical float32) float32 {
			return float32(math.Exp(float64((logs[cell] + typical) / (rough[cell] + 1))))
		}
		noise, z := mean(logs, typical), mean(logDepths, typicalDepth)
		amounts[cell] = amount * noise
		gross[cell] = amounts[cell] * ramp(noise*z*z/(p.Scale(z)*p.DX*float32(p.W)), grossFrom, 2*grossFrom)
	}
	// The methods get what smoothing leaves as slack, unless it would cost clean regions their contact shadows.
	const left = .03
	p.Step.Quadratic += left * overall * float32(math.Exp(float64(typical)))
	s := &scatter{noise: g.newField(amounts), gross: g.newField(gross), everywhere: overall > 0}
	if s.noise == nil {
		return nil, nil
	}
	return s, p.measureBlur(ctx, s)
}

// scatterAmounts returns how sure it is, from 0 to 1, that each cell is scattered and that all are. Of the
// probes round a cell of a clean render up to a fifth are rough; of a blurred one's or a depth camera's, most.
// Without normals, foliage looks like scatter too, and only a picture that is rough all over is taken for it.
func (p *Passes) scatterAmounts(g grid, seen, rough []float32, expected bool) (amounts []float32, overall float32) {
	const fewProbes = 16
	amounts = g.cells()
	var judged, suspect float32
	for cell, count := range seen {
		if count < fewProbes {
			continue
		}
		judged++
		suspect += ramp(rough[cell]/count, .1, .25)
		if p.stored {
			amounts[cell] = ramp(rough[cell]/(count+fewProbes), .35, .5)
		}
	}
	if overall = ramp(suspect/(judged+1), .72, .82); expected {
		overall = ramp(suspect/(judged+1), .4, .6)
	}
	// Twice: the fringe of a blurred object is wider than the part of it that can be judged.
	amounts = g.widened(g.widened(amounts))
	for cell := range amounts {
		amounts[cell] = max(amounts[cell], overall)
	}
	return amounts, overall
}

// roughness is the third difference of nearness at pixel i, or 0 if one edge or the storage step explains it.
// Beside the background, and where the normals turn, it tells nothing.
func (p *Passes) roughness(i int) (size float32, telling bool) {
	z := p.Depth[i]
	if z == 0 {
		return 0, false
	}
	q := 1 / z
	for _, stride := range [...]int{1, p.W} {
		lesser := float32(math.MaxFloat32)
		for _, step := range [...]int{stride, -stride} {
			z1, z2, z3 := p.Depth[i+step], p.Depth[i+2*step], p.Depth[i+3*step]
			if z1 == 0 || z2 == 0 || z3 == 0 || p.stored && p.normal(i).Dot(p.normal(i+2*step)) < calmCosine {
				return 0, false
			}
			a, b, c := 1/z1-q, 1/z2-1/z1, 1/z3-1/z2
			third := geom.Abs(a - 2*b + c)
			if third < exactRun*(geom.Abs(a)+geom.Abs(b)+geom.Abs(c)) {
				return 0, true
			}
			lesser = min(lesser, third)
		}
		size = max(size, lesser)
	}
	// Rounding alone gives a third difference of up to four steps.
	if size*z*z <= roughRun*p.DX*p.Scale(z)+4*p.Step.At(z) {
		return 0, true
	}
	// Detail as fine as the pixels may look calm at one distance by chance.
	for _, step := range [...]int{1, -1, p.W, -p.W} {
		if p.stored && p.normal(i).Dot(p.normal(i+step)) < calmCosine {
			return 0, false
		}
	}
	return size, true
}

// measureBlur finds how far samples strayed. On a slope and at an edge alike, their mean distance from
// the median is the mean stray times the mean gradient. A depth camera's noise passes for blur only where
// there is no edge to keep sharp.
func (p *Passes) measureBlur(ctx context.Context, s *scatter) error {
	g := s.noise.grid
	reach := g.size / 3
	strays, slopes := [2][]float32{g.cells(), g.cells()}, [2][]float32{g.cells(), g.cells()}
	err := parallel.Each(ctx, g.rows, p.Threads, func(_, row int) {
		g.probes(row, 8, 5, reach, func(cell, x, y int) {
			if s.noise.cells[cell] == 0 {
				return
			}
			i := y*p.W + x
			var near [9]float32
			for t := range near {
				near[t] = nearness(p.Depth[i+(t/3-1)*p.W+t%3-1])
			}
			stray := geom.Abs(near[4] - kernel.MedianOfNine(&near))
			var gradient [2]float32
			for axis, along := range [...]int{1, p.W} {
				at, aside := i+reach*along, p.W+1-along
				gradient[axis] = (p.medianOfThree(at, aside) - p.medianOfThree(2*i-at, aside)) / float32(2*reach)
			}
			length := geom.Sqrt(gradient[0]*gradient[0] + gradient[1]*gradient[1])
			if length == 0 {
				return
			}
			// A stray comes from a surface nearby. What is further off was filtered with the background's value.
			stray = min(stray, length*float32(2*reach))
			for axis, part := range gradient {
				weight := part * part / (length * length)
				strays[axis][cell] += weight * weight * stray
				slopes[axis][cell] += weight * weight * length
			}
		})
	})
	if err != nil {
		return err
	}
	for axis := range 2 {
		strays[axis], slopes[axis] = g.pooled(g.pooled(strays[axis])), g.pooled(g.pooled(slopes[axis]))
	}
	for axis := range 2 {
		variance := g.cells()
		for cell, noise := range s.noise.cells {
			// An axis along which nothing changes follows the other.
			const borrowed = .05
			// A uniform spread has 1.15; the rest is for the median's being near the pixel by chance.
			const deviationPerStray = 1.4
			if slope := slopes[axis][cell] + borrowed*slopes[1-axis][cell]; noise > 0 && slope > 0 {
				deviation := min(deviationPerStray*(strays[axis][cell]+borrowed*strays[1-axis][cell])/slope, float32(reach))
				variance[cell] = deviation * deviation
			}
		}
		s.blur[axis] = g.newField(variance)
	}
	return nil
}

func (p *Passes) medianOfThree(i, stride int) float32 {
	a, b, c := nearness(p.Depth[i-stride]), nearness(p.Depth[i]), nearness(p.Depth[i+stride])
	return max(min(a, b), min(max(a, b), c))
}

func nearness(z float32) float32 {
	if z > 0 {
		return 1 / z
	}
	return 0
}
