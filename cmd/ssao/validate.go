package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/ssao"
)

// settle completes the settings from the arguments, and refuses what is wrong on the face of it.
func (s *settings) settle(args []string) error {
	if err := s.loadSettings(); err != nil {
		return err
	}
	if len(args) > 0 {
		if s.given("depth") {
			return usagef("%s and --depth %s both name the depth file; give one (the output takes -o)", args[0], s.source.Depth)
		}
		s.source.Depth = args[0]
	}
	for _, name := range imageFiles(&s.source) {
		if *name == "/dev/stdin" {
			*name = stdio
		}
	}
	s.source.Threads, s.encoding.Threads = s.options.Threads, s.options.Threads
	s.options.BentNormal, s.options.Bounce, s.options.Edges = s.wants(bentNormalOutput), s.wants(bounceOutput), s.wants(edgesOutput)
	s.source.WantColor = s.wants(compositeOutput) || s.wants(bounceOutput) || s.channels == ssao.RGBA && s.source.Color != ""
	return cmp.Or(s.source.Validate(), s.checkCompanions(), s.checkMattes(), s.blameSettingsFile(s.validateOptions()))
}

func (s *settings) wants(kind outputKind) bool { return s.outputs[kind] != "" }

// checkCompanions refuses a flag that means nothing without another.
func (s *settings) checkCompanions() error {
	for _, pair := range [][2]string{
		{"near", "far"}, {"far", "near"}, {"voxel-size", "voxels"}, {"voxel-origin", "voxels"},
	} {
		if s.given(pair[0]) && !s.given(pair[1]) {
			return usagef("--%s needs --%s", pair[0], pair[1])
		}
	}
	switch {
	case s.given("intrinsics") && s.source.Intrinsics == [4]float64{}:
		return usagef("--intrinsics is 0,0,0,0; fx and fy must be above 0")
	case s.options.Method == ssao.None && s.occluders == "" && !s.wants(edgesOutput):
		return usagef("--method none needs --occluders FILE, or the mask would be plain white")
	case s.source.Camera == stdio || s.occluders == stdio || s.voxels == stdio:
		return usagef("only images can come from standard input; name a file for --camera, --occluders and --voxels")
	}
	return nil
}

// ignoredFlags words a warning for each flag that was given and changes nothing.
func (s *settings) ignoredFlags() []string {
	method := s.options.Method
	var unsaved []string
	if s.savedSettings != "" {
		unsaved = s.unsavedMattes()
	}
	with := "with --method " + string(method)
	return slices.Concat(
		s.ignored(method != ssao.Cone, with+"; it is for cone", "cone-angle"),
		s.ignored(method != ssao.Horizon, with+"; it is for horizon", "thickness"),
		s.ignored(!hasRadius(method), with+"; it is for cone and horizon", "radius", "quality", "samples", "seed", "no-denoise", "back-depth", "falloff"),
		s.ignored(method == ssao.Cone && s.given("samples"), "beside --samples", "quality"),
		s.ignored(s.source.Depth == "", "without a depth pass", "depth-type", "depth-scale", "depth-offset"),
		s.ignored(!s.source.WantColor, "without --composite, --bounce or --channels rgba", "color"),
		s.ignored(s.typed("tint") && s.channels == ssao.Y && !s.wants(compositeOutput) && s.savedSettings == "",
			"without --composite, or --channels rgb or rgba", "tint"),
		unsaved,
	)
}

// flagsIgnoredIn is ignoredFlags for what only the files can show.
func (s *settings) flagsIgnoredIn(r *gbuffer.Report) []string {
	return s.ignored(r.Normal.File == "", "when there is no normal pass; name one with --normal or --normal-channel",
		"normal-space", "normal-encoding")
}

func (s *settings) ignored(when bool, because string, flags ...string) (warnings []string) {
	for _, flag := range flags {
		if when && s.given(flag) && s.flags.Lookup(flag).Value.String() != "auto" {
			warnings = append(warnings, fmt.Sprintf("--%s has no effect %s", flag, because))
		}
	}
	return warnings
}

// hasRadius reports whether a method searches the depth pass.
func hasRadius(method ssao.Method) bool { return method == ssao.Cone || method == ssao.Horizon }
