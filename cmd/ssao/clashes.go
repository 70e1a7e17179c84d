package main

import (
	"io/fs"
	"os"
	"runtime"
	"strings"

	"github.com/ssao/ssao/internal/files"
)

// checkClashes refuses an output that would replace an input or another output, under whatever name.
// The shot's other frames on disk count as inputs, since another chunk may be about to read them.
func (from *inputs) checkClashes(outputs []output) error {
	files := fileSet{byName: map[string]string{}, byStamp: map[stamp][]knownFile{}}
	for _, name := range from.inputNames() {
		pattern, frames := from.patterns[name], from.frames[:1]
		if pattern.Numbered() {
			frames = from.shot.OnDisk()
		}
		for _, number := range frames {
			if path := pattern.Find(number); path != stdio {
				files.add(path, "the input "+path)
			} else {
				files.add("/dev/stdin", "the file on standard input")
			}
		}
	}
	if from.savedSettings != "" {
		if other := files.add(from.savedSettings, "the output of --save-settings"); other != "" {
			return usagef("--save-settings %s would replace %s; choose another name", from.savedSettings, other)
		}
	}
	if from.settingsFile != "" {
		files.add(from.settingsFile, "the input "+from.settingsFile) // --save-settings may replace it
	}
	for _, o := range outputs {
		if o.isStream() {
			continue
		}
		for _, number := range from.present {
			path := o.name.Path(number)
			if other := files.add(path, "the output of "+o.kind.String()+" "+path); other != "" {
				return usagef("%s %s would replace %s; choose another name", o.kind, path, other)
			}
		}
	}
	return nil
}

// fileSet knows files by their real names and, if they exist, by their identity.
type fileSet struct {
	byName  map[string]string
	byStamp map[stamp][]knownFile // identities cannot be hashed, but one file has one stamp
}

type stamp struct{ size, modified int64 }

type knownFile struct {
	info fs.FileInfo
	role string
}

// add records a file's role, and returns the role that it had already, if any.
func (s fileSet) add(path, role string) string {
	name := files.Resolve(path)
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		name = strings.ToLower(name)
	}
	if earlier, ok := s.byName[name]; ok {
		return earlier
	}
	s.byName[name] = role
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	key := stamp{info.Size(), info.ModTime().UnixNano()}
	for _, known := range s.byStamp[key] {
		if os.SameFile(known.info, info) {
			return known.role
		}
	}
	s.byStamp[key] = append(s.byStamp[key], knownFile{info, role})
	return ""
}
