package files

import (
	"os"
	"path/filepath"
)

// maxLinks ends the walk along a loop of links.
const maxLinks = 40

// Resolve returns the absolute name of the file that a write to path would replace or create. Unlike
// [filepath.EvalSymlinks], it follows a link whose target does not exist yet.
func Resolve(path string) string {
	for range maxLinks {
		// Split, unlike Dir, keeps "link/..", which only the file system can settle.
		folder, name := filepath.Split(path)
		folder = realFolder(folder)
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if path = target; !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return path
}

func realFolder(folder string) string {
	if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
		folder = resolved
	}
	if filepath.IsAbs(folder) {
		return folder
	}
	working, err := os.Getwd()
	if err == nil {
		working, err = filepath.EvalSymlinks(working)
	}
	if err != nil {
		return folder
	}
	return filepath.Join(working, folder)
}
