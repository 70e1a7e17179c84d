// Command ssao-bench measures the speed, memory and error of every method, on scenes that it renders
// itself or on a user's passes.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/files"
	"github.com/ssao/ssao/internal/text"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	if os.Getenv(workerVariable) != "" {
		os.Exit(work(os.Stdin, os.Stdout, os.Stderr))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	say := func(format string, args ...any) { _, _ = fmt.Fprintln(stderr, text.Safe(fmt.Sprintf(format, args...))) }
	p, err := parsePlan(args, stdout)
	if err == nil {
		err = benchmark(ctx, p, stdout, say)
	}
	switch {
	case err == nil || errors.Is(err, pflag.ErrHelp):
		return 0
	case ctx.Err() != nil:
		err = errors.New("stopped by a signal")
	}
	say("ssao-bench: %v", err)
	if _, ok := errors.AsType[gbuffer.UsageError](err); ok {
		return exitUsage
	}
	return exitFailed
}

func benchmark(ctx context.Context, p *plan, stdout io.Writer, say func(string, ...any)) error {
	if err := p.checkOutputs(); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "ssao-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	r, err := (&suite{plan: p, dir: dir, say: say}).measure(ctx)
	if err != nil {
		return err
	}
	if err := r.writeTables(stdout); err != nil {
		return err
	}

	files, written := files.NewBatch(ctx), p.jsonPath
	defer files.Discard()
	err = files.Add(p.jsonPath, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	})
	if err == nil && r.hasErrors() {
		err, written = files.Add(p.chartPath, r.writeChart), written+" and "+p.chartPath
	}
	if err != nil {
		return err
	}
	if err := files.Commit(); err != nil {
		return err
	}
	say("wrote %s", written)
	return nil
}
