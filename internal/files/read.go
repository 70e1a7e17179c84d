package files

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ssao/ssao/internal/text"
)

// Parse hands the contents of a file, or a pipe, to parse. Every error starts with the path.
func Parse[T any](path string, maxMiB int64, parse func([]byte) (*T, error)) (*T, error) {
	var value *T
	data, err := read(path, maxMiB)
	if err == nil {
		value, err = parse(data)
	}
	if disk, ok := errors.AsType[*fs.PathError](err); ok {
		err = disk.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Safe(path), err)
	}
	return value, nil
}

func read(path string, maxMiB int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	limit, tooLarge := maxMiB<<20, fmt.Errorf("it is larger than the limit of %d MiB for this kind of file", maxMiB)
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(f, limit+1))
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}
