package ssao

import "github.com/ssao/ssao/internal/method/frame"

// afterMending lists what the mask needs because of what was mended in the passes.
func afterMending(*frame.Frame) []frame.Method { return nil }
