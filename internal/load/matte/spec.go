// Package matte reads mattes from image files, channels and Cryptomatte, and takes them out of a G-buffer.
package matte

import (
	"strings"

	"github.com/ssao/ssao/internal/sequence"
)

// A matte is named by one of these and a name in the render, or else by a file's path.
const (
	ChannelPrefix = "channel:"
	ObjectPrefix  = "object:"
)

// IsFile reports whether a matte's name is a path.
func IsFile(name string) bool {
	return !strings.HasPrefix(name, ChannelPrefix) && !strings.HasPrefix(name, ObjectPrefix)
}

// OfFrame returns the names with a frame's number in those that are sequences of files.
func OfFrame(names []string, number int) []string {
	var found []string
	for _, name := range names {
		if IsFile(name) {
			name = sequence.ParseInput(name).Find(number)
		}
		found = append(found, name)
	}
	return found
}
