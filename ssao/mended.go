package ssao

import (
	"github.com/ssao/ssao/internal/method/frame"
	"github.com/ssao/ssao/internal/method/resolve"
)

// afterMending lists what the mask needs because of what was mended in the passes.
func afterMending(f *frame.Frame) []frame.Method {
	if method := resolve.New(f); method != nil {
		return []frame.Method{method}
	}
	return nil
}
