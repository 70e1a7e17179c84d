package frame

import (
	"math"
	"sync"
)

// Level is how many samples a part of the picture gets. Each has twice those of the one before.
type Level int

// The levels. Typical has the frame's Samples.
const (
	Sparse Level = iota
	Typical
	Dense
	Densest
	Levels
)

// SamplesAt is the number of samples for a pixel at a level.
func (f *Frame) SamplesAt(level Level) int {
	const enough = 1024 // leaves no noise even in a lone pixel
	return max(min(f.Samples<<level>>Typical, max(f.Samples, enough)), 1)
}

// PerLevel returns, for each level, a function that builds its sampling pattern once, if it is needed.
func PerLevel[T any](f *Frame, build func(samples int) T) (patterns [Levels]func() T) {
	for level := range Levels {
		patterns[level] = sync.OnceValue(func() T { return build(f.SamplesAt(level)) })
	}
	return patterns
}

// ShareOfRadius is how far sample i of a pattern reaches. A falloff is the mean of the masks at all the
// radii that it spans, so each sample takes one of them.
func (f *Frame) ShareOfRadius(i int) float64 {
	_, u := math.Modf(.5 + float64(i)*(math.Sqrt(3)-1))
	return 1 - f.Falloff*u
}
