package memory

import (
	"fmt"
	"io"
	"math"
	"sync"
)

// Limit is the most bytes that one piece of work may need: given or, if that is not above 0, what the
// process's limits, its control groups and the machine allow.
func Limit(given int64) int64 {
	if given > 0 {
		return given
	}
	return allowed()
}

// allowed leaves an eighth for the program itself and for garbage that awaits collection.
var allowed = sync.OnceValue(func() int64 { return max(1, systemLimit()/8*7) })

const unlimited = math.MaxInt64

// LimitError refuses work before anything is allocated for it. Go cannot recover from a failed allocation.
type LimitError struct {
	Need, Limit int64
	given       bool
}

func (e *LimitError) Error() string {
	if e.given {
		return fmt.Sprintf("needs about %s of memory, but --max-memory is %s; raise that, or make the input smaller", Size(e.Need), Size(e.Limit))
	}
	return fmt.Sprintf("needs about %s of memory, but this process may use %s; make the input smaller, "+
		"or give the process more (--max-memory overrides the limit)", Size(e.Need), Size(e.Limit))
}

// Check returns a [*LimitError] if need exceeds Limit(given). The message lacks a subject.
func Check(need, given int64) error {
	if limit := Limit(given); need > limit {
		return &LimitError{need, limit, given > 0}
	}
	return nil
}

// ReadAll is io.ReadAll for a stream that must fit in Limit(given).
func ReadAll(r io.Reader, given int64) ([]byte, error) {
	most := Limit(given) / 3 // io.ReadAll holds the pieces, their spare room and the whole at once
	data, err := io.ReadAll(io.LimitReader(r, most+1))
	if int64(len(data)) > most {
		return nil, fmt.Errorf("it is longer than the %s that can be held in memory; save it to a file, or raise --max-memory", Size(most))
	}
	return data, err
}
