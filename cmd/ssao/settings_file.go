package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/load/matte"
	"github.com/ssao/ssao/internal/text"
	"github.com/ssao/ssao/ssao"
)

const (
	settingsVersion = "1"
	maxSettingsMiB  = 1
)

var lensFlags = []string{"fov", "fov-y", "focal", "intrinsics", "ortho-width"}

func (s *settings) addSettingsFiles(g flagGroup) {
	g.file("settings", &s.settingsFile, "a JSON file of flags by name, which those given here override")
	g.file("save-settings", &s.savedSettings, "write such a file: the radius that was used and the flags given, without paths")
}

// loadSettings sets the flags that the settings file holds and the command line does not.
func (s *settings) loadSettings() error {
	if s.settingsFile == stdio || s.savedSettings == stdio {
		return usagef("--settings and --save-settings take the name of a file, not -")
	}
	if s.settingsFile == "" {
		return nil
	}
	_, err := files.Parse(s.settingsFile, maxSettingsMiB, func(data []byte) (*settings, error) { return s, s.parseSettings(data) })
	return err
}

func (s *settings) parseSettings(data []byte) error {
	var entries map[string]json.RawMessage
	if err := text.DecodeJSON(data, &entries); err != nil {
		return err
	}
	if version, ok := entries["version"]; !ok {
		return fmt.Errorf(`a settings file needs "version": %s`, settingsVersion)
	} else if number, _ := strconv.ParseFloat(strings.Trim(string(version), `"`), 64); fmt.Sprint(number) != settingsVersion {
		return fmt.Errorf(`its "version" is %.20s, but this release reads version %s; a later file needs a later ssao`,
			text.Safe(string(version)), settingsVersion)
	}
	delete(entries, "version")
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		if err := s.setFromFile(key, entries[key]); err != nil {
			return err
		}
	}
	return nil
}

func (s *settings) setFromFile(key string, entry json.RawMessage) error {
	f := s.flags.Lookup(key)
	if f == nil || annotation(f, groupKey) == "" {
		var names []string
		s.flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if meant := text.Closest(strings.TrimLeft(key, "-"), names); meant != "" && meant != key {
			return fmt.Errorf("unknown key %.60q; did you mean %q?", key, meant)
		}
		return fmt.Errorf("unknown key %.60q; the keys are the flags that ssao --help-all lists, without their dashes", key)
	}
	values, err := entryValues(f, entry)
	if err != nil {
		return fmt.Errorf("%q %w", key, err)
	}
	if s.overridden(key) {
		return nil
	}
	for _, v := range values {
		if isPath(f, v) {
			return fmt.Errorf("%q names a file, and a settings file holds no paths; give --%s on the command line", key, key)
		}
		if err := f.Value.Set(v); err != nil {
			return fmt.Errorf("%q is %.60q; %w", key, v, err)
		}
		f.Changed, s.fromFile = true, append(s.fromFile, key)
	}
	return nil
}

func isPath(f *pflag.Flag, value string) bool {
	_, isMatte := f.Value.(matteList)
	return annotation(f, argumentKey) == "FILE" || isMatte && matte.IsFile(value)
}

// typed reports whether a flag was on the command line itself.
func (s *settings) typed(flag string) bool {
	return s.given(flag) && !slices.Contains(s.fromFile, flag)
}

// overridden reports whether the command line has a flag, or another that takes its place.
func (s *settings) overridden(flag string) bool {
	switch {
	case slices.Contains(lensFlags, flag):
		return slices.ContainsFunc(lensFlags, s.typed) || s.typed("camera")
	case flag == "sensor" && !s.typed("focal"):
		return s.typed(flag) || s.overridden("focal")
	case flag == "samples":
		return s.typed(flag) || s.typed("quality")
	}
	return s.typed(flag)
}

