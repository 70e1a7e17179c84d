package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ssao/ssao/ssao"
)

// metadata is what an EXR records of its making. It is the same in every chunk of a shot, on any machine.
func (j *job) metadata(f *frame) map[string]string {
	flags := j.resultFlags(slices.Concat(j.flagsWithoutEffect(), j.flagsIgnoredIn(f.report)))
	if hasRadius(j.options.Method) {
		flags += fmt.Sprint(" --radius ", f.radius)
	}
	return map[string]string{"ssao/version": buildVersion(), settingsAttribute: flags, "ssao/input": f.report.Summary()}
}

const settingsAttribute = "ssao/settings"

// resultFlags spells the flags that decide the result, but for the radius, as a shell would take them. It
// leaves out those that a warning names, so that the rest paste back without one.
func (s *settings) resultFlags(warnings []string) string {
	always := map[ssao.Method][]string{
		ssao.Cone:    {"quality", "cone-angle", "seed"},
		ssao.Horizon: {"quality", "seed"},
	}[s.options.Method]
	if s.options.Method == ssao.Cone && s.options.Samples != 0 {
		always = always[1:]
	}
	always = append(always, "method", "strength")
	var words []string
	s.flags.VisitAll(func(f *pflag.Flag) {
		group, isFile := annotation(f, groupKey), annotation(f, argumentKey) == "FILE"
		switch {
		case !f.Changed && !slices.Contains(always, f.Name), f.Name == "radius", group == runningGroup,
			group == passesGroup && isFile, group == outputGroup && f.Name != "invert" && f.Name != "channels",
			slices.ContainsFunc(warnings, func(w string) bool { return strings.HasPrefix(w, "--"+f.Name+" ") }):
		default:
			words = append(words, flagWords(f)...)
		}
	})
	return strings.Join(words, " ")
}

func shellWord(s string) string {
	special := func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && !strings.ContainsRune("0123456789_.,/+-", r)
	}
	if !strings.ContainsFunc(s, special) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
