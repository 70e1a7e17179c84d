package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// Failure words an error for the user: the final name, never the temporary one, then cause and remedy.
func Failure(path string, err error) error {
	if err == nil {
		return nil
	}
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	switch {
	case errors.As(err, &pathErr):
		err = pathErr.Err
	case errors.As(err, &linkErr):
		err = linkErr.Err
	}
	remedy := ""
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		remedy = "; free some space or write elsewhere"
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		remedy = "; choose a folder that you may write to"
	}
	return fmt.Errorf("cannot write %s: %w%s", path, err, remedy)
}
