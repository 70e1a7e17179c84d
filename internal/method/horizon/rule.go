package horizon

import "github.com/ssao/ssao/internal/kernel"

// Rule is the constants of the thickness guess. Lengths are in a kernel.LengthUnit, which is mostly the radius.
type Rule struct {
	// WidestUnit is the most that the unit may be, as a share of the picture's size.
	WidestUnit float32
	// A silhouette starts at a jump in depth of this many pixel widths, and this many units.
	JumpPixels, JumpUnits float32
	Thickness             kernel.ThicknessRule
	Guess                 kernel.Guess
}

// fittedRule gives the least error on random scenes; "fit rule" checks that it still does.
var fittedRule = Rule{
	WidestUnit: .4, JumpPixels: 4, JumpUnits: .12,
	Thickness: kernel.ThicknessRule{PerWidth: 1, Hidden: .7, Round: .6, Min: .067, Max: 1},
	Guess:     kernel.Guess{Reach: 1.05, Thickness: 1, Continued: .8, Join: 1.2},
}
