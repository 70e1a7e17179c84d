// Package parallel hands numbered pieces of work (rows, bands, chunks) to goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers is how many goroutines Each uses for n pieces. Threads of 0 means every CPU.
func Workers(n, threads int) int {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return max(1, min(n, threads))
}

// Each calls do for every i in [0, n). A worker number, below Workers(n, threads), is never in two
// calls at once, so it can index scratch space.
func Each(ctx context.Context, n, threads int, do func(worker, i int)) error {
	return Try(ctx, n, threads, func(worker, i int) error {
		do(worker, i)
		return nil
	})
}

// Try is Each for work that can fail. It stops early and returns the error of the lowest piece, so
// that the message does not depend on the thread count.
func Try(ctx context.Context, n, threads int, do func(worker, i int) error) error {
	var (
		next     atomic.Int64
		mu       sync.Mutex
		first    error
		firstAt  = n
		finished sync.WaitGroup
	)
	work := func(worker int) {
		for ctx.Err() == nil {
			i := int(next.Add(1) - 1)
			if i >= n {
				return
			}
			if err := do(worker, i); err != nil {
				next.Store(int64(n))
				mu.Lock()
				if i < firstAt {
					first, firstAt = err, i
				}
				mu.Unlock()
			}
		}
	}
	for worker := 1; worker < Workers(n, threads); worker++ {
		finished.Go(func() { work(worker) })
	}
	work(0)
	finished.Wait()
	if first != nil {
		return first
	}
	return ctx.Err()
}
