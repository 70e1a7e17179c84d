package ssao

import (
	"errors"
	"slices"
	"testing"

	"github.com/ssao/ssao/internal/cpu"
)

func TestEachCPUPathIsTakenOrRefused(t *testing.T) {
	for c, path := range map[CPU]cpu.Path{AVX512: cpu.AVX512, AVX2: cpu.AVX2, NEON: cpu.NEON, Portable: cpu.Portable} {
		var refusal *OptionError
		switch err := c.validate(); {
		case !slices.Contains(cpu.Available, path):
			if !errors.As(err, &refusal) {
				t.Errorf("this machine lacks %s, but the error is %v", c, err)
			}
		case err != nil || c.path() != path:
			t.Errorf("%s gives the path %s and the error %v", c, c.path(), err)
		}
	}
	if Auto.path() == cpu.AVX512 {
		t.Error("auto takes avx512, which has not been measured")
	}
}

func TestTheTrialPassesOnlyAPathThatWorks(t *testing.T) {
	if !agreesWithPortable(Auto) {
		t.Error("auto fails the trial")
	}
	if agreesWithPortable("abacus") {
		t.Error("a path that cannot run passes")
	}
	// A frame with no shade would let any kernel pass.
	for _, method := range []Method{Cone, Horizon} {
		if darkest := slices.Min(computed(t, trialFrame(), Options{Method: method, Radius: 1}).Mask.Pix); darkest > .7 {
			t.Errorf("%s leaves the trial's frame no darker than %g", method, darkest)
		}
	}
}
