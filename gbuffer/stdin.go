package gbuffer

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/ssao/ssao/internal/codec/imagefile"
	"github.com/ssao/ssao/internal/memory"
)

const stdinPath = "-"

// openPasses waits for standard input, if a pass is there, and then finds the passes.
func (l *loader) openPasses(ctx context.Context) error {
	if l.inMemory != nil {
		maps.Copy(l.files, *l.inMemory)
	}
	paths := []string{l.Depth, l.Normal, l.Position, l.BackDepth}
	if slices.Contains(paths, stdinPath) || l.WantColor && l.Color == stdinPath {
		file, err := l.openStdin(ctx)
		if err != nil {
			return err
		}
		l.files[stdinPath] = file
	}
	return l.locatePasses()
}

// openStdin returns when ctx ends. A Read cannot be interrupted, so one that blocks is left behind.
func (s Source) openStdin(ctx context.Context) (*imagefile.File, error) {
	const name = "standard input"
	if s.Stdin == nil {
		return nil, usagef(`the path "-" needs Source.Stdin`)
	}
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = memory.ReadAll(s.Stdin, s.MaxMemory)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, fmt.Errorf("%s: %w", name, ctx.Err())
	case err := <-done:
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return imagefile.FromBytes(name, data)
	}
}
