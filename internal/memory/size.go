package memory

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// Size is a number of bytes, spelled as Slurm and Docker do: each of K, M, G and T is 1024 of the last.
type Size int64

const prefixes = "KMGT"

// ParseSize reads sizes such as 512M, 1.5G, 200MB, 4 GiB and 65536.
func ParseSize(typed string) (Size, error) {
	number, unit := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(typed)), "B"), 1.0
	for i, prefix := range prefixes {
		if rest, ok := strings.CutSuffix(strings.TrimSuffix(number, "I"), string(prefix)); ok {
			number, unit = strings.TrimSpace(rest), math.Pow(1024, float64(i+1))
			break
		}
	}
	v, err := strconv.ParseFloat(number, 64)
	if bytes := v * unit; err == nil && bytes >= 1 && bytes < math.MaxInt64 {
		return Size(bytes), nil
	}
	return 0, errors.New("it must be a size such as 512M, 4G or 1.5G")
}

// String rounds to a tenth of its unit.
func (s Size) String() string {
	v, unit := float64(s), "B"
	for _, prefix := range prefixes {
		if v >= 1024 {
			v, unit = v/1024, string(prefix)
		}
	}
	return strconv.FormatFloat(math.Round(v*10)/10, 'f', -1, 64) + unit
}
