// Package files reads small files up to a limit. It writes files under temporary names and renames them
// when they are whole, so that a failure or a kill leaves the earlier file or the new one, never a part.
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// Write replaces the file at path with what fill writes.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	batch := NewBatch(ctx)
	defer batch.Discard()
	if err := batch.Add(path, fill); err != nil {
		return err
	}
	return batch.Commit()
}

// Batch is a set of files of which none appears until all are written.
type Batch struct {
	ctx     context.Context
	release func() bool
	mu      sync.Mutex
	staged  []stagedFile
}

type stagedFile struct{ path, target, temporary string }

// NewBatch returns an empty batch, which the caller must Discard. Cancelling ctx removes its temporary
// files at once, even while a write is stuck.
func NewBatch(ctx context.Context) *Batch {
	b := &Batch{ctx: ctx}
	b.release = context.AfterFunc(ctx, b.removeStaged)
	return b
}

// Add writes one file. A symbolic link is followed, and stays a link. A device or a pipe cannot be
// replaced, so it is written to directly.
func (b *Batch) Add(path string, fill func(io.Writer) error) error {
	file, err := b.open(path)
	if err != nil {
		return Failure(path, err)
	}
	err = fill(file)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return Failure(path, err)
}

func (b *Batch) open(path string) (*os.File, error) {
	earlier, err := examine(path)
	if err != nil {
		return nil, err
	}
	if earlier != nil && !earlier.Mode().IsRegular() {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.ctx.Err(); err != nil {
		return nil, err
	}
	target := Resolve(path)
	// The name is short because the target's may already be as long as the system allows.
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".ssao-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	b.staged = append(b.staged, stagedFile{path, target, temporary})
	if earlier != nil {
		_ = file.Chmod(earlier.Mode().Perm()) // some file systems have no modes to keep
	}
	return file, nil
}

// Commit gives the files their names, in the order in which they were added.
func (b *Batch) Commit() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.ctx.Err(); err != nil {
		return err
	}
	for ; len(b.staged) > 0; b.staged = b.staged[1:] {
		if err := os.Rename(b.staged[0].temporary, b.staged[0].target); err != nil {
			return Failure(b.staged[0].path, err)
		}
	}
	return nil
}

// Discard removes what was not committed.
func (b *Batch) Discard() {
	b.release()
	b.removeStaged()
}

func (b *Batch) removeStaged() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, file := range b.staged {
		_ = os.Remove(file.temporary) // the error that led here is the one to report
	}
}

// Check reports, without touching anything, why path plainly cannot be written.
func Check(path string) error {
	_, err := examine(path)
	return Failure(path, err)
}

// MakeFolder creates the folders that path lies in, if they are missing.
func MakeFolder(path string) error {
	folder, _ := filepath.Split(path)
	return Failure(path, os.MkdirAll(folder+".", 0o777))
}

func missingFolder(path string) error {
	folder := filepath.Dir(Resolve(path))
	if _, err := os.Stat(folder); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist; create it first", folder)
	}
	return nil
}

// examine returns what is at path now, or nil.
func examine(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, missingFolder(path)
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder; name a file")
	case info.Mode().IsRegular() && info.Mode().Perm()&0o222 == 0:
		return nil, errors.New("it is read-only; remove it or choose another name")
	}
	return info, nil
}
