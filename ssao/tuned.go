package ssao

import "github.com/ssao/ssao/internal/simd"

// tuning is the horizon method's constants. Lengths are in radii.
type tuning struct {
	// A silhouette is a jump in depth of this many pixel widths, and this many radii.
	jumpPixels, jumpRadii float32
	thickness             simd.ThicknessRule
	guess                 simd.Guess
}

var tuned = tuning{
	jumpPixels: 4, jumpRadii: .12,
	thickness: simd.ThicknessRule{PerWidth: 1, Hidden: 4, Round: .6, Min: .067, Max: 1.1},
	guess:     simd.Guess{Reach: 1.05, Thickness: 1, Continued: .8, Join: 1.2},
}
