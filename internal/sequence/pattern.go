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

// placeholder matches a frame number as Nuke, printf, oiiotool and Houdini spell it.
var placeholder = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`#+|%(0[1-9][0-9]?|[1-9])?d|@+|\$F[1-9]|\$F\b|\$\{F[1-9]?\}`)
})

// Pattern is a file name that may hold a frame number. The zero Pattern is the empty name.
type Pattern struct {
	pieces []string // the text around the numbers
	mark   string   // how the number was spelt, such as #### or %04d
	digits int
}

// Literal returns a pattern that names one file for every frame.
func Literal(path string) Pattern { return Pattern{pieces: []string{path}} }

// Parse finds the frame number in a path: the last ####, %04d, @@@@ or $F4, and any other spelt the same way.
// A file or folder that exists under a name with such a mark is taken at its word.
func Parse(path string) Pattern {
	if !strings.ContainsAny(path, "#%@$") {
		return Literal(path)
	}
	marks := slices.DeleteFunc(placeholder().FindAllStringIndex(path, -1), func(mark []int) bool {
		return exists(path[:componentEnd(path, mark[1])])
	})
	if len(marks) == 0 {
		return Literal(path)
	}
	var p Pattern
	for _, mark := range marks {
		if spelt := path[mark[0]:mark[1]]; spelt != "@" || p.mark == "" { // as in ao.####@2x.png
			p.mark, p.digits = spelt, len(spelt)
		}
	}
	if p.mark[0] == '%' || p.mark[0] == '$' {
		p.digits = numberOr(strings.Trim(p.mark, "%d${F}"), 0)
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

// ParseInput is Parse for files that exist. A lone # takes the padding that finds the most of them.
func ParseInput(path string) Pattern {
	const widest = 10
	best := Parse(path)
	if best.mark != "#" {
		return best
	}
	numbers, _ := best.numbersInFolder() // whoever lists the frames reports the error
	most := 0
	for p := best; p.digits <= widest && most < len(numbers); p.digits++ {
		if found := len(p.Existing(numbers)); found > most {
			best, most = p, found
		}
	}
	return best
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
	numbers, err := p.numbersInFolder()
	return p.Existing(numbers), err
}

// Existing returns those of the frames whose files exist.
func (p Pattern) Existing(frames []int) []int {
	return slices.DeleteFunc(slices.Clone(frames), func(frame int) bool { return !exists(p.Find(frame)) })
}

// numbersInFolder lists the numbers in names that look like the pattern, whatever their padding.
func (p Pattern) numbersInFolder() ([]int, error) {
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
			if err == nil && strings.HasPrefix(rest[end:], p.afterNumber()) {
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
