package gbuffer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// UsageError is a fault in a [Source] that shows without opening a file.
type UsageError string

func (e UsageError) Error() string { return string(e) }

func usagef(format string, args ...any) error { return UsageError(fmt.Sprintf(format, args...)) }

const auto = "auto"

// Validate returns a [UsageError] for a value out of range or for two that exclude each other.
func (s Source) Validate() error {
	return cmp.Or(s.validatePasses(), s.validateDepth(), s.validateLens(), s.validateSpace(),
		oneOf("--normal-encoding", s.NormalEncoding, EncodingSigned, EncodingUnsigned, EncodingXY, EncodingOctahedral))
}

func (s Source) validateSpace() error {
	err := oneOf("--normal-space", s.NormalSpace, SpaceView, SpaceWorld, SpaceOpenCV, SpaceDirectX, SpaceRay, SpaceMirrored, SpaceRebuilt)
	if _, axes := s.NormalSpace.viewFromStored(); err == nil || axes {
		return nil
	}
	return usagef("%v, or each axis once with its sign, as in -x,y,z", err)
}

func oneOf[T ~string](flag string, value T, choices ...T) error {
	if value == "" || value == auto || slices.Contains(choices, value) {
		return nil
	}
	names := []string{auto}
	for _, choice := range choices {
		names = append(names, string(choice))
	}
	return usagef("%s is %q; use one of %s", flag, value, strings.Join(names, ", "))
}

func (s Source) validatePasses() error {
	switch commas := strings.Count(s.NormalChannel, ","); {
	case s.Depth == "" && s.Position == "":
		return usagef("no depth pass: name a render, or use --depth or --position")
	case s.Depth == "" && s.DepthChannel != "":
		return usagef("--depth-channel needs a depth file: name a render, or use --depth")
	case commas > 2:
		return usagef("--normal-channel is %q; give one layer, or its channels as X,Y,Z or X,Y", s.NormalChannel)
	case s.Threads < 0:
		return usagef("--threads is %d; it cannot be negative", s.Threads)
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat32 }

// ranged reports whether the type runs from Near to Far.
func (t DepthType) ranged() bool {
	return t == DepthNormalized || t == DepthNDC || t == DepthNDCReversed
}

func (s Source) validateDepth() error {
	if err := oneOf("--depth-type", s.DepthType, DepthPlanar, DepthRadial, DepthInverse, DepthNormalized,
		DepthNDC, DepthNDCReversed); err != nil {
		return err
	}
	switch {
	case !finite(s.DepthScale):
		return usagef("--depth-scale is %g; it must be finite", s.DepthScale)
	case !finite(s.DepthOffset):
		return usagef("--depth-offset is %g; it must be finite", s.DepthOffset)
	case !s.DepthType.ranged():
		if s.Near != 0 || s.Far != 0 {
			return usagef("--near and --far need --depth-type normalized, ndc or ndc-reversed")
		}
	case s.DepthScale < 0:
		return usagef("--depth-scale is %g; for --depth-type %s it must be above 0", s.DepthScale, s.DepthType)
	case s.DepthType == DepthNormalized:
		if !finite(s.Near) || !finite(s.Far) || min(s.Near, s.Far) < 0 || s.Near == s.Far {
			return usagef("--depth-type normalized needs --near and --far: the two different distances, "+
				"not negative, that 0 and 1 stand for (they are %g and %g)", s.Near, s.Far)
		}
	case !(s.Near > 0 && finite(s.Near) && s.Far > s.Near):
		return usagef("--depth-type %s needs --near and --far, the clipping planes, with 0 < near < far "+
			"(they are %g and %g)", s.DepthType, s.Near, s.Far)
	}
	return nil
}

func (s Source) validateLens() error {
	var given []string
	for _, f := range []struct {
		flag         string
		value, limit float64
	}{
		{"--fov", s.FOV, 180}, {"--fov-y", s.FOVY, 180}, {"--focal", s.Focal, 1e9},
		{"--sensor", s.Sensor, 1e9}, {"--ortho-width", s.OrthoWidth, 1e9},
	} {
		if f.value == 0 {
			continue
		}
		if !(f.value >= 1e-9 && f.value < f.limit) {
			return usagef("%s is %g; it must be above 0 and below %g", f.flag, f.value, f.limit)
		}
		if f.flag != "--sensor" {
			given = append(given, f.flag)
		}
	}
	if k := s.Intrinsics; k != [4]float64{} {
		if !(k[0] > 0 && k[1] > 0 && finite(k[0]) && finite(k[1]) && finite(k[2]) && finite(k[3])) {
			return usagef("--intrinsics is %g,%g,%g,%g; all must be finite, and fx and fy above 0", k[0], k[1], k[2], k[3])
		}
		given = append(given, "--intrinsics")
	}
	if len(given) > 1 {
		return usagef("%s and %s both set the lens; give one", given[0], given[1])
	}
	if s.Sensor != 0 && s.Focal == 0 {
		return usagef("--sensor needs --focal")
	}
	return nil
}
