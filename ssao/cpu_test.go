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
	if widest := slices.Max(cpu.Available); Auto.path() != widest {
		t.Errorf("auto takes %s, though this machine has %s", Auto.path(), widest)
	}
}
