package demo

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ssao/ssao/internal/files"
)

// listName holds the checksums of what the demo wrote, as sha256sum prints them. It is how a later run
// tells its own files from the user's.
const listName = "demo.sha256"

// maxOwnBytes is more than any of the demo's files takes.
const maxOwnBytes = 64 << 20

var listLine = regexp.MustCompile(`^([0-9a-f]{64})  ([\w.-]+)\n$`)

// folder collects files in memory, so that either all are written or none.
type folder struct {
	dir   string
	sums  map[string]string
	files map[string][]byte
}

func openFolder(dir string) (*folder, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is a file; name a folder for the demo", dir)
	}
	f := &folder{dir: dir, sums: map[string]string{}, files: map[string][]byte{}}
	list, _, err := f.existing(listName)
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(list)) {
		fields := listLine.FindStringSubmatch(line)
		if fields == nil {
			return nil, f.inTheWay(listName)
		}
		f.sums[fields[2]] = fields[1]
	}
	return f, nil
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) inTheWay(name string) error {
	return fmt.Errorf("%s is in the way, and is not as the demo left it; move it, or name another folder", f.path(name))
}

func unusable(err error) error { return fmt.Errorf("%w; name another folder for the demo", err) }

// existing reads a file that the demo may have written.
func (f *folder) existing(name string) (data []byte, found bool, err error) {
	info, err := os.Lstat(f.path(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, false, nil
	case err != nil:
		return nil, false, unusable(err)
	case !info.Mode().IsRegular() || info.Size() > maxOwnBytes:
		return nil, true, f.inTheWay(name)
	}
	data, err = os.ReadFile(f.path(name))
	return data, true, err
}

func (f *folder) add(name string, fill func(io.Writer) error) error {
	earlier, found, err := f.existing(name)
	if err != nil {
		return err
	}
	if found && checksum(earlier) != f.sums[name] {
		return f.inTheWay(name)
	}
	var data bytes.Buffer
	if err := fill(&data); err != nil {
		return err
	}
	f.files[name], f.sums[name] = data.Bytes(), checksum(data.Bytes())
	return nil
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

func (f *folder) commit(ctx context.Context) error {
	for _, name := range slices.Sorted(maps.Keys(f.sums)) {
		f.files[listName] = fmt.Appendf(f.files[listName], "%s  %s\n", f.sums[name], name)
	}
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return unusable(err)
	}
	batch := files.NewBatch(ctx)
	defer batch.Discard()
	for _, name := range slices.Sorted(maps.Keys(f.files)) {
		if err := batch.Add(f.path(name), writing(func() ([]byte, error) { return f.files[name], nil })); err != nil {
			return err
		}
	}
	return batch.Commit()
}
