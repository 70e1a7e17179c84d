package parallel

import (
	"context"
	"errors"
	"fmt"
	"testing"
)

func TestEachVisitsEveryPieceOnce(t *testing.T) {
	for _, n := range []int{0, 1, 5, 1000} {
		for _, threads := range []int{0, 1, 3, 64} {
			visits := make([]int, n)
			perWorker := make([]int, Workers(n, threads))
			if err := Each(t.Context(), n, threads, func(worker, i int) { visits[i]++; perWorker[worker]++ }); err != nil {
				t.Fatal(err)
			}
			for i, v := range visits {
				if v != 1 {
					t.Fatalf("%d pieces, %d threads: piece %d done %d times", n, threads, i, v)
				}
			}
		}
	}
}

func TestTryReturnsTheLowestError(t *testing.T) {
	for threads := 1; threads < 9; threads++ {
		err := Try(t.Context(), 500, threads, func(_, i int) error {
			if i >= 100 {
				return fmt.Errorf("piece %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "piece 100" {
			t.Errorf("%d threads: %v", threads, err)
		}
	}
}

func TestCancellingStopsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := 0
	err := Each(ctx, 100, 1, func(_, i int) {
		if done++; i == 9 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || done != 10 {
		t.Errorf("%d pieces done, error %v", done, err)
	}
}
