// Package sequence names the frames of a shot: file patterns and frame lists.
package sequence

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

var placeholder = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`#+|%(0[1-9][0-9]?)?d`) })

// Pattern is a file name that may hold a frame number. The zero Pattern is the empty name.
type Pattern struct {
	pieces []string // the text around the numbers
	mark   string   // how the number was spelt: #### or %04d
	digits int
}

// Literal returns a pattern that names one file for every frame.
func Literal(path string) Pattern { return Pattern{pieces: []string{path}} }

// Parse finds the frame number in a path: the last ####, %04d or %d, and any other spelt the same way.
// A file or folder that exists under a name with such a mark is taken at its word.
func Parse(path string) Pattern {
	if !strings.ContainsAny(path, "#%") {
		return Literal(path)
	}
	marks := slices.DeleteFunc(placeholder().FindAllStringIndex(path, -1), func(mark []int) bool {
		return exists(path[:componentEnd(path, mark[1])])
	})
	if len(marks) == 0 {
		return Literal(path)
	}
	last := marks[len(marks)-1]
	p := Pattern{mark: path[last[0]:last[1]], digits: last[1] - last[0]}
	if p.mark[0] == '%' {
		p.digits, _ = strconv.Atoi(p.mark[1 : len(p.mark)-1]) // %d has no digits, and no padding
	}
	start := 0
	for _, mark := range marks {
		if path[mark[0]:mark[1]] == p.mark {
			p.pieces, start = append(p.pieces, path[start:mark[0]]), mark[1]
		}
	}
	p.pieces = append(p.pieces, path[start:])
	return p
}

// Numbered reports whether the name differs from frame to frame.
func (p Pattern) Numbered() bool { return len(p.pieces) > 1 }

// Padded reports whether the number has a fixed width. A lone # or %d may just be part of a name.
func (p Pattern) Padded() bool { return p.digits > 1 }

// String returns the pattern as it was spelt.
func (p Pattern) String() string { return strings.Join(p.pieces, p.mark) }

// Path returns a frame's file name. A minus sign counts toward the width, as in printf.
func (p Pattern) Path(frame int) string {
	return strings.Join(p.pieces, fmt.Sprintf("%0*d", p.digits, frame))
}

// Find is Path for a file to read. It also knows negative frames whose sign stands before the full
// number of digits (-0005 for ####).
func (p Pattern) Find(frame int) string {
	path := p.Path(frame)
	if frame < 0 && !exists(path) {
		if wide := strings.Join(p.pieces, fmt.Sprintf("%.*d", p.digits, frame)); exists(wide) {
			return wide
		}
	}
	return path
}

// OnDisk lists the frames that exist, in rising order.
func (p Pattern) OnDisk() ([]int, error) {
	folder, prefix := filepath.Split(p.pieces[0])
	entries, err := os.ReadDir(folder + ".")
	if err != nil {
		return nil, err
	}
	var frames []int
	for _, entry := range entries {
		rest, found := strings.CutPrefix(entry.Name(), prefix)
		// Every length is tried, since the text after the number may begin with a digit too.
		for end := 1; found && end <= len(rest); end++ {
			frame, err := strconv.Atoi(rest[:end])
			if err == nil && strings.HasPrefix(rest[end:], p.afterNumber()) && exists(p.Find(frame)) {
				frames = append(frames, frame)
			}
			found = err == nil || rest[:end] == "-"
		}
	}
	slices.Sort(frames)
	return slices.Compact(frames), nil
}

// afterNumber is the text that follows the first number within its file or folder name.
func (p Pattern) afterNumber() string { return p.pieces[1][:componentEnd(p.pieces[1], 0)] }

// Sibling returns the pattern with a tag and a new extension: shot.exr becomes shot.TAG.EXT, and
// shot.####.exr becomes shot.TAG.####.EXT, so that the number stays where programs look for it.
func (p Pattern) Sibling(tag, extension string) Pattern {
	p.pieces = slices.Clone(p.pieces)
	last := len(p.pieces) - 1
	stem := strings.TrimSuffix(p.pieces[last], filepath.Ext(p.pieces[last]))
	if last == 0 || stem != "" {
		p.pieces[last] = stem + "." + tag + extension
		return p
	}
	before := strings.TrimRight(p.pieces[last-1], "._-")
	if _, name := filepath.Split(before); name != "" || before == "" && last > 1 {
		before += "."
	}
	p.pieces[last-1], p.pieces[last] = before+tag+".", extension
	return p
}

// componentEnd returns where the file or folder name that holds position i ends.
func componentEnd(path string, i int) int {
	for i < len(path) && !os.IsPathSeparator(path[i]) {
		i++
	}
	return i
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
