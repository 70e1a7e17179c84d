package horizon

import "github.com/ssao/ssao/internal/kernel"

// Rule is the constants of the thickness guess. Lengths are in radii.
type Rule struct {
	// A silhouette is a jump in depth of this many pixel widths, and this many radii.
	JumpPixels, JumpRadii float32
	Thickness             kernel.ThicknessRule
	Guess                 kernel.Guess
}

// fittedRule gives the least error on random scenes; "fit rule" checks that it still does.
var fittedRule = Rule{
	JumpPixels: 4, JumpRadii: .12,
	Thickness: kernel.ThicknessRule{PerWidth: 1, Hidden: 4, Round: .6, Min: .067, Max: 1.1},
	Guess:     kernel.Guess{Reach: 1.05, Thickness: 1, Continued: .8, Join: 1.2},
}
