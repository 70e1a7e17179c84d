// Command ssao makes an ambient-occlusion mask from a render's depth and normal passes.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/internal/memory"
	"github.com/ssao/ssao/internal/text"
	"github.com/ssao/ssao/ssao"
)

const (
	exitDone      = 0
	exitFailed    = 1
	exitUsage     = 2
	exitSignalled = 128 // plus the signal's number, as shells have it
)

func main() {
	memory.TuneGC()
	root := newRootCommand()
	ctx := cancelOnSignal()
	os.Exit(conclude(ctx, os.Stderr, root.ExecuteContext(ctx)))
}

// usagef returns an error that ends the command with exitUsage.
func usagef(format string, args ...any) error {
	return gbuffer.UsageError(fmt.Sprintf(format, args...))
}

// conclude prints the error, if there is one, and returns the exit code.
func conclude(ctx context.Context, stderr io.Writer, err error) int {
	if err == nil {
		return exitDone
	}
	code, message := exitFailed, err.Error()
	if _, ok := errors.AsType[gbuffer.UsageError](err); ok {
		code = exitUsage
	}
	if option, ok := errors.AsType[*ssao.OptionError](err); ok {
		code, message = exitUsage, "--"+option.Error()
	}
	if stop, ok := errors.AsType[stopSignal](context.Cause(ctx)); ok {
		code = stop.exitCode()
		if errors.Is(err, context.Canceled) {
			message = stop.Error()
		}
	}
	printLine(stderr, "ssao: %s", message)
	return code
}

// printLine prints a message as one line, whatever names are in it. If messages cannot be printed,
// there is nowhere left to say so.
func printLine(w io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintln(w, text.Safe(fmt.Sprintf(format, args...)))
}

// stopSignal is the cause of a context that a signal cancelled.
type stopSignal struct{ syscall.Signal }

func (s stopSignal) Error() string { return fmt.Sprintf("stopped by a signal (%s)", s.Signal) }
func (s stopSignal) exitCode() int { return exitSignalled + int(s.Signal) }

// cancelOnSignal returns a context that ends when the command is told to stop. Work that cannot notice,
// such as a read from a silent pipe, gets a moment in which temporary files are removed, and no more.
func cancelOnSignal() context.Context {
	const grace = time.Second
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGPIPE)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		cancel(stopSignal{number})
		time.Sleep(grace)
		os.Exit(stopSignal{number}.exitCode())
	}()
	return ctx
}
