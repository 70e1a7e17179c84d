package shapes

import (
	"math"
	"slices"

	"github.com/ssao/ssao/internal/kernel"
)

// regrouping divides points by where they are and which way they face. Unlike a cut in the image, that
// parts the two sides of a silhouette or a crease.
type regrouping struct {
	points []kernel.Points
	part   []uint8 // of each original point
	source []int32 // of each regrouped point
	parts  [][]kernel.Points
}

// divide returns copies of the points in up to four parts. A step of one unit matters to the shapes as
// much as a turn of the normal by nearness.
func (r *regrouping) divide(points []kernel.Points, bounds *extent, nearness float64) [][]kernel.Points {
	first, second := chooseCuts(bounds, nearness)
	r.part = slices.Grow(r.part[:0], len(points)*kernel.BlockPoints)[:len(points)*kernel.BlockPoints]
	var counts [parts]int
	for j := range points {
		a, b := coordinate(&points[j], first), coordinate(&points[j], second)
		for i := range kernel.BlockPoints {
			part := partOf(a[i], b[i], bounds, first, second)
			r.part[j*kernel.BlockPoints+i] = part
			counts[part]++
		}
	}

	vectors := len(points) + parts
	r.points, r.source = slices.Grow(r.points[:0], vectors)[:vectors], slices.Grow(r.source[:0], vectors*kernel.BlockPoints)[:vectors*kernel.BlockPoints]
	r.parts = r.parts[:0]
	var next [parts]int
	end := 0
	for part, n := range counts {
		next[part] = end * kernel.BlockPoints
		if size := (n + kernel.BlockPoints - 1) / kernel.BlockPoints; size > 0 {
			r.parts, end = append(r.parts, r.points[end:end+size]), end+size
		}
	}
	r.points, r.source = r.points[:end], r.source[:end*kernel.BlockPoints]
	for i, part := range r.part {
		r.source[next[part]] = int32(i)
		next[part]++
	}
	for _, i := range next { // fill each part's last vector with its last point
		for ; i%kernel.BlockPoints != 0; i++ {
			r.source[i] = r.source[i-1]
		}
	}
	r.copyFrom(points)
	return r.parts
}

// chooseCuts returns the two coordinates that vary most, or the same one twice if it outweighs the others.
func chooseCuts(bounds *extent, nearness float64) (first, second int) {
	if math.IsNaN(nearness) { // everything is too near to tell
		nearness = 1e30
	}
	var widths [6]float64
	for c := range widths {
		if widths[c] = float64(bounds.high[c] - bounds.low[c]); c < 3 {
			widths[c] *= 2 * nearness
		}
	}
	first = slices.Index(widths[:], slices.Max(widths[:]))
	widths[max(first, 0)] /= 2
	return max(first, 0), max(slices.Index(widths[:], slices.Max(widths[:])), 0)
}

func coordinate(b *kernel.Points, c int) *[kernel.BlockPoints]float32 {
	if c < 3 {
		return &b.P[c]
	}
	return &b.N[c-3]
}

func partOf(a, b float32, bounds *extent, first, second int) (part uint8) {
	middle := bounds.middle(second)
	if a > bounds.middle(first) {
		part = 2
	}
	if first == second {
		middle += (bounds.high[first] - bounds.low[first]) * (float32(part) - 1) / 4
	}
	if b > middle {
		part++
	}
	return part
}

func (r *regrouping) copyFrom(points []kernel.Points) {
	for j := range r.points {
		to := &r.points[j]
		for i, source := range (*[kernel.BlockPoints]int32)(r.source[j*kernel.BlockPoints:]) {
			from, lane := &points[uint32(source)/kernel.BlockPoints], uint32(source)%kernel.BlockPoints
			to.P[0][i], to.P[1][i], to.P[2][i] = from.P[0][lane], from.P[1][lane], from.P[2][lane]
			to.N[0][i], to.N[1][i], to.N[2][i] = from.N[0][lane], from.N[1][lane], from.N[2][lane]
			to.Skin[i], to.Weight[i], to.Open[i] = from.Skin[lane], 1, from.Open[lane]
		}
	}
}

// merge returns the parts' visibility to the points that they came from.
func (r *regrouping) merge(points []kernel.Points) {
	for i, source := range r.source {
		points[uint32(source)/kernel.BlockPoints].Open[uint32(source)%kernel.BlockPoints] = r.points[i/kernel.BlockPoints].Open[i%kernel.BlockPoints]
	}
}