// entryValues turns an entry into what would be typed after its flag. Null gives nothing.
func entryValues(f *pflag.Flag, entry json.RawMessage) ([]string, error) {
	var word string
	var words []string
	var list []json.Number
	_, repeats := f.Value.(matteList)
	_, isNumbers := f.Value.(numbers)
	switch raw := string(entry); {
	case raw == "null":
		return nil, nil
	case f.Value.Type() == "bool" && raw != "true" && raw != "false":
		return nil, errors.New("is a switch; it must be true or false, without quotes")
	case json.Unmarshal(entry, &word) == nil:
		return []string{word}, nil
	case repeats && json.Unmarshal(entry, &words) == nil:
		return words, nil
	case repeats:
		return nil, errors.New("must be a string, or a list of strings")
	case isNumbers && json.Unmarshal(entry, &list) == nil:
		for _, number := range list {
			words = append(words, number.String())
		}
		return []string{strings.Join(words, ",")}, nil
	case raw[0] == '[' || raw[0] == '{':
		return nil, errors.New("must be written as its flag's value would be: a number or a string")
	}
	if number, err := strconv.ParseFloat(string(entry), 64); err == nil && bytes.ContainsAny(entry, ".eE") {
		return []string{strconv.FormatFloat(number, 'f', -1, 64)}, nil // so that 32.0 is a whole number
	}
	return []string{string(entry)}, nil
}

// blameSettingsFile rewords the refusal of a value that came from the file.
func (s *settings) blameSettingsFile(err error) error {
	if refusal, ok := errors.AsType[*ssao.OptionError](err); ok && slices.Contains(s.fromFile, refusal.Option) {
		return fmt.Errorf("%s: %q %s", s.settingsFile, refusal.Option, refusal.Problem)
	}
	return err
}

// saveSettings writes --save-settings, if it was given.
func (s *settings) saveSettings(ctx context.Context, radius float64) error {
	if s.savedSettings == "" {
		return nil
	}
	if err := files.MakeFolder(s.savedSettings); err != nil {
		return err
	}
	return files.Write(ctx, s.savedSettings, func(w io.Writer) error {
		_, err := io.WriteString(w, s.settingsJSON(radius))
		return err
	})
}

// settingsJSON leaves out paths, and what only says how one run goes.
func (s *settings) settingsJSON(radius float64) string {
	entries := []string{`"version": ` + settingsVersion}
	if hasRadius(s.options.Method) {
		entries = append(entries, fmt.Sprint(`"radius": `, radius))
	}
	s.flags.VisitAll(func(f *pflag.Flag) {
		values := slices.DeleteFunc(slices.Clone(flagValues(f)), func(v string) bool { return isPath(f, v) })
		if f.Changed && len(values) > 0 && annotation(f, groupKey) != runningGroup && f.Name != "radius" && f.Name != "format" {
			entries = append(entries, fmt.Sprintf("%q: %s", f.Name, entryJSON(f, values)))
		}
	})
	return "{\n  " + strings.Join(entries, ",\n  ") + "\n}\n"
}

func entryJSON(f *pflag.Flag, values []string) string {
	var quoted []string
	for _, v := range values {
		var word strings.Builder
		encoder := json.NewEncoder(&word)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(v) // every string can be encoded
		quoted = append(quoted, strings.TrimSpace(word.String()))
	}
	switch f.Value.(type) {
	case matteList:
		return "[" + strings.Join(quoted, ", ") + "]"
	case numbers:
		return "[" + strings.ReplaceAll(values[0], ",", ", ") + "]"
	}
	if _, err := strconv.ParseFloat(values[0], 64); f.Value.Type() == "bool" ||
		err == nil && json.Valid([]byte(values[0])) && annotation(f, argumentKey) != "NAME" {
		return values[0]
	}
	return quoted[0]
}

// unsavedMattes warns of the part of a look that a settings file cannot hold.
func (s *settings) unsavedMattes() []string {
	if names := s.matteFiles(); len(names) > 0 {
		return []string{fmt.Sprintf("%s holds no paths, so give the matte %s again beside --settings",
			cmp.Or(s.savedSettings, "a settings file"), strings.Join(names, " and "))}
	}
	return nil
}
