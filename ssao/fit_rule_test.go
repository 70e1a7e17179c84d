package ssao

import "testing"

// TestFitRule searches round the constants of tuned.go, one at a time, and fails with better ones if
// it gains more than a hundredth. The networks build on these constants, so refit them after a change.
func TestFitRule(t *testing.T) {
	if !*refit {
		t.Skip("takes minutes; ask for it with -fit")
	}
	committed := tuned
	defer func() { tuned = committed }()
	lessons := newLessons(t, 0, 100, 64)
	first := meanError(t, lessons, Normal)
	least, rule, guess := first, &tuned.thickness, &tuned.guess
	for _, factor := range []float32{1.5, 1.2} {
		for _, constant := range []*float32{
			&rule.PerWidth, &rule.Hidden, &rule.Round, &rule.Min, &rule.Max, &guess.Continued, &guess.Join, &tuned.jumpPixels, &tuned.jumpRadii,
		} {
			improves := func(by float32) bool {
				was := *constant
				*constant *= by
				if e := meanError(t, lessons, Normal); e < least*.999 && rule.Round <= 1 {
					least = e
					return true
				}
				*constant = was
				return false
			}
			for _, by := range []float32{factor, 1 / factor} {
				moves := 0
				for improves(by) {
					moves++
				}
				if moves > 0 {
					break
				}
			}
		}
	}
	t.Logf("RMSE is %.4f as committed, and %.4f with %+v", first, least, tuned)
	if least < .99*first {
		t.Error("the search found better constants")
	}
}
