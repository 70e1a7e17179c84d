package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/ssao/ssao/internal/method/horizon"
)

// searchRule moves the rule's constants one at a time, and fails with better ones if it gains more
// than a hundredth. The networks build on these constants, so refit them after a change.
func (r *run) searchRule(ctx context.Context) error {
	const mostScenes, leastGain, worthChanging = 100, .999, .99
	set, err := r.traceScenes(ctx, 0, min(r.scenes, mostScenes), trainingRays)
	if err != nil {
		return err
	}
	model := *horizon.Fitted()
	first, err := meanError(ctx, set, horizon.Normal, &model)
	least, rule := first, &model.Rule
	improves := func(constant *float32, by float32) bool {
		was, e := *constant, least
		if *constant *= by; err == nil && rule.Thickness.Round <= 1 {
			e, err = meanError(ctx, set, horizon.Normal, &model)
		}
		if err == nil && e < least*leastGain {
			least = e
			return true
		}
		*constant = was
		return false
	}
	constants := []*float32{
		&rule.Thickness.PerWidth, &rule.Thickness.Hidden, &rule.Thickness.Round, &rule.Thickness.Min, &rule.Thickness.Max,
		&rule.Guess.Continued, &rule.Guess.Join, &rule.JumpPixels, &rule.JumpUnits, &rule.WidestUnit,
	}
	factors := []float32{1.5, 1.2}
	bar := r.progress("searching", len(factors)*len(constants))
	for _, factor := range factors {
		for _, constant := range constants {
			by := factor
			if !improves(constant, by) {
				by = 1 / factor
			}
			for improves(constant, by) {
			}
			bar()
		}
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(r.log, "RMSE is %.4f as committed, and %.4f with %+v\n", first, least, *rule)
	if least < worthChanging*first {
		return errors.New("the search found better constants")
	}
	return nil
}
